onplan_room(match
  SOURCES
    align.cpp
    faces.cpp
    pose_graph.cpp
    probes.cpp
    score_field.cpp
    score_pyramid.cpp
    search.cpp
    surface.cpp
    tile_sum_scalar.cpp
    tile_sum_vector.cpp
  ROOMS core
  LIBRARIES Ceres::ceres PkgConfig::highway)
target_include_directories(onplan_match SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})

# The reference has to stay scalar for the benchmark to show what vector code gains.
set_source_files_properties(tile_sum_scalar.cpp PROPERTIES
  COMPILE_OPTIONS -fno-tree-vectorize SKIP_PRECOMPILE_HEADERS ON)
onplan_vector_code(tile_sum_vector.cpp)
