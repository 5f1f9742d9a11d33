if(ONPLAN_MUJOCO)
  set(arm sim_arm.cpp)
  set(libraries mujoco::mujoco pugixml::pugixml)
else()
  set(arm sim_arm_absent.cpp)
endif()
onplan_room(sim
  SOURCES
    additions.cpp
    air_cameras.cpp
    alterations.cpp
    barriers.cpp
    carried_lidar.cpp
    corridor_model.cpp
    crowd.cpp
    demo_model.cpp
    distortion/conversions.cpp
    distortion/deformation.cpp
    distortion/distortion.cpp
    distortion/error_models.cpp
    distortion/road_map.cpp
    exposure.cpp
    film.cpp
    fittings.cpp
    helmet.cpp
    loose_things.cpp
    mcap_writer.cpp
    model_writer.cpp
    occupation.cpp
    paint.cpp
    ros_log.cpp
    scene.cpp
    sensors.cpp
    sim_drone.cpp
    sim_escort.cpp
    sim_mission.cpp
    sim_robot.cpp
    simulation.cpp
    site.cpp
    stickers.cpp
    walk.cpp
    warehouse_model.cpp
    ${arm}
  ROOMS robot
  LIBRARIES ${libraries})
