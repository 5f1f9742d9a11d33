onplan_room(sim
  SOURCES
    mcap_writer.cpp
    ros_log.cpp
    simulation.cpp
    site.cpp
    sketch.cpp
    walk.cpp
  ROOMS capture plan)
