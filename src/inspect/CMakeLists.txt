onplan_room(inspect
  SOURCES
    adjustment.cpp
    discrepancy.cpp
    extras.cpp
    history.cpp
    inspection.cpp
    judgement.cpp
    members.cpp
    openings.cpp
    plumb.cpp
    posts.cpp
    recognition.cpp
    returns.cpp
    room_sizes.cpp
    sightings.cpp
    warp.cpp
  ROOMS place)
