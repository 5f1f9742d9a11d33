onplan_room(capture
  SOURCES
    bag/bag.cpp
    bag/bag_contents.cpp
    bag/bag_recording.cpp
    bag/cloud_topics.cpp
    bag/container.cpp
    bag/frame_tree.cpp
    bag/mcap_reader.cpp
    bag/messages.cpp
    bag/odometry_track.cpp
    bag/ros1_bag.cpp
    bag/sqlite_bag.cpp
    bag/sqlite_leaves.cpp
    carmen.cpp
    clock.cpp
    cloud/cloud_input.cpp
    cloud/las.cpp
    cloud/pcd.cpp
    cloud/ply.cpp
    cloud/point_cloud.cpp
    cloud/xyz.cpp
    map_capture.cpp
    range_scan.cpp
    recording.cpp
  ROOMS core
  LIBRARIES PkgConfig::lzf PkgConfig::yaml SQLite::SQLite3 ZLIB::ZLIB)
