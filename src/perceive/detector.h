// Finds doors, lifts and stairs in a picture with a network of the YOLO kind, run by OpenCV.
#pragma once

#include <memory>

#include "core/image.h"
#include "perceive/detection.h"

namespace onplan {

/// One for each thread.
class Detector {
 public:
  /// The ONNX file answers as YOLOv5 or YOLOv8 does. If it is empty, the shipped network is used.
  explicit Detector(const std::filesystem::path& file = {});
  ~Detector();
  Detector(const Detector&) = delete;
  Detector& operator=(const Detector&) = delete;

  /// The surest first.
  std::vector<Detection> detect(const ColourImage& image, double least_confidence = 0.35);

 private:
  struct Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace onplan
