# onplan_room(NAME SOURCES ... [ROOMS ...] [LIBRARIES ...]) makes the static library onplan_NAME.
# LIBRARIES stay private: a room's headers expose nothing but Eigen and the rooms that it names.
function(onplan_room name)
  cmake_parse_arguments(PARSE_ARGV 1 room "" "" "SOURCES;ROOMS;LIBRARIES")
  set(target onplan_${name})
  add_library(${target} STATIC ${room_SOURCES})
  list(TRANSFORM room_ROOMS PREPEND onplan_)
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(${target} PUBLIC Eigen3::Eigen ${room_ROOMS} PRIVATE fmt::fmt ${room_LIBRARIES})
  # Precompiling takes as long as several files do, so the first room does it for all. Their flags
  # must then agree, and some libraries bring this one along.
  target_compile_options(${target} PRIVATE -pthread)
  if(name STREQUAL "core")
    onplan_precompile(${target})
  else()
    target_precompile_headers(${target} REUSE_FROM onplan_core)
  endif()
  set_property(GLOBAL APPEND PROPERTY ONPLAN_ROOM_OBJECTS $<TARGET_OBJECTS:${target}>)
endfunction()

# Of each template and inline function, the linker keeps the first copy that it meets. A program
# with unoptimised parts must meet the rooms first, or they too would call the slow copies.
function(onplan_link_rooms_first program)
  get_property(objects GLOBAL PROPERTY ONPLAN_ROOM_OBJECTS)
  target_sources(${program} PRIVATE ${objects})
endfunction()

# Nearly every file includes Eigen and fmt, and parsing them takes longer than most files do.
function(onplan_precompile target)
  target_precompile_headers(${target} PRIVATE
    <Eigen/Core> <Eigen/Geometry> <fmt/format.h> <algorithm> <filesystem> <functional> <map>)
endfunction()

# onplan_embed(TARGET SYMBOL FOLDER FILE...) defines `onplan::embedded::SYMBOL`, a map from the
# files' names to their content.
function(onplan_embed target symbol folder)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded_${symbol}.cpp)
  list(TRANSFORM ARGN PREPEND ${folder}/ OUTPUT_VARIABLE files)
  add_custom_command(OUTPUT ${source}
    COMMAND ${CMAKE_COMMAND} "-DINPUTS=${files}" -DOUTPUT=${source} -DSYMBOL=${symbol}
            -DFOLDER=${folder} -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    DEPENDS ${files} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake VERBATIM)
  target_sources(${target} PRIVATE ${source})
endfunction()

# A file that Highway includes once for each instruction set, and that must therefore stand alone.
# The thread sanitizer checks wide loads byte by byte, which makes a search of seconds take minutes.
# It is left out: such code reads constant input and writes only its own result.
function(onplan_vector_code file)
  set_source_files_properties(${file} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  if(ONPLAN_SANITIZER STREQUAL thread)
    set_source_files_properties(${file} PROPERTIES
      COMPILE_OPTIONS -fno-sanitize=thread SKIP_PRECOMPILE_HEADERS ON)
  endif()
endfunction()
