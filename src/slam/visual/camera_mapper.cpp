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
  Slam slam(rig, options.earlier ? std::move(options.earlier->map) : VisualMap());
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
  for_each_view(footage, rig, 0, take, warnings);
  progress("Adjusting", 0);
  CameraMap map = std::move(slam).finish();
  for (size_t i = 0; i < wheels.size(); ++i) map.frames[i].odometry = wheels[i];
  return map;
}

// So that nothing is found again by what is no longer there.
void forget_replaced_points(CameraMap& map) {
  const Renewal& renewal = map.renewals.back();
  const auto is_new = [&](const Sighting& each) { return each.keyframe >= renewal.first; };
  for (int i = 0; i < std::ssize(map.map.points); ++i) {
    const MapPoint& point = map.map.points[i];
    if (renewal.region.contains(point.position.head<2>()) &&
        std::ranges::none_of(point.sightings, is_new))
      map.map.give_up(i);
  }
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
  const Rig rig = find_rig(footage, warnings, progress);
  const int known = options.earlier ? static_cast<int>(options.earlier->map.keyframes.size()) : 0;
  CameraMap map = track_footage(footage, rig, options, warnings, progress);
  if (map.map.keyframes.empty()) refuse_untracked(summary, map);
  if (options.earlier)
    std::tie(map.is_metric, map.renewals) =
        std::pair(options.earlier->is_metric, options.earlier->renewals);
  const Vec3 up =
      rig.base_from_camera ? Vec3(rig.base_from_camera->linear().row(2)) : Vec3(0, -1, 0);
  // A frame that ROS does not call optical has x ahead, and says nothing of the picture's rows.
  settle(map, rig, options.up.value_or(std::abs(up.z()) < 0.9 ? up : Vec3(0, -1, 0)), warnings);
  if (options.renew) {
    map.renewals.push_back({*options.renew, known, static_cast<int>(map.map.keyframes.size())});
    forget_replaced_points(map);
  }
  return map;
}

}  // namespace onplan::visual
