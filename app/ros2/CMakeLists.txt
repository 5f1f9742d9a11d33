if(ONPLAN_ROS2)
  find_package(CycloneDDS REQUIRED)
  # With no type information, topics match by name, as those of ROS 2's own nodes do.
  idlc_generate(TARGET onplan_ros2_messages FILES messages.idl NO_TYPE_INFO
                FEATURES case-sensitive WARNINGS no-implicit-extensibility)
  onplan_room(ros2
    SOURCES bridge.cpp camera_feed.cpp ground_camera.cpp inbox.cpp node.cpp remote_arm.cpp
            remote_drone.cpp throttle.cpp
    ROOMS robot
    LIBRARIES onplan_ros2_library)
  add_library(onplan_ros2_library STATIC)
  target_link_libraries(onplan_ros2_library PRIVATE onplan_ros2_messages PUBLIC CycloneDDS::ddsc)
  target_include_directories(onplan_ros2_library SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
else()
  onplan_room(ros2 SOURCES absent.cpp ROOMS robot)
endif()
target_include_directories(onplan_ros2 PUBLIC ${PROJECT_SOURCE_DIR}/app)
