add_library(onplan_parsers STATIC parsers.cpp program_parsers.cpp)
target_include_directories(onplan_parsers PUBLIC ..)
target_link_libraries(onplan_parsers PRIVATE onplan_commands fmt::fmt)
target_compile_definitions(onplan_parsers PUBLIC ONPLAN_TEST_FILES="${PROJECT_SOURCE_DIR}/tests/files")
target_compile_options(onplan_parsers PRIVATE -O0)

# Every build compiles it, so that lint sees it. Only clang can link it.
add_library(onplan_fuzz_target OBJECT target.cpp)
target_link_libraries(onplan_fuzz_target PUBLIC onplan_parsers)
if(ONPLAN_SANITIZER MATCHES fuzzer)
  add_executable(onplan_fuzz)
  target_link_libraries(onplan_fuzz PRIVATE onplan_fuzz_target)
  target_link_options(onplan_fuzz PRIVATE -fsanitize=fuzzer)
endif()
