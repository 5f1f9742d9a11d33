onplan_room(robot
  SOURCES
    coverage.cpp
    explorer.cpp
    journal.cpp
    mission.cpp
    mission_file.cpp
    mission_run.cpp
    navigator.cpp
    obstacles.cpp
    pilot.cpp
    recorded_glimpses.cpp
    rival_explorer.cpp
    routes.cpp
    steering.cpp
    sweep.cpp
    trip.cpp
    wall_explorer.cpp
  ROOMS inspect
  LIBRARIES PkgConfig::yaml)
