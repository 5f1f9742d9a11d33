# Installs the program, the library, its headers, and what find_package(onplan) needs.

include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/onplan)
install(TARGETS onplan_program)
install(TARGETS onplan_library EXPORT onplan)
install(DIRECTORY include/onplan TYPE INCLUDE)
install(EXPORT onplan FILE onplan-config.cmake NAMESPACE onplan:: DESTINATION ${package_folder})
write_basic_package_version_file(onplan-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/onplan-config-version.cmake DESTINATION ${package_folder})
