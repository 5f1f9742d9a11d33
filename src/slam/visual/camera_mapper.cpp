#include "slam/visual/camera_mapper.h"

#include <fmt/core.h>

#include <algorithm>

#include "onplan/error.h"
#include "slam/visual/rig_finding.h"
#include "slam/visual/settling.h"
#include "slam/visual/view_stream.h"

namespace onplan::visual {
namespace {

CameraMap track_footage(const Footage& footage, const Rig& rig, MappingOptions& options,
                        Warnings& warnings, const Progress& progress) {
  Slam slam(rig, options.earlier ? std::move(options.earlier->map) : VisualMap(),
            options.looks ? &*options.looks : nullptr);
  std::vector<std::optional<Rigid2>> wheels;
  const auto take = [&](View view, const std::optional<Rigid2>& odometry) {
    const auto next = options.modes.upper_bound(view.time);
    const Mode mode = next == options.modes.begin() ? Mode::kMapping : std::prev(next)->second;
    slam.set_mode(mode == Mode::kMapping && options.renew ? Mode::kRenewing : mode);
    slam.track(std::move(view));
    wheels.push_back(odometry);
    progress("Tracking", static_cast<double>(wheels.size()) /
                             static_cast<double>(std::max(wheels.size(), footage.summary().shots)));
    return true;
  };
  for_each_view(footage, rig, 0, take, warnings, options.looks.has_value());
  progress("Adjusting", 0);
  CameraMap map = std::move(slam).finish();
  for (size_t i = 0; i < wheels.size(); ++i) map.frames[i].odometry = wheels[i];
  return map;
}

// Only keyframes are labelled, so the ground is mapped only while the camera is tracked.
void find_ground(VisualMap& map, const Rig& rig, GroundNetwork& network, const Progress& progress) {
  for (double done = 0; Keyframe & keyframe : map.keyframes) {
    progress("Finding the ground", done++ / static_cast<double>(map.keyframes.size()));
    if (!keyframe.jpeg.empty())
      keyframe.ground =
          ground_columns(network.label(decode_colour(keyframe.jpeg, "")), rig.camera, rig.usable);
  }
}

// So that nothing is found again by what is no longer there.
void forget_replaced_points(CameraMap& map, const FootageSummary& summary, Warnings& warnings) {
  const Renewal& renewal = map.renewals.back();
  const auto is_new = [&](const Sighting& each) { return each.keyframe >= renewal.first; };
  size_t kept = 0;
  size_t forgotten = 0;
  for (int i = 0; i < std::ssize(map.map.points); ++i) {
    const MapPoint& point = map.map.points[i];
    if (point.sightings.empty() || !renewal.region.contains(point.position.head<2>())) continue;
    const bool is_kept = std::ranges::any_of(point.sightings, is_new);
    ++(is_kept ? kept : forgotten);
    if (!is_kept) map.map.give_up(i);
  }
  if (kept == 0)
    throw InputError(summary.files.front(), "--renew",
                     "the recording maps nothing within that region",
                     "Check the corners, which are in the saved map's frame, and --mode");
  if (2 * kept < forgotten)
    warnings.emplace_back(
        "The recording shows much less of the region than the saved map did. What it does not show "
        "is now unknown.");
}

[[noreturn]] void refuse_untracked(const FootageSummary& summary, const CameraMap& map) {
  const bool is_blank = std::ranges::count(map.frames, State::kWaiting, &FrameRecord::state) ==
                        std::ssize(map.frames);
  throw InputError(summary.files.front(), "",
                   fmt::format("none of the {} frames could be tracked: {}", map.frames.size(),
                               is_blank ? "they show no texture"
                                        : "they overlap too little, or the camera only turns"),
                   "Film while walking, at ten frames a second or more, in good light");
}

}  // namespace

CameraMap map_footage(const Footage& footage, MappingOptions options, Warnings& warnings,
                      const Progress& progress) {
  const FootageSummary& summary = footage.summary();
  if (options.earlier && !options.earlier->is_metric && summary.rig.is_metric())
    throw InputError(summary.files.front(), "",
                     "this recording measures metres, and the saved map has no scale",
                     "Add --colour-only, or map this recording anew");
  if (options.earlier &&
      options.earlier->looks != (options.looks ? options.looks->fingerprint() : 0))
    throw InputError("", "--extend", "the saved map was made with another descriptor",
                     options.earlier->looks == 0
                         ? "Leave out --descriptor"
                         : "Give the --descriptor and the weights that it was made with");
  const Rig rig = find_rig(footage, warnings, progress);
  const int known = options.earlier ? static_cast<int>(options.earlier->map.keyframes.size()) : 0;
  CameraMap map = track_footage(footage, rig, options, warnings, progress);
  if (map.map.keyframes.empty()) refuse_untracked(summary, map);
  if (options.earlier)
    std::tie(map.is_metric, map.is_by_wheels, map.renewals) = std::tuple(
        options.earlier->is_metric, options.earlier->is_by_wheels, options.earlier->renewals);
  const Vec3 up =
      rig.base_from_camera ? Vec3(rig.base_from_camera->linear().row(2)) : Vec3(0, -1, 0);
  // A frame that ROS does not call optical has x ahead, and says nothing of the picture's rows.
  settle(map, rig, options.up.value_or(std::abs(up.z()) < 0.9 ? up : Vec3(0, -1, 0)), warnings);
  if (options.ground) find_ground(map.map, rig, *options.ground, progress);
  if (!map.is_metric && !options.earlier && !summary.odometry.empty())
    warnings.push_back(
        summary.odometry +
        " is not used: it shares too little of the way, or no clock, with the pictures.");
  if (options.renew) {
    map.renewals.push_back({*options.renew, known, static_cast<int>(map.map.keyframes.size())});
    forget_replaced_points(map, summary, warnings);
  }
  return map;
}

}  // namespace onplan::visual
