find_package(CLI11 REQUIRED)
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)

onplan_room(studio
  SOURCES
    studio/corrections.cpp
    studio/guard.cpp
    studio/scene.cpp
    studio/server.cpp
    studio/session.cpp
    studio/uploads.cpp
    studio/workbench.cpp
  ROOMS survey
  LIBRARIES nlohmann_json::nlohmann_json PkgConfig::httplib)
target_include_directories(onplan_studio PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})

add_subdirectory(ros2)

# All but `main`, so that the fuzzer can reach the parsers among them.
add_library(onplan_commands STATIC
  batch.cpp
  batch/index.cpp
  batch/ledger.cpp
  batch/manifest.cpp
  batch/slurm.cpp
  batch/workers.cpp
  console.cpp
  couple.cpp
  couple_folder.cpp
  couple_network.cpp
  couple_spy.cpp
  demo.cpp
  distort.cpp
  evaluate.cpp
  flags.cpp
  info.cpp
  locate.cpp
  manual.cpp
  map.cpp
  map_camera.cpp
  mission.cpp
  mission_text.cpp
  places.cpp
  plan.cpp
  plan_text.cpp
  program.cpp
  progress.cpp
  robot_flags.cpp
  route.cpp
  scan.cpp
  simulate.cpp
  studio.cpp
  survey.cpp
  survey_flags.cpp
  survey_text.cpp
  tidy.cpp)
target_link_libraries(onplan_commands
  PUBLIC onplan_couple onplan_studio
  PRIVATE onplan_ros2 CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
target_compile_definitions(onplan_commands PRIVATE ONPLAN_VERSION="${PROJECT_VERSION}")

# Nothing here is hot, and optimising CLI11 in every file would triple the time to build.
target_compile_options(onplan_commands PRIVATE -O0)
onplan_precompile(onplan_commands)
target_precompile_headers(onplan_commands PRIVATE <CLI/CLI.hpp> <nlohmann/json.hpp>)

add_executable(onplan_program main.cpp)
target_link_libraries(onplan_program PRIVATE onplan_commands)
onplan_link_rooms_first(onplan_program)
set_target_properties(onplan_program PROPERTIES OUTPUT_NAME onplan RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
