#include "slam/visual/rig_finding.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "slam/visual/slam.h"
#include "slam/visual/view_stream.h"

namespace onplan::visual {
namespace {

// SLAM gets by with a rough focal length, and its map then tells a better one.
LensFit estimate_lens(const Footage& footage, Rig rig, const Progress& progress) {
  constexpr size_t kKeyframes = 90;
  constexpr int kMostRounds = 3;
  constexpr double kSettled = 0.08;
  LensFit fit{rig.camera};
  rig.has_depth = false;
  for (int round = 0; round < kMostRounds; ++round) {
    Slam slam(rig);
    Warnings told_later;
    for_each_view(
        footage, rig, 0,
        [&](View view, const std::optional<Rigid2>&) {
          view.picture = {};
          slam.track(std::move(view));
          progress("Calibrating", static_cast<double>(slam.map().keyframes.size()) / kKeyframes);
          return slam.map().keyframes.size() < kKeyframes;
        },
        told_later);
    fit = fit_lens(std::move(slam).finish().map, rig.camera);
    if (std::abs(fit.camera.focal.x() / std::exchange(rig.camera, fit.camera).focal.x() - 1) <
        kSettled)
      break;
  }
  return fit;
}

}  // namespace

Rig find_rig(const Footage& footage, Warnings& warnings, const Progress& progress) {
  constexpr double kLargestDoubt = 0.03;
  progress("Reading", 0);
  Rig rig = footage.summary().rig;
  rig.usable = without_carrier(footage);
  if (!rig.focal_is_guessed) return rig;
  const LensFit fit = estimate_lens(footage, rig, progress);
  rig.camera = fit.camera;
  const double focal = rig.camera.focal.x() * footage.summary().full_size.x() / rig.camera.width;
  warnings.push_back(
      fmt::format("No calibration was given. The focal length is {} {:.0f} pixels, a view of "
                  "{:.0f} degrees{}. --camera FILE gives a better one.",
                  fit.doubt < kLargestDoubt ? "estimated at" : "guessed to be", focal,
                  2 * degrees(std::atan(rig.camera.width / 2.0 / rig.camera.focal.x())),
                  fit.doubt < kLargestDoubt ? "" : "; the camera turns too little to tell"));
  return rig;
}

}  // namespace onplan::visual
