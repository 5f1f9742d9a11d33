# Installs the program with its manual, the library, and what find_package(onplan) needs; and packs
# them as a .deb. The weights, the pages and the demo are inside the binaries.

include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/onplan)
install(TARGETS onplan_library EXPORT onplan)
install(DIRECTORY include/onplan TYPE INCLUDE)
install(EXPORT onplan FILE onplan-config.cmake NAMESPACE onplan:: DESTINATION ${package_folder})
write_basic_package_version_file(onplan-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/onplan-config-version.cmake DESTINATION ${package_folder})
if(NOT ONPLAN_PROGRAM)
  return()
endif()

set(manual ${PROJECT_BINARY_DIR}/manual)
add_custom_command(OUTPUT ${manual}/onplan.1.gz ${manual}/onplan
  COMMAND ${CMAKE_COMMAND} -E make_directory ${manual}
  COMMAND onplan_program --man-page | gzip -9n > ${manual}/onplan.1.gz
  COMMAND onplan_program --bash-completion > ${manual}/onplan
  DEPENDS onplan_program)
add_custom_target(onplan_manual ALL DEPENDS ${manual}/onplan.1.gz ${manual}/onplan)

install(TARGETS onplan_program)
install(FILES ${manual}/onplan.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${manual}/onplan DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN __pycache__ EXCLUDE)
install(DIRECTORY training TYPE DOC FILES_MATCHING PATTERN README.md PATTERN __pycache__ EXCLUDE)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The onplan project")
  set(CPACK_PACKAGE_DESCRIPTION
      "It takes a design (IFC, DXF, PDF, a picture) and a capture (laser log, video,\nmap, path), needs no markers or start pose, and reports what was built\ndifferently.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ffmpeg, librsvg2-bin, poppler-utils, proj-bin")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "g++, nats-server, python3, slurm-client")
  set(CPACK_VERBATIM_VARIABLES ON)
  include(CPack)
endif()
