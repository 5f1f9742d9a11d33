onplan_room(survey
  SOURCES
    advice.cpp
    capture_source.cpp
    settings.cpp
    survey.cpp
  ROOMS report)

# The installed library: every room, behind the headers in include/onplan.
add_library(onplan SHARED library.cpp)
add_library(onplan::onplan ALIAS onplan)
target_link_libraries(onplan PRIVATE onplan_survey)
target_link_options(onplan PRIVATE LINKER:--exclude-libs,ALL)
target_compile_features(onplan PUBLIC cxx_std_20)
target_include_directories(onplan PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(onplan PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
