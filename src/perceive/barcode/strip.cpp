#include "perceive/barcode/strip.h"

#include <Eigen/Cholesky>
#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"

namespace onplan::barcode {

GreyImage cut_out(const GreyImage& image, const Rectangle& box, double step) {
  const int oversampling = std::clamp(static_cast<int>(step), 1, 2);
  const Cell size = floor_cell(box.size / step).cwiseMax(1);
  const Vec2 axis = box.pose.rotate({step / oversampling, 0});
  const Vec2 first =
      box.pose * Vec2(-step / 2 * (size.cast<double>().array() - 1.0 / oversampling));
  const cv::Matx23d image_from_cut(axis.x(), -axis.y(), first.x(), axis.y(), axis.x(), first.y());
  cv::Mat1b fine;
  cv::warpAffine(view_of(image), fine, image_from_cut,
                 {oversampling * size.x(), oversampling * size.y()},
                 cv::INTER_LINEAR | cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
  GreyImage cut(size.x(), size.y());
  cv::resize(fine, view_of(cut), {size.x(), size.y()}, 0, 0, cv::INTER_AREA);
  return cut;
}

Strip::Strip(const GreyImage& image, const Patch& patch, std::optional<double> direction)
    : centre_(patch.centre()),
      axis_(unit_vector(direction.value_or(patch.box.pose.angle()))),
      up_(patch.box.pose.rotate({0, 1})),
      limits_(image.width() - 1, image.height() - 1) {
  constexpr double kMargins = 1.7;  // The quiet zones, and bars that glare hid from the contour.
  constexpr double kMostSamples = 1000;
  constexpr int kMostLines = 5;  // In a band.
  const double skew = std::asin(axis_.dot(up_));
  const double length = patch.length() / std::cos(skew);
  height_ =
      std::max(patch.height() - patch.length() * std::abs(std::tan(skew)), patch.height() / 3);
  lines_ = std::clamp(whole_below(height_ / kBands + 0.5), 1, kMostLines);
  step_ = std::max(0.5, length / kMostSamples);
  if (direction) straighten(image, length);
  const Eigen::ArrayXXf lines =
      sampled(image, static_cast<int>((kMargins * length + 24) / step_), step_, cv::INTER_CUBIC);
  bands_.resize(lines.rows(), kBands);
  for (Eigen::Index i = 0; i < kBands; ++i)
    bands_.col(i) = lines.middleCols(i * lines_, lines_).rowwise().mean();
}

Vec2 Strip::at(double along, double across) const {
  return centre_ + across * up_ + (along + across * lean_.dot(Vec3(1, along, across))) * axis_;
}

// A column for each line.
Eigen::ArrayXXf Strip::sampled(const GreyImage& image, int columns, double step,
                               int interpolation) const {
  cv::Mat2f places(kBands * lines_, columns);
  for (int y = 0; y < places.rows; ++y) {
    const double across = height_ * ((y + 0.5) / places.rows - 0.5);
    const Eigen::Vector2f first = at(-step * columns / 2, across).cast<float>();
    const Eigen::Vector2f stride = (at(step, across) - at(0, across)).cast<float>();
    for (int x = 0; x < columns; ++x)
      Eigen::Vector2f::Map(places(y, x).val) = first + static_cast<float>(x) * stride;
  }
  cv::Mat1b lines;
  cv::remap(view_of(image), lines, places, {}, interpolation, cv::BORDER_REPLICATE);
  return Eigen::ArrayXX<std::uint8_t>::Map(lines.data, columns, lines.rows).cast<float>();
}

// Finds how each line is shifted against the next, as Lucas and Kanade (1981) do.
void Strip::straighten(const GreyImage& image, double length) {
  const double step = 2 * step_;
  const int columns = static_cast<int>(length / step);
  for (int round = 0; round < 2; ++round) {
    const Eigen::ArrayXXf lines = sampled(image, columns, step, cv::INTER_LINEAR);
    const double spacing = height_ / static_cast<double>(lines.cols());
    const Eigen::Index inner = columns - 2;
    const Eigen::ArrayXf along =
        Eigen::ArrayXf::LinSpaced(inner, -1, 1) * static_cast<float>(length / 2);
    Mat3 information = Mat3::Zero();
    Vec3 pull(0, 0, 0);
    for (Eigen::Index y = 0; y + 1 < lines.cols(); ++y) {
      const Eigen::ArrayXf mean = (lines.col(y) + lines.col(y + 1)) / 2;
      const Eigen::ArrayXf slope = (mean.tail(inner) - mean.head(inner)) / (2 * step);
      const Eigen::ArrayXf change = (lines.col(y + 1) - lines.col(y)).segment(1, inner) / spacing;
      // Print and the ends of bars change from line to line without any lean.
      const float weight = 1 / (change.square().sum() + 0.01F * slope.square().sum() + 1);
      const Eigen::ArrayXf fanned = slope * along;
      const double across = spacing * static_cast<double>(y + 1) - height_ / 2;
      const Eigen::Matrix<double, 3, 2> spread{{1, 0}, {0, 1}, {2 * across, 0}};
      const double mixed = (slope * fanned).sum();
      information +=
          weight * spread *
          Eigen::Matrix2d{{slope.square().sum(), mixed}, {mixed, fanned.square().sum()}} *
          spread.transpose();
      pull -= weight * spread * Vec2((slope * change).sum(), (fanned * change).sum());
    }
    information.diagonal() = 1.01 * information.diagonal().array() + 1e-6;
    lean_ += information.ldlt().solve(pull);
  }
}

Profile Strip::profile(int first_band, int bands) const {
  return bands_.middleCols(first_band, bands).rowwise().mean();
}

std::optional<Run> Strip::steady_run() const {
  constexpr float kAlike = 0.75F;  // A correlation.
  for (const int band : {3, 1, 5}) {
    const std::vector<Run> runs = runs_in(profile(band, 2));
    if (runs.empty()) continue;
    const Run& run = runs.back();
    const auto detail = [&](int which) -> Profile {
      const Profile bars =
          bands_.col(which).segment(static_cast<int>(run.begin), static_cast<int>(run.length()));
      return (bars - smoothed(bars, 4 * run.module)).matrix().normalized();
    };
    if ((detail(band) * detail(band + 1)).sum() > kAlike) return run;
  }
  return std::nullopt;
}

Vec2 Strip::pixel(double sample, double band) const {
  return at(step_ * (sample - static_cast<double>(bands_.rows()) / 2),
            height_ * (band / kBands - 0.5));
}

Rectangle Strip::box_round(const Run& run, double band) const {
  const Vec2 first = pixel(run.begin, band);
  const Vec2 last = pixel(run.end, band);
  return {{(first + last) / 2, angle_of(axis_)}, {(last - first).norm(), height_}};
}

bool Strip::is_in_image(double sample, double band) const {
  return Box2(Vec2(0, 0), limits_).contains(pixel(sample, band));
}

bool Strip::shows_quiet_zones(const Run& run) const {
  const float quiet = 6 * run.module;
  // An edge that crosses the bars at a slant cuts only the upper or the lower bands.
  return std::ranges::all_of(std::array{1, kBands - 1}, [&](double band) {
    return is_in_image(run.begin - quiet, band) && is_in_image(run.end + quiet, band);
  });
}

}  // namespace onplan::barcode
