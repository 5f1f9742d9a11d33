onplan_room(core
  SOURCES
    assert_trap.cpp
    camera.cpp
    child.cpp
    compression.cpp
    file_kind.cpp
    files.cpp
    geometry.cpp
    headings.cpp
    image.cpp
    interrupts.cpp
    length_units.cpp
    map_projection.cpp
    morphology.cpp
    motion.cpp
    outlines.cpp
    output_folder.cpp
    parallel.cpp
    picture.cpp
    picture_jpeg.cpp
    picture_netpbm.cpp
    picture_png.cpp
    polyline.cpp
    process.cpp
    ray_caster.cpp
    region.cpp
    ros_map.cpp
    segment_index.cpp
    settings_file.cpp
    spline.cpp
    table.cpp
    text.cpp
    time.cpp
    tones.cpp
    trajectory.cpp
    trajectory_error.cpp
    yaml.cpp
    zip.cpp
  LIBRARIES
    BZip2::BZip2 embree JPEG::JPEG nlohmann_json::nlohmann_json
    opencv::imgproc PkgConfig::clipper PkgConfig::exif PkgConfig::lz4 PkgConfig::yaml
    PkgConfig::zip PkgConfig::zstd PNG::PNG TBB::tbb ZLIB::ZLIB)
target_link_libraries(onplan_core PUBLIC tsl::robin_map)
