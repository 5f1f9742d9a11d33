if(ONPLAN_MUJOCO)
  set(engine collider.cpp description.cpp physics.cpp)
  set(libraries mujoco::mujoco pugixml::pugixml)
else()
  set(engine absent.cpp)
endif()
onplan_room(arm
  SOURCES kinematics.cpp motions.cpp ${engine}
  ROOMS perceive
  LIBRARIES ${libraries})
onplan_embed(onplan_arm kArmFiles ${PROJECT_SOURCE_DIR}/examples/missions arm.urdf)
