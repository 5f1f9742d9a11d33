cmake_minimum_required(VERSION 3.25)
project(onplan VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Finds where on a building's plan a capture was made")

option(ONPLAN_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(ONPLAN_ROS2 "Build the bridge to ROS 2, which needs Cyclone DDS" ON)
option(ONPLAN_BENCHMARKS "Build the benchmarks, which need MRPT" OFF)
option(ONPLAN_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)

include(GNUInstallDirs)
include(cmake/compiler.cmake)
include(cmake/dependencies.cmake)
include(cmake/rooms.cmake)

# A room may include only the rooms above it; tools/check_rooms.py reads the order from here.
add_subdirectory(src/core)
add_subdirectory(src/match)
add_subdirectory(src/plan)
add_subdirectory(src/capture)
add_subdirectory(src/perceive)
add_subdirectory(src/slam)
add_subdirectory(src/place)
add_subdirectory(src/inspect)
add_subdirectory(src/robot)
add_subdirectory(src/sim)
add_subdirectory(src/report)
add_subdirectory(src/survey)

add_subdirectory(app)
include(cmake/install.cmake)

if(ONPLAN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(ONPLAN_BENCHMARKS)
  add_subdirectory(bench)
endif()
