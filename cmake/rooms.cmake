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
