#include "slam/lidar/mapper.h"

#include <fmt/core.h>

#include <Eigen/LU>

#include "onplan/error.h"
#include "slam/lidar/loop_closer.h"
#include "slam/lidar/mirror_check.h"
#include "slam/lidar/scan_surface.h"
#include "slam/lidar/tracker.h"

namespace onplan {
namespace {

// Gathers the tracker's keyframes into submaps and chains them.
class Mapper {
 public:
  explicit Mapper(const LidarOptions& options)
      : options_(options), tracker_(options), closer_(map_, options) {}

  // Returns whether the scan could be matched.
  bool add(Nanoseconds time, Keyframe scan, const std::optional<Rigid2>& odometry) {
    const Tracker::Step step = tracker_.track(scan.surface, odometry);
    if (step.is_keyframe) add_keyframe(std::move(scan), step);
    map_.path.push_back({time, newest(), static_cast<int>(map_.submaps.back().keyframes.size()) - 1,
                         step.is_keyframe ? Rigid2() : step.keyframe_from_base});
    return step.matched;
  }

  LidarMap finish() {
    if (map_.path.empty()) return {};
    finish_submap();
    relax(map_.poses, map_.ties);
    polish(map_, options_);
    const Rigid2 start_from_map = map_.map_from_base(map_.path.front()).inverse();
    for (Rigid2& pose : map_.poses) pose = start_from_map * pose;
    return std::move(map_);
  }

 private:
  int newest() const { return static_cast<int>(map_.submaps.size()) - 1; }

  void add_keyframe(Keyframe keyframe, const Tracker::Step& step) {
    if (map_.submaps.empty() || map_.submaps.back().keyframes.size() == options_.submap_keyframes) {
      if (!map_.submaps.empty()) finish_submap();
      map_.submaps.emplace_back();
    }
    const Mat3 carry = adjoint(step.keyframe_from_base.inverse());
    since_origin_ = since_origin_ * step.keyframe_from_base;
    covariance_ = carry * covariance_ * carry.transpose() + step.covariance;
    keyframe.submap_from_base = since_origin_;
    map_.submaps.back().keyframes.push_back(std::move(keyframe));
    if (map_.submaps.back().keyframes.size() == options_.submap_keyframes / 2) set_origin();
  }

  // A submap's origin is its middle keyframe. Those before it were held from the last origin.
  void set_origin() {
    for (Keyframe& keyframe : map_.submaps.back().keyframes) {
      keyframe.submap_from_base = since_origin_.inverse() * keyframe.submap_from_base;
    }
    if (!map_.poses.empty()) {
      map_.ties.push_back({newest() - 1, newest(), since_origin_, covariance_.inverse()});
    }
    map_.poses.push_back(map_.poses.empty() ? since_origin_ : map_.poses.back() * since_origin_);
    since_origin_ = {};
    covariance_.setZero();
  }

  void finish_submap() {
    if (map_.poses.size() < map_.submaps.size()) set_origin();
    Submap& submap = map_.submaps.back();
    submap.fuse_keyframes(options_);
    if (closer_.close_loops(newest(), newest()) < options_.most_visits) return;
    for (Keyframe& keyframe : submap.keyframes) keyframe = {keyframe.submap_from_base};
    submap.fuse_keyframes(options_);
  }

  LidarOptions options_;
  LidarMap map_;
  Tracker tracker_;
  LoopCloser closer_;
  Rigid2 since_origin_;
  Mat3 covariance_ = Mat3::Zero();  // Of `since_origin_`.
};

}  // namespace

LidarMap map_recording(const Recording& recording, const LidarOptions& options, Warnings& warnings,
                       const Progress& progress) {
  const RecordingSummary& summary = recording.summary();
  Mapper mapper(options);
  MirrorCheck mirror_check;
  size_t scans = 0;
  size_t unmatched = 0;
  size_t hits = 0;
  recording.for_each_scan([&](const Scan& scan) {
    Keyframe frame{.sweeps = thin_sweeps(scan.sweeps, options)};
    frame.surface = surface_of(frame.sweeps);
    hits += frame.surface.size();
    if (scan.odometry) mirror_check.add(frame.surface, *scan.odometry);
    unmatched += !mapper.add(scan.time, std::move(frame), scan.odometry);
    progress("Mapping", static_cast<double>(++scans) / static_cast<double>(summary.lasers[0].scans));
  });
  if (hits == 0) {
    throw InputError(summary.files.front(), summary.lasers.front().name, "no beam hit anything",
                     "Check that the laser was on and that its ranges are in metres");
  }
  if (mirror_check.fits_better_mirrored()) {
    warnings.emplace_back(
        "The scans agree with the odometry far better when mirrored: the laser seems to hang upside "
        "down or to turn the other way. --flip-laser applies that.");
  }
  if (unmatched > scans / 100) {
    warnings.push_back(fmt::format(
        "{} of {} scans matched nothing seen before; the path is a guess there.", unmatched, scans));
  }
  return mapper.finish();
}

}  // namespace onplan
