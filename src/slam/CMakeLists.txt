onplan_room(slam
  SOURCES
    lidar/extension.cpp
    lidar/lidar_map.cpp
    lidar/loop_closer.cpp
    lidar/mapper.cpp
    lidar/mirror_check.cpp
    lidar/recognition.cpp
    lidar/scan_surface.cpp
    lidar/tracker.cpp
    occupancy.cpp
  ROOMS capture match)
