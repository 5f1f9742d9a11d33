# The rooms' tests. Those of the whole program are in program/, and pytest runs them.
find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_subdirectory(fuzz)

add_executable(onplan_tests
  capture/laser_test.cpp
  core/camera_test.cpp
  core/files_test.cpp
  core/geometry_test.cpp
  core/region_test.cpp
  core/ros_map_test.cpp
  core/text_test.cpp
  fuzz/replay_test.cpp
  inspect/adjustment_test.cpp
  inspect/inventory_test.cpp
  inspect/label_places_test.cpp
  match/align_test.cpp
  match/search_test.cpp
  perceive/barcode_test.cpp
  perceive/detection_test.cpp
  perceive/learned_test.cpp
  perceive/pictures_test.cpp
  place/live_test.cpp
  place/verdict_test.cpp
  plan/raster_storey_test.cpp
  plan/words_test.cpp
  properties_test.cpp
  report/points_test.cpp
  robot/crew_test.cpp
  robot/mission_test.cpp
  robot/routes_test.cpp
  scenes.cpp
  sim/simulation_test.cpp
  sketch.cpp
  slam/cloud_odometry_test.cpp
  slam/loop_test.cpp
  slam/mapper_test.cpp
  slam/saved_map_test.cpp)
if(ONPLAN_MUJOCO)
  target_sources(onplan_tests PRIVATE arm/arm_test.cpp)
endif()
target_include_directories(onplan_tests PRIVATE .)
target_link_libraries(onplan_tests PRIVATE
  onplan_couple onplan_parsers onplan_survey fmt::fmt opencv::calib3d GTest::gmock_main rapidcheck)
target_compile_options(onplan_tests PRIVATE -O1)
onplan_link_rooms_first(onplan_tests)
onplan_precompile(onplan_tests)
target_precompile_headers(onplan_tests PRIVATE <gmock/gmock.h> <gtest/gtest.h>)
gtest_discover_tests(onplan_tests DISCOVERY_MODE PRE_TEST)

if(ONPLAN_ROS2)
  find_package(fastrtps REQUIRED)
  add_executable(ros2_peer ros2_peer.cpp)
  target_link_libraries(ros2_peer PRIVATE fastrtps fmt::fmt)
  # The peer is not under test, and Fast DDS locks in ways that the thread sanitizer misreads.
  target_compile_options(ros2_peer PRIVATE -O0 -fno-sanitize=all)
  target_link_options(ros2_peer PRIVATE -fno-sanitize=all)
endif()
