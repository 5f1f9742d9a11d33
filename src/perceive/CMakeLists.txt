onplan_room(perceive
  SOURCES
    detection.cpp
    detector.cpp
    keypoints.cpp
    lines.cpp
    onnx_facts.cpp
    tags.cpp
    vanishing.cpp
  ROOMS plan
  LIBRARIES opencv::dnn opencv::imgproc PkgConfig::apriltag)

set(weights ${CMAKE_CURRENT_SOURCE_DIR}/detector.onnx)
target_compile_definitions(onplan_perceive PRIVATE ONPLAN_DETECTOR="${weights}")
set_source_files_properties(detector.cpp PROPERTIES OBJECT_DEPENDS ${weights})
