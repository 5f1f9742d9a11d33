#include "slam/lidar/mapper.h"

#include <fmt/core.h>

#include <Eigen/LU>
#include <utility>

#include "onplan/error.h"
#include "slam/lidar/loop_closer.h"
#include "slam/lidar/mirror_check.h"
#include "slam/lidar/scan_surface.h"
#include "slam/lidar/tracker.h"
#include "slam/occupancy.h"

namespace onplan {
namespace {

// Gathers the tracker's keyframes into submaps and chains them.
class Mapper {
 public:
  explicit Mapper(const LidarOptions& options)
      : options_(options), tracker_(options), closer_(map_, options) {}

  Tracker::Step add(Nanoseconds time, std::span<const Sweep> sweeps, const Surface& surface,
                    const std::optional<Rigid2>& odometry, double gap) {
    Tracker::Step step = tracker_.track(surface, odometry, gap);
    if (step.lost) return step;
    if (step.is_keyframe && keyframes_ == options_.submap_keyframes) finish_submap();
    const Rigid2 pose = keyframe_pose_ * step.keyframe_from_base;
    map_.path.push_back({time, static_cast<int>(map_.submaps.size()), pose});
    if (step.is_keyframe) {
      const Mat3 carry = adjoint(step.keyframe_from_base.inverse());
      covariance_ = carry * covariance_ * carry.transpose() + step.covariance;
      keyframe_pose_ = pose;
      append(sweeps_, pose, sweeps);
      if (++keyframes_ == options_.submap_keyframes / 2) move_origin_here();
    }
    return step;
  }

  LidarMap finish() {
    finish_submap();
    relax(map_.poses, map_.ties);
    return std::move(map_);
  }

 private:
  // Until its middle keyframe comes, a submap is held in the frame of the one before.
  void move_origin_here() {
    const Rigid2 old_from_new = std::exchange(keyframe_pose_, {});
    const int submap = static_cast<int>(map_.submaps.size());
    append(sweeps_, old_from_new.inverse(), std::exchange(sweeps_, {}));
    for (auto scan = map_.path.rbegin(); scan != map_.path.rend() && scan->piece == submap;
         ++scan) {
      scan->piece_from_base = old_from_new.inverse() * scan->piece_from_base;
    }
    if (submap > 0) map_.ties.push_back({submap - 1, submap, old_from_new, covariance_.inverse()});
    map_.poses.push_back(submap > 0 ? map_.poses.back() * old_from_new : old_from_new);
    covariance_.setZero();
  }

  void finish_submap() {
    const int submap = static_cast<int>(map_.submaps.size());
    if (std::ssize(map_.poses) == submap) move_origin_here();
    map_.submaps.emplace_back(std::exchange(sweeps_, {}), options_);
    keyframes_ = 0;
    if (closer_.close_loops(submap, submap) >= options_.most_visits) map_.submaps.back() = {};
  }

  LidarOptions options_;
  LidarMap map_;
  Tracker tracker_;
  LoopCloser closer_;

  // The submap being gathered.
  std::vector<Sweep> sweeps_;
  size_t keyframes_ = 0;
  Rigid2 keyframe_pose_;
  Mat3 covariance_ = Mat3::Zero();  // Of `keyframe_pose_`.
};

struct ScanCounts {
  size_t scans = 0;
  size_t unmatched = 0;
  size_t without_odometry = 0;
  size_t breaks = 0;
};

void report(const ScanCounts& counts, const LidarMap& map, Warnings& warnings) {
  if (counts.unmatched > counts.scans / 100) {
    warnings.push_back(
        fmt::format("{} of {} scans matched nothing seen before; the path is a guess there.",
                    counts.unmatched, counts.scans));
  }
  if (counts.without_odometry > 0) {
    warnings.push_back(
        fmt::format("The odometry froze or jumped at {} of {} scans, which are tracked without it.",
                    counts.without_odometry, counts.scans));
  }
  if (counts.breaks > 0) {
    warnings.push_back(fmt::format(
        "The scans have {} that no odometry bridges and after which the place was not recognised. "
        "Only the longest stretch is used: {} of {} scans, from time {} to {}.",
        counts.breaks == 1 ? "a gap" : "gaps", map.path.size(), counts.scans,
        format_time(map.path.front().time), format_time(map.path.back().time)));
  }
}

}  // namespace

LidarMap map_recording(const Recording& recording, const LidarOptions& options, Warnings& warnings,
                       const Progress& progress) {
  const RecordingSummary& summary = recording.summary();
  std::optional<Mapper> mapper(options);
  LidarMap longest;
  const auto end_stretch = [&] {
    if (LidarMap map = mapper->finish(); map.path.size() > longest.path.size())
      longest = std::move(map);
  };
  MirrorCheck mirror_check;
  ScanCounts counts;
  size_t hits = 0;
  Nanoseconds last_time = 0;
  recording.for_each_scan([&](const Scan& scan) {
    const auto expected = static_cast<double>(summary.lasers[0].scans);
    const double pause = counts.scans > 0 ? to_seconds(scan.time - last_time) : 0;
    const double gap =
        pause > std::max(1.0, 5 * to_seconds(summary.end - summary.start) / expected) ? pause : 0;
    last_time = scan.time;
    const std::vector<Sweep> sweeps = thin_sweeps(scan.sweeps, options);
    const Surface surface = surface_of(sweeps);
    hits += surface.size();
    if (scan.odometry) mirror_check.add(surface, *scan.odometry);
    const Tracker::Step step = mapper->add(scan.time, sweeps, surface, scan.odometry, gap);
    if (step.lost) {
      end_stretch();
      mapper.emplace(options).add(scan.time, sweeps, surface, scan.odometry, 0);
    }
    counts.unmatched += !step.matched;
    counts.without_odometry += step.odometry_failed;
    counts.breaks += step.lost;
    progress("Mapping", static_cast<double>(++counts.scans) / expected);
  });
  if (hits == 0) {
    throw InputError(summary.files.front(), summary.lasers.front().name, "no beam hit anything",
                     "Check that the laser was on and that its ranges are in metres");
  }
  if (mirror_check.fits_better_mirrored()) {
    warnings.emplace_back(
        "The scans agree with the odometry far better when mirrored: the laser seems to hang "
        "upside down or to turn the other way. --flip-laser applies that.");
  }
  end_stretch();
  report(counts, longest, warnings);
  return longest;
}

}  // namespace onplan
