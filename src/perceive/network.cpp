#include "perceive/network.h"

#include <fmt/core.h>

#include <opencv2/core/utils/logger.hpp>
#include <opencv2/dnn.hpp>

#include "core/bytes.h"
#include "core/text.h"
#include "onplan/error.h"
#include "perceive/onnx_facts.h"

namespace onplan {

struct Network::Engine {
  cv::dnn::Net net;
};

Network::Network(Weights shipped, const std::filesystem::path& file, const Shape& input,
                 const Shape& output)
    : input_(input), output_(output) {
  const std::string bytes = read_weights(shipped, file);
  const auto refuse = [&](const std::string& cause) {
    throw InputError(file, "", "this network cannot be used: " + cause,
                     "Give the ONNX file that the scripts in training/ write for this job");
  };
  try {
    if (read_onnx_facts(bytes).input_shape !=
        std::vector{1, input.layers, input.height, input.width})
      throw Malformed(fmt::format("its input is not 1 x {} x {} x {}", input.layers, input.height,
                                  input.width));
    cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT);
    engine_ =
        std::make_shared<Engine>(Engine{cv::dnn::readNetFromONNX(bytes.data(), bytes.size())});
    if (!file.empty()) run(input.zeros());
  } catch (const Malformed& fault) {
    refuse(fault.what());
  } catch (const cv::Exception& fault) {
    refuse("OpenCV says " + excerpt(fault.err));
  }
}

Layers Network::run(const Layers& input) {
  engine_->net.setInput(cv::Mat(std::vector{1, input_.layers, input_.height, input_.width}, CV_32F,
                                const_cast<float*>(input.data())));
  const cv::Mat answer = engine_->net.forward();
  Layers output = output_.zeros();
  if (answer.dims != 4 || answer.size[1] != output_.layers ||
      answer.total() != static_cast<size_t>(output.size()))
    throw Malformed(fmt::format("its output is not 1 x {} x {} x {}", output_.layers,
                                output_.height, output_.width));
  std::copy_n(answer.ptr<float>(), output.size(), output.data());
  if (!output.allFinite()) throw Malformed("its output is not a number");
  return output;
}

}  // namespace onplan
