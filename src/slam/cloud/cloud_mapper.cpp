#include "slam/cloud/cloud_mapper.h"

#include <fmt/core.h>

#include <deque>
#include <utility>

#include "onplan/error.h"
#include "slam/cloud/cloud_odometry.h"
#include "slam/cloud/cloud_sweep.h"
#include "slam/cloud/levelling.h"
#include "slam/lidar/chain.h"
#include "slam/lidar/scan_surface.h"
#include "slam/sample.h"

namespace onplan {
namespace {

// Scans that follow each other with no break that the odometry could not bridge.
struct TrackedStretch {
  size_t first = 0;  // Its number in the recording.
  std::vector<PathScan> path;
  std::vector<Nanoseconds> unmatched;
  double overlap = 0;      // Summed over the scans.
  double spin_period = 0;  // By which points without times were given some.
  Rigid3 keyframe = Rigid3::Identity();

  void add(const PhasedScan& scan, const TrackedScan& tracked, const LidarOptions& options) {
    constexpr size_t kFacetsKept = 150;
    constexpr size_t kFirstKeyframes = 5;  // So that a lidar that never moves shows something.
    const Rigid3 moved = keyframe.inverse() * tracked.motion.end;
    const bool has_moved = moved.translation().norm() > options.keyframe_distance ||
                           turn_of(moved.linear()).norm() > options.keyframe_angle;
    const bool is_keyframe = path.size() < kFirstKeyframes || (has_moved && tracked.overlap > 0);
    path.push_back({scan.stamp, scan.phase_of_stamp(), tracked.motion, tracked.position_covariance,
                    is_keyframe});
    if (tracked.overlap < 0.15) unmatched.push_back(scan.stamp);
    overlap += tracked.overlap;
    if (!is_keyframe) return;
    keyframe = tracked.motion.end;
    path.back().facets = sample_of(tracked.facets, kFacetsKept);
  }
};

TrackedStretch longest_stretch(const Recording& recording, double spin_period,
                               const LidarOptions& options, const Progress& progress) {
  CloudOdometry odometry;
  TrackedStretch longest;
  TrackedStretch stretch;
  size_t count = 0;
  const auto end_stretch = [&] {
    if (!stretch.path.empty()) stretch.path.front().motion = odometry.first_motion();
    if (stretch.path.size() > longest.path.size()) longest = std::move(stretch);
    stretch = {count};
    odometry = {};
  };
  recording.for_each_cloud([&](const CloudScan& cloud) {
    const PhasedScan scan(cloud, spin_period);
    TrackedScan tracked = odometry.track(scan);
    if (tracked.lost) {
      end_stretch();
      tracked = odometry.track(scan);
    }
    stretch.add(scan, tracked, options);
    progress("Tracking", static_cast<double>(++count) /
                             static_cast<double>(recording.summary().lidars[0].scans));
  });
  end_stretch();
  longest.spin_period = spin_period;
  return longest;
}

// Points without times are those of an old driver, and skewed, or else come from a simulator or a
// filter, and are not. Both are tried.
TrackedStretch track_clouds(const Recording& recording, const LidarOptions& options,
                            Warnings& warnings, const Progress& progress) {
  constexpr double kSlowestSpin = 0.2;  // Seconds.
  const RecordingSummary& summary = recording.summary();
  const Lidar& lidar = summary.lidars.front();
  TrackedStretch as_given = longest_stretch(recording, 0, options, progress);
  if (lidar.is_timed) return as_given;
  const double period = to_seconds(summary.end - summary.start) / static_cast<double>(lidar.scans);
  TrackedStretch spun =
      longest_stretch(recording, std::min(period, kSlowestSpin), options, progress);
  const bool is_skewed = spun.overlap > as_given.overlap;
  warnings.push_back(
      fmt::format("{}: the points have no times. They fit best as if {}.", lidar.name,
                  is_skewed ? "swept in one steady turn from the stamp, and are straightened so"
                            : "each scan were taken at once"));
  return is_skewed ? std::move(spun) : std::move(as_given);
}

// Hands the scans of one floor to the 2D mapper, as a robot on that floor would.
class LevelMapper {
 public:
  LevelMapper(const LidarOptions& options, const FloorLevel& level, double spin_period)
      : options_(options), level_(level), spin_period_(spin_period), chain_(options) {}

  // `base` is in the level frame, and `planar` is that seen from above.
  void add(const PathScan& scan, const CloudScan& cloud, const Rigid3& base, const Rigid2& planar) {
    const Rigid3 ground_from_level =
        to_rigid3(planar.inverse()) * Eigen::Translation3d(0, 0, -scan.floor);
    attitudes_.push_back(ground_from_level * base);
    Tracker::Step step{keyframe_.inverse() * planar, scan.is_keyframe || attitudes_.size() == 1};
    if (!step.is_keyframe) return chain_.add(scan.time, step, {});
    const ScanMotion motion{ground_from_level * scan.motion.begin,
                            ground_from_level * scan.motion.end};
    const std::vector<Vec3> points = placed(PhasedScan(cloud, spin_period_).points, motion);
    const Sweep sweep = sweep_through(points, motion.at(0.5).translation().head<2>());
    const Mat3 turn = ground_from_level.linear();
    const double distance = step.keyframe_from_base.translation().norm();
    step.covariance = Vec3(square(0.002), square(0.002), square(radians(0.04))).asDiagonal();
    step.covariance *= square(1 + distance / options_.keyframe_distance) / 4;
    step.covariance.topLeftCorner<2, 2>() +=
        (turn * scan.position_covariance * turn.transpose()).topLeftCorner<2, 2>();
    keyframe_ = planar;
    chain_.add(scan.time, step, thin_sweeps({&sweep, 1}, options_), upright_among(points));
  }

  LidarMap finish() {
    LidarMap map = chain_.finish();
    map.attitudes = std::move(attitudes_);
    map.floor = level_.floor;
    return map;
  }

  bool is_empty() const { return attitudes_.empty(); }

 private:
  std::vector<Point3> upright_among(std::span<const Vec3> points) const {
    constexpr size_t kTried = 4000;
    constexpr double kMargin = 0.2;  // Metres from the floor and the ceiling.
    constexpr double kFarthest = 8;
    std::vector<Point3> upright;
    for (size_t i = 0; i < std::min(kTried, points.size()); ++i) {
      const Vec3& point = points[i * 7919 % points.size()];  // A prime, to meet all rings.
      if (point.z() > kMargin && point.z() < level_.headroom - kMargin &&
          point.head<2>().norm() < kFarthest)
        upright.emplace_back(point.cast<float>());
    }
    return upright;
  }

  const LidarOptions& options_;
  FloorLevel level_;
  double spin_period_;
  SubmapChain chain_;
  Rigid2 keyframe_;
  std::vector<Rigid3> attitudes_;
};

// The part of a rotation that is about z. Unlike a heading, it holds for a steep tilt.
double twist_of(const Mat3& rotation) {
  return std::atan2(rotation(1, 0) - rotation(0, 1), rotation(0, 0) + rotation(1, 1));
}

// Makes the level frame that of the base at the first scan, on the floor.
void move_origin(const Rigid3& lidar_from_base, std::span<PathScan> path,
                 std::span<FloorLevel> levels) {
  const Rigid3 start = path.front().motion.at(path.front().phase_of_stamp) * lidar_from_base;
  const double floor = levels[path.front().level].floor;
  const Rigid3 new_from_old =
      Eigen::Translation3d(0, 0, -floor) * to_rigid3(to_rigid2(start).inverse());
  for (PathScan& scan : path) {
    scan.motion = {new_from_old * scan.motion.begin, new_from_old * scan.motion.end};
    scan.position_covariance =
        new_from_old.linear() * scan.position_covariance * new_from_old.linear().transpose();
    scan.floor -= floor;
  }
  for (FloorLevel& level : levels) level.floor -= floor;
}

std::optional<Nanoseconds> start_of_blind_walk(std::span<const PathScan> path) {
  constexpr double kLoose = 0.012;  // Metres: nearly what the prediction alone allows.
  Nanoseconds last_fixed = path.front().time;
  for (const PathScan& scan : path) {
    if (scan.position_covariance.trace() < square(kLoose)) last_fixed = scan.time;
    if (scan.time - last_fixed > 5 * kSecond) return last_fixed;
  }
  return std::nullopt;
}

void check_tracking(const TrackedStretch& stretch, const RecordingSummary& summary,
                    Warnings& warnings) {
  const Lidar& lidar = summary.lidars.front();
  if (2 * stretch.unmatched.size() >= stretch.path.size()) {
    throw InputError(
        summary.files.front(), lidar.name, "the clouds show too few flat surfaces to be tracked",
        "Check that their unit is the metre, or choose another topic with --scan-topic");
  }
  if (!stretch.unmatched.empty()) {
    warnings.push_back(
        fmt::format("{} of {} scans matched nothing seen before, first at time {}. The path is a "
                    "guess there, and may have slipped.",
                    stretch.unmatched.size(), lidar.scans, format_time(stretch.unmatched.front())));
  }
  const auto is_long_pause = [](const PathScan& a, const PathScan& b) {
    return b.time - a.time > 2 * kSecond;
  };
  if (const auto before = std::ranges::adjacent_find(stretch.path, is_long_pause);
      before != stretch.path.end()) {
    warnings.push_back(
        fmt::format("The scans pause at time {}, and go on in a place that looks the same. If the "
                    "lidar changed floor meanwhile, split the recording there.",
                    format_time(before->time)));
  }
  // Of a scan that is taken at once, the start is always loose.
  if (const auto time = start_of_blind_walk(stretch.path);
      time && (lidar.is_timed || stretch.spin_period > 0)) {
    warnings.push_back(
        fmt::format("From time {}, the lidar sees nothing that fixes its position for five seconds "
                    "or more, as on an open slab. The path may have slipped there.",
                    format_time(*time)));
  }
  if (stretch.path.size() < lidar.scans) {
    warnings.push_back(
        fmt::format("After a gap or a blind spell, the place was not recognised. Only the "
                    "longest stretch is used: {} of {} "
                    "scans, from time {} to {}.",
                    stretch.path.size(), lidar.scans, format_time(stretch.path.front().time),
                    format_time(stretch.path.back().time)));
  }
}

}  // namespace

std::vector<LidarMap> map_clouds(const Recording& recording, const LidarOptions& options,
                                 Warnings& warnings, const Progress& progress) {
  constexpr double kCarriedHeight = 1.2;  // Metres.
  const Rigid3 base_from_lidar = recording.summary().lidars.front().applied_mount;
  const Rigid3 lidar_from_base = base_from_lidar.inverse();
  TrackedStretch stretch = track_clouds(recording, options, warnings, progress);
  check_tracking(stretch, recording.summary(), warnings);
  std::vector<PathScan>& path = stretch.path;
  level_path(path, lidar_from_base.linear().col(2));
  const double clearance =
      base_from_lidar.translation().z() > 0 ? base_from_lidar.translation().z() : kCarriedHeight;
  std::vector<FloorLevel> levels = find_levels(path, clearance);
  if (!levels.front().was_seen)
    warnings.push_back(
        fmt::format("No floor was seen; it is taken to lie {:.2f} m under the lidar.", clearance));
  move_origin(lidar_from_base, path, levels);

  std::deque<LevelMapper> mappers;
  for (const FloorLevel& level : levels) mappers.emplace_back(options, level, stretch.spin_period);
  const auto base_at = [&](const PathScan& scan) {
    return scan.motion.at(scan.phase_of_stamp) * lidar_from_base;
  };
  const Mat3 at_start = base_at(path.front()).linear();
  size_t count = 0;
  recording.for_each_cloud([&](const CloudScan& cloud) {
    const size_t index = count++ - stretch.first;
    if (index >= path.size()) return;
    const Rigid3 base = base_at(path[index]);
    mappers[path[index].level].add(
        path[index], cloud, base,
        {base.translation().head<2>(), twist_of(base.linear() * at_start.transpose())});
    progress("Mapping", static_cast<double>(index) / static_cast<double>(path.size()));
  });
  std::vector<LidarMap> maps;
  for (LevelMapper& mapper : mappers) {
    if (!mapper.is_empty()) maps.push_back(mapper.finish());
  }
  return maps;
}

}  // namespace onplan
