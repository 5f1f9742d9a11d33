#include "perceive/detector.h"

#include <fmt/format.h>

#include <opencv2/core/utils/logger.hpp>
#include <opencv2/dnn.hpp>

#include "core/bytes.h"
#include "core/text.h"
#include "onplan/error.h"
#include "perceive/onnx_facts.h"
#include "perceive/weights.h"

namespace onplan {
namespace {

double overlap_of(const Box2& a, const Box2& b) {
  const double shared = a.intersects(b) ? a.intersection(b).volume() : 0;
  return shared / (a.volume() + b.volume() - shared);
}

// A lift is not also a door, so boxes of all kinds compete.
std::vector<Detection> without_repeats(std::vector<Detection> all) {
  constexpr double kMostOverlap = 0.4;
  std::ranges::stable_sort(all, std::greater(), &Detection::confidence);
  std::vector<Detection> kept;
  for (const Detection& each : all) {
    const auto repeats = [&](const Detection& other) {
      return overlap_of(each.box, other.box) > kMostOverlap;
    };
    if (std::ranges::none_of(kept, repeats)) kept.push_back(each);
  }
  return kept;
}

}  // namespace

struct Detector::Engine {
  cv::dnn::Net net;
  Cell size{0, 0};
  std::vector<std::optional<ElementKind>> kinds{kSeenKinds.begin(), kSeenKinds.end()};

  void load(std::string_view bytes) {
    constexpr int kUsualSize = 640;
    const OnnxFacts facts = read_onnx_facts(bytes);
    if (facts.input_shape.size() != 4 || facts.input_shape[1] != 3)
      throw Malformed("its input is not a colour picture with the channels first");
    size = {facts.input_shape[3], facts.input_shape[2]};
    if (size.minCoeff() == 0) size.setConstant(kUsualSize);
    if (!facts.names.empty()) kinds.clear();
    for (const std::string& name : facts.names) kinds.push_back(seen_kind_named(name));
    if (std::ranges::none_of(kinds, [](const auto& kind) { return kind.has_value(); }))
      throw Malformed("none of its classes is named door, lift, elevator or stairs");
    cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT);
    net = cv::dnn::readNetFromONNX(bytes.data(), bytes.size());
    answer({1, 1});
  }

  // A row for each box. The picture lies in the middle of the input.
  cv::Mat answer(const ColourImage& fitted) {
    constexpr std::uint8_t kPadding = 114;
    cv::Mat square(size.y(), size.x(), CV_8UC3, cv::Scalar::all(kPadding));
    const Cell corner = (size - Cell(fitted.width(), fitted.height())) / 2;
    for (int y = 0; y < fitted.height(); ++y)
      std::copy_n(&fitted(0, y), fitted.width(), square.ptr<Rgb>(corner.y() + y, corner.x()));
    net.setInput(cv::dnn::blobFromImage(square, 1.0 / 255));
    const cv::Mat given = net.forward(net.getUnconnectedOutLayersNames().front());
    const int columns = 4 + static_cast<int>(kinds.size());
    if (given.dims == 3 && given.size[1] == columns) return given.reshape(1, columns).t();
    if (given.dims == 3 && given.size[2] == columns + 1) return given.reshape(1, given.size[1]);
    throw Malformed(
        fmt::format("its output is neither 1 x {} x N nor 1 x N x {}, as for {} classes", columns,
                    columns + 1, kinds.size()));
  }
};

Detector::Detector(const std::filesystem::path& file) : engine_(std::make_unique<Engine>()) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(file, "", "this network cannot be used: " + cause,
                     "Export a YOLOv5 or YOLOv8 detector as ONNX, with operator set 12, fixed "
                     "sizes and no NMS");
  };
  try {
    engine_->load(read_weights(Weights::kDetector, file));
  } catch (const Malformed& fault) {
    refuse(fault.what());
  } catch (const cv::Exception& fault) {
    refuse("OpenCV says " + excerpt(fault.err));
  }
}

Detector::~Detector() = default;

std::vector<Detection> Detector::detect(const ColourImage& image, double least_confidence) {
  const Vec2 whole(image.width(), image.height());
  const double scale = engine_->size.cast<double>().cwiseQuotient(whole).minCoeff();
  const Cell size = floor_cell((scale * whole).array() + 0.5).cwiseMax(1);
  const Vec2 corner = ((engine_->size - size) / 2).cast<double>();
  const cv::Mat rows = engine_->answer(resized(image, size.x(), size.y()));
  const size_t first_class = rows.cols - engine_->kinds.size();
  std::vector<Detection> found;
  for (int i = 0; i < rows.rows; ++i) {
    const std::span row(rows.ptr<float>(i), rows.cols);
    const std::span scores = row.subspan(first_class);
    const auto best = std::ranges::max_element(scores);
    const double confidence = *best * (first_class > 4 ? row[4] : 1);
    const std::optional<ElementKind> kind = engine_->kinds[best - scores.begin()];
    const Vec2 middle = (Vec2(row[0], row[1]) - corner) / scale;
    const Vec2 half = Vec2(row[2], row[3]) / 2 / scale;
    const Box2 box = Box2(middle - half, middle + half).intersection({Vec2(0, 0), whole});
    if (kind && confidence >= least_confidence && box.sizes().minCoeff() > 0)
      found.push_back({*kind, box, confidence});
  }
  return without_repeats(std::move(found));
}

}  // namespace onplan
