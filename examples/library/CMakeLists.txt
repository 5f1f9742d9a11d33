cmake_minimum_required(VERSION 3.25)
project(where LANGUAGES CXX)

# The installed onplan, or with -DONPLAN_GIT=URL, one that is built here from its source.
if(ONPLAN_GIT)
  include(FetchContent)
  FetchContent_Declare(onplan GIT_REPOSITORY ${ONPLAN_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(onplan)
else()
  find_package(onplan REQUIRED)
endif()

add_executable(where where.cpp)
target_link_libraries(where PRIVATE onplan::onplan)

add_executable(follow follow.cpp)
target_link_libraries(follow PRIVATE onplan::onplan)
