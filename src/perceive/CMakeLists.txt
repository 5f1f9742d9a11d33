onplan_room(perceive
  SOURCES
    barcode/agreement.cpp
    barcode/bar_guess.cpp
    barcode/bar_model.cpp
    barcode/code.cpp
    barcode/decoders.cpp
    barcode/direction.cpp
    barcode/glance.cpp
    barcode/key_frames.cpp
    barcode/layouts.cpp
    barcode/patches.cpp
    barcode/profile.cpp
    barcode/reader.cpp
    barcode/strip.cpp
    barcode/tracks.cpp
    detection.cpp
    detector.cpp
    keypoints.cpp
    lines.cpp
    onnx_facts.cpp
    tags.cpp
    vanishing.cpp
  ROOMS plan
  LIBRARIES opencv::dnn opencv::imgproc PkgConfig::apriltag PkgConfig::zbar PkgConfig::zxing)

set(weights ${CMAKE_CURRENT_SOURCE_DIR}/detector.onnx)
target_compile_definitions(onplan_perceive PRIVATE ONPLAN_DETECTOR="${weights}")
set_source_files_properties(detector.cpp PROPERTIES OBJECT_DEPENDS ${weights})
