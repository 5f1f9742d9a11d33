onplan_room(capture
  SOURCES
    bag/bag.cpp
    bag/bag_contents.cpp
    bag/bag_recording.cpp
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
    map_capture.cpp
    range_scan.cpp
    recording.cpp
  ROOMS core
  LIBRARIES PkgConfig::yaml SQLite::SQLite3 ZLIB::ZLIB)
