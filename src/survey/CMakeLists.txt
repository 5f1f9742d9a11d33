onplan_room(survey
  SOURCES
    advice.cpp
    by_hand.cpp
    camera_capture.cpp
    camera_results.cpp
    capture_source.cpp
    crew_map.cpp
    levels.cpp
    parts.cpp
    plan_shelf.cpp
    recipe.cpp
    scan.cpp
    settings.cpp
    survey.cpp
    survey_labels.cpp
  ROOMS report
  LIBRARIES nlohmann_json::nlohmann_json ZLIB::ZLIB)

# The installed library: every room, behind the headers in include/onplan.
add_library(onplan_library SHARED library.cpp localizer.cpp)
add_library(onplan::onplan ALIAS onplan_library)
target_link_libraries(onplan_library PRIVATE onplan_survey)
target_link_options(onplan_library PRIVATE LINKER:--exclude-libs,ALL)
target_compile_features(onplan_library PUBLIC cxx_std_20)
target_include_directories(onplan_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(onplan_library PROPERTIES OUTPUT_NAME onplan EXPORT_NAME onplan
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
