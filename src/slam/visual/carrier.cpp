// Finds what travels with the camera: a helmet, a robot's deck, a caption.
#include <algorithm>

#include "slam/visual/rig_finding.h"
#include "slam/visual/view_stream.h"

namespace onplan::visual {
namespace {

// For each feature of a view, whether the other has its like at the same pixel.
std::vector<bool> recurring(const View& view, const View& other, const Camera& camera) {
  constexpr double kWobble = 2.5;  // Pixels.
  const FeatureGrid grid(other, camera);
  std::vector<bool> found(view.features.size());
  for (size_t i = 0; i < found.size(); ++i) {
    grid.for_each_near(view.features[i].pixel.cast<double>(), kWobble, [&](int k) {
      if (difference(view.descriptors[i], other.descriptors[k]) < kUnlike) found[i] = true;
    });
  }
  return found;
}

// A few between which the scene has moved on.
std::vector<View> distinct_views(const Footage& footage) {
  constexpr size_t kWanted = 8;
  constexpr int kMostTried = 60;
  const FootageSummary& summary = footage.summary();
  std::vector<View> distinct;
  int tried = 0;
  const auto take = [&](View view, const std::optional<Rigid2>&) {
    const auto is_same = [&](const View& other) {
      return 5 * std::ranges::count(recurring(view, other, summary.rig.camera), true) >
             3 * std::ssize(view.features);
    };
    if (!view.features.empty() && std::ranges::none_of(distinct, is_same))
      distinct.push_back(std::move(view));
    return distinct.size() < kWanted && ++tried < kMostTried;
  };
  Warnings told_later;
  for_each_view(footage, summary.rig, summary.has_clock ? 7 * kSecond / 10 : 5 * kSecond, take,
                told_later);
  return distinct;
}

}  // namespace

Mask without_carrier(const Footage& footage) {
  constexpr size_t kFewestViews = 5;
  const Camera& camera = footage.summary().rig.camera;
  Mask usable = footage.summary().rig.usable;
  // Under a 360-degree camera is whoever carries it, and above it the picture is too stretched.
  constexpr double kSteepest = radians(60);
  if (usable.width() == 0) usable = {camera.width, camera.height, 1};
  for (int y = 0; y < camera.height && camera.sees_all_round(); ++y) {
    if (std::abs(y - camera.centre.y()) > kSteepest * camera.focal.y())
      std::fill_n(&usable(0, y), camera.width, 0);
  }
  const std::vector<View> distinct = distinct_views(footage);
  if (distinct.size() < kFewestViews) return usable;
  const int reach = std::max(8, camera.width / 60);
  for (const View& view : distinct) {
    std::vector<size_t> counts(view.features.size());
    for (const View& other : distinct) {
      const std::vector<bool> found = recurring(view, other, camera);
      std::ranges::transform(counts, found, counts.begin(), std::plus());
    }
    for (size_t i = 0; i < counts.size(); ++i) {
      if (5 * counts[i] <= 3 * distinct.size()) continue;
      for (int k = 0; k < 4 * reach * reach; ++k) {
        const Cell cell = view.features[i].pixel.cast<int>() +
                          Cell(k % (2 * reach) - reach, k / (2 * reach) - reach);
        if (usable.contains(cell)) usable[cell] = 0;
      }
    }
  }
  return usable;
}

}  // namespace onplan::visual
