onplan_room(sim
  SOURCES
    demo_model.cpp
    mcap_writer.cpp
    model_writer.cpp
    ros_log.cpp
    simulation.cpp
    site.cpp
    walk.cpp
  ROOMS capture plan)
