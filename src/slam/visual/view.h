// What tracking keeps of one shot.
#pragma once

#include "capture/footage/footage.h"
#include "perceive/keypoints.h"
#include "slam/visual/depth_sheet.h"

namespace onplan::visual {

inline constexpr int kNone = -1;

struct Feature {
  Eigen::Vector2f pixel{0, 0};
  Eigen::Vector3f bearing{0, 0, 1};
  float sigma = 0;     ///< Of the bearing, in radians. It is in step with the spot's size.
  float nearness = 0;  ///< One over the measured range, or 0. Its error is the same at any range.
  float nearness_sigma = 0;
  Rgb colour{};
  int point = kNone;  ///< Of the map.
};

struct View {
  Nanoseconds time = 0;
  std::vector<Feature> features;
  std::vector<Descriptor> descriptors;  ///< One for each feature.
  std::vector<KeypointPatch> patches;   ///< Likewise, if they are to be described by a network.
  DepthSheet sheet;
  ColourImage picture;

  /// How many features have a point of the map.
  size_t count_matched() const;
};

View make_view(Nanoseconds time, Shot shot, const Rig& rig, bool with_patches = false);

/// Finds the features near a pixel.
class FeatureGrid {
 public:
  FeatureGrid(const View& view, const Camera& camera);

  template <typename Visit>
  void for_each_near(const Vec2& pixel, double radius, Visit visit) const {
    const Cell low = floor_cell((pixel.array() - radius) / kCell).cwiseMax(0);
    const Cell high = floor_cell((pixel.array() + radius) / kCell).cwiseMin(size_ - Cell(1, 1));
    for (int y = low.y(); y <= high.y(); ++y) {
      for (int i = starts_[y * size_.x() + low.x()]; i < starts_[y * size_.x() + high.x() + 1];
           ++i) {
        if ((entries_[i].first - pixel).squaredNorm() < square(radius)) visit(entries_[i].second);
      }
    }
  }

 private:
  static constexpr double kCell = 16;  // Pixels.

  Cell size_;
  std::vector<int> starts_;
  std::vector<std::pair<Vec2, int>> entries_;  // Cell after cell.
};

}  // namespace onplan::visual
