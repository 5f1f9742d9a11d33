#include "slam/visual/view.h"

#include <algorithm>
#include <numeric>

#include "slam/visual/matching.h"
#include "slam/visual/two_views.h"

namespace onplan::visual {
namespace {

View plain_view(const ColourImage& image, const Camera& camera, const Mask& usable,
                bool with_patches = false) {
  constexpr double kPixelSigma = 0.55;  // At full size.
  const size_t wanted = camera.lens == Lens::kPinhole ? 1000 : 2000;
  View view;
  for (const auto& [pixel, size, descriptor] :
       find_keypoints(grey_of(image), wanted, usable, with_patches ? &view.patches : nullptr)) {
    view.features.push_back({.pixel = pixel,
                             .bearing = camera.bearing(pixel.cast<double>()).cast<float>(),
                             .sigma = static_cast<float>(kPixelSigma * size * camera.pixel_angle()),
                             .colour = image[pixel.cast<int>()]});
    view.descriptors.push_back(descriptor);
  }
  return view;
}

void read_depths(const Grid<float>& depth, const Camera& camera, View& view) {
  // For each metre. It takes in the warp of a usual sensor, which does not average out.
  constexpr float kNearnessSigma = 0.004F;
  for (Feature& feature : view.features) {
    const float here = depth_about(depth, floor_cell(feature.pixel.cast<double>().array() + 0.5));
    if (here == 0) continue;
    feature.nearness = (camera.sees_all_round() ? 1 : feature.bearing.z()) / here;
    feature.nearness_sigma = kNearnessSigma;
  }
}

void measure_by_stereo(const View& second, const Rigid3& camera_from_second, View& view) {
  const double baseline = camera_from_second.translation().norm();
  for (const auto& [own, other] : match_on_epipolar_lines(view, second, camera_from_second)) {
    Feature& feature = view.features[own];
    const auto point = triangulate(Rigid3::Identity(), feature, camera_from_second,
                                   second.features[other], 2 * feature.sigma);
    if (!point) continue;
    feature.nearness = static_cast<float>(1 / point->norm());
    feature.nearness_sigma = static_cast<float>(feature.sigma / baseline);
  }
}

}  // namespace

size_t View::count_matched() const {
  return features.size() - std::ranges::count(features, kNone, &Feature::point);
}

View make_view(Nanoseconds time, Shot shot, const Rig& rig, bool with_patches) {
  View view = plain_view(shot.colour, rig.camera, rig.usable, with_patches);
  view.time = time;
  if (shot.depth.width() > 0) {
    read_depths(shot.depth, rig.camera, view);
    view.sheet = make_sheet(shot.depth, shot.colour, rig.camera, rig.usable);
  }
  if (rig.second && shot.second.width() > 0)
    measure_by_stereo(plain_view(shot.second, *rig.second, {}), rig.camera_from_second, view);
  view.picture = std::move(shot.colour);
  return view;
}

FeatureGrid::FeatureGrid(const View& view, const Camera& camera)
    : size_(floor_cell(Vec2(camera.width, camera.height) / kCell).array() + 1),
      starts_(size_.prod() + 1),
      entries_(view.features.size()) {
  const auto cell_of = [&](const Feature& feature) {
    return floor_cell(feature.pixel.cast<double>() / kCell).dot(Cell(1, size_.x()));
  };
  for (const Feature& feature : view.features) ++starts_[cell_of(feature)];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (int i = 0; i < std::ssize(view.features); ++i)
    entries_[--starts_[cell_of(view.features[i])]] = {view.features[i].pixel.cast<double>(), i};
}

}  // namespace onplan::visual
