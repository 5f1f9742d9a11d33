cmake_minimum_required(VERSION 3.25)
project(where LANGUAGES CXX)

find_package(onplan REQUIRED)
add_executable(where where.cpp)
target_link_libraries(where PRIVATE onplan::onplan)

add_executable(follow follow.cpp)
target_link_libraries(follow PRIVATE onplan::onplan)
