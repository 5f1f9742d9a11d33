onplan_room(core
  SOURCES
    compression.cpp
    file_kind.cpp
    files.cpp
    geometry.cpp
    morphology.cpp
    output_folder.cpp
    parallel.cpp
    picture.cpp
    picture_jpeg.cpp
    picture_netpbm.cpp
    picture_png.cpp
    ros_map.cpp
    table.cpp
    text.cpp
    time.cpp
    tones.cpp
    trajectory.cpp
    trajectory_error.cpp
  LIBRARIES
    BZip2::BZip2 JPEG::JPEG opencv::imgproc PkgConfig::exif PkgConfig::lz4 PkgConfig::yaml
    PkgConfig::zstd PNG::PNG TBB::tbb ZLIB::ZLIB)
