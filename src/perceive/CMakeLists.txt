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
    barcode/matrix.cpp
    barcode/patches.cpp
    barcode/profile.cpp
    barcode/reader.cpp
    barcode/strip.cpp
    barcode/tracks.cpp
    detection.cpp
    detector.cpp
    ground.cpp
    ground_grid.cpp
    keypoints.cpp
    lines.cpp
    map_translation.cpp
    matrix_product.cpp
    network.cpp
    onnx_facts.cpp
    patch_network.cpp
    tags.cpp
    things.cpp
    vanishing.cpp
    weights.cpp
  ROOMS plan
  LIBRARIES PkgConfig::highway opencv::dnn opencv::imgproc PkgConfig::apriltag PkgConfig::zbar PkgConfig::zxing)

set(folder ${CMAKE_CURRENT_SOURCE_DIR}/weights)
set(weights descriptor.bin detector.onnx distort.onnx ground.onnx tidy.onnx)
list(TRANSFORM weights PREPEND ${folder}/)
target_compile_definitions(onplan_perceive PRIVATE ONPLAN_WEIGHTS="${folder}")
set_source_files_properties(weights.cpp PROPERTIES OBJECT_DEPENDS "${weights}")
set_source_files_properties(barcode/decoders.cpp weights.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON)
onplan_vector_code(matrix_product.cpp)
