onplan_room(place
  SOURCES
    candidates.cpp
    fit.cpp
    placement.cpp
    refine.cpp
  ROOMS plan slam)
