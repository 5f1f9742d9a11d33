// What an ONNX file says of itself and OpenCV does not pass on.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace onplan {

struct OnnxFacts {
  std::vector<int> input_shape;    ///< With 0 for a size that is left open.
  std::vector<std::string> names;  ///< Of the classes, where Ultralytics puts them.
};

/// Raises `Malformed` if the bytes are no such file.
OnnxFacts read_onnx_facts(std::string_view bytes);

}  // namespace onplan
