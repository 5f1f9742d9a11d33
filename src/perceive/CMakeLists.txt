onplan_room(perceive
  SOURCES
    keypoints.cpp
    lines.cpp
    tags.cpp
    vanishing.cpp
  ROOMS core
  LIBRARIES opencv::imgproc PkgConfig::apriltag)
