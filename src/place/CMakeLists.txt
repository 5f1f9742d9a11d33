onplan_room(place
  SOURCES
    candidates.cpp
    fit.cpp
    odds.cpp
    overlap.cpp
    placement.cpp
    ranking.cpp
    refine.cpp
    verdict.cpp
  ROOMS plan slam)
