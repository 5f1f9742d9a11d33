// A network that makes layers of numbers into others, run by OpenCV.
#pragma once

#include <Eigen/Core>
#include <memory>

#include "perceive/weights.h"

namespace onplan {

/// A column for each layer, which holds it row after row.
using Layers = Eigen::ArrayXXf;

/// One for each thread.
class Network {
 public:
  struct Shape {
    int layers = 0;
    int height = 0;
    int width = 0;

    Layers zeros() const { return Layers::Zero(Eigen::Index{height} * width, layers); }
  };

  /// Raises an error if the ONNX file is of no network with these shapes.
  Network(Weights shipped, const std::filesystem::path& file, const Shape& input,
          const Shape& output);

  Layers run(const Layers& input);

 private:
  struct Engine;
  std::shared_ptr<Engine> engine_;
  Shape input_;
  Shape output_;
};

}  // namespace onplan
