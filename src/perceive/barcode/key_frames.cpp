#include "perceive/barcode/key_frames.h"

#include <utility>

namespace onplan::barcode {
namespace {

struct Appearance {
  Eigen::ArrayXf histograms;  // Of 4 by 4 tiles, since a rack looks much the same all along.
  double sharpness = 0;
};

Appearance appearance_of(const GreyImage& image) {
  constexpr int kTiles = 4;
  constexpr int kBins = 16;
  const int stride = 1 + image.width() / 256;
  Appearance result{Eigen::ArrayXf::Zero(Eigen::Index{kTiles} * kTiles * kBins)};
  double along = 0;
  double down = 0;
  for (int y = 0; y + 1 < image.height(); y += stride) {
    const int row = y * kTiles / image.height();
    for (int x = 0; x + 1 < image.width(); x += stride) {
      ++result.histograms[(row * kTiles + x * kTiles / image.width()) * kBins +
                          image(x, y) * kBins / 256];
      along += square(image(x + 1, y) - image(x, y));
      down += square(image(x, y + 1) - image(x, y));
    }
  }
  result.histograms /= std::max(result.histograms.sum(), 1.0F);
  result.sharpness = along * down;
  return result;
}

}  // namespace

std::optional<TimedImage> KeyFrames::add(TimedImage frame) {
  constexpr double kUsualShot = 0.2;  // Seconds. A hand's shake turns round about as often.
  constexpr double kLongestShot = 0.4;
  constexpr double kMemory = 10;
  Appearance now = appearance_of(frame.image);
  std::optional<TimedImage> key;
  if (sharpest_) {
    const double seconds = std::max(to_seconds(frame.time - last_time_), 1e-3);
    const double change = (now.histograms - histograms_).abs().sum();
    seconds_seen_ = std::min(seconds_seen_ + seconds, std::max(kMemory, seconds));
    usual_rate_ += (change - usual_rate_ * seconds) / seconds_seen_;
    change_ += change;
    if (change_ + change / 2 > kUsualShot * usual_rate_ ||
        to_seconds(frame.time - start_) > kLongestShot)
      key = finish();
  }
  histograms_ = std::move(now.histograms);
  last_time_ = frame.time;
  if (!sharpest_) std::tie(start_, change_, sharpness_) = std::tuple(frame.time, 0, -1);
  if (now.sharpness > sharpness_)
    std::tie(sharpness_, sharpest_) = std::pair(now.sharpness, std::move(frame));
  return key;
}

std::optional<TimedImage> KeyFrames::finish() { return std::exchange(sharpest_, std::nullopt); }

}  // namespace onplan::barcode
