onplan_room(place
  SOURCES
    candidates.cpp
    fit.cpp
    layout.cpp
    odds.cpp
    overlap.cpp
    path/path_energy.cpp
  path/path_placements.cpp
    path/terrain.cpp
    path/threading.cpp
    path/track.cpp
    placement.cpp
    ranking.cpp
    refine.cpp
    snap.cpp
    verdict.cpp
  ROOMS plan slam)
