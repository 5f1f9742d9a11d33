onplan_room(slam
  SOURCES
    evidence.cpp
    lidar/extension.cpp
    lidar/lidar_map.cpp
    lidar/loop_closer.cpp
    lidar/mapper.cpp
    lidar/mirror_check.cpp
    lidar/recognition.cpp
    lidar/scan_surface.cpp
    lidar/tracker.cpp
    map_evidence.cpp
    occupancy.cpp
    saved_map.cpp
  ROOMS capture match)
