// A patch of bars, straightened, as rows of brightness from one end to the other.
#pragma once

#include <optional>

#include "perceive/barcode/patches.h"
#include "perceive/barcode/profile.h"

namespace onplan::barcode {

/// Turned upright, with `step` of the image's pixels to each of its own.
GreyImage cut_out(const GreyImage& image, const Rectangle& box, double step);

class Strip {
 public:
  static constexpr int kBands = 8;

  /// `direction` is that in which the bars follow one another. They may lean, fan out and bend.
  /// With none, the patch is taken as it lies.
  Strip(const GreyImage& image, const Patch& patch, std::optional<double> direction);

  /// The mean of some neighbouring bands, which is less noisy than any one line.
  Profile profile(int first_band, int bands) const;

  /// The run in the middle, if neighbouring bands show it alike. Those of print do not.
  std::optional<Run> steady_run() const;

  /// In the image, for a run that was found so many bands up.
  Rectangle box_round(const Run& run, double band) const;
  bool is_in_image(double sample, double band) const;
  /// Whether the image goes on beyond both ends. If not, a part of an ITF can pass for a whole one.
  bool shows_quiet_zones(const Run& run) const;

  /// The image's pixels for each sample.
  double step() const { return step_; }

 private:
  Vec2 pixel(double sample, double band) const;
  // `along` and `across` are pixels from the centre.
  Vec2 at(double along, double across) const;
  Eigen::ArrayXXf sampled(const GreyImage& image, int columns, double step,
                          int interpolation) const;
  void straighten(const GreyImage& image, double length);

  Vec2 centre_;
  Vec2 axis_;
  Vec2 up_;
  Vec2 limits_;
  double height_;
  int lines_;
  double step_;
  Vec3 lean_{0, 0, 0};     // Of the bars: in the middle, for each pixel along, for each across.
  Eigen::ArrayXXf bands_;  // A column for each.
};

}  // namespace onplan::barcode
