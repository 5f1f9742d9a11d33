onplan_room(sim
  SOURCES
    additions.cpp
    alterations.cpp
    carried_lidar.cpp
    demo_model.cpp
    exposure.cpp
    film.cpp
    helmet.cpp
    mcap_writer.cpp
    model_writer.cpp
    paint.cpp
    ros_log.cpp
    scene.cpp
    simulation.cpp
    site.cpp
    walk.cpp
  ROOMS capture perceive plan)
