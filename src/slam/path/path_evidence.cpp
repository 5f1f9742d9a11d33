#include "slam/path/path_evidence.h"

#include <algorithm>

#include "slam/cloud/planes.h"
#include "slam/level_choice.h"
#include "slam/path/upright.h"

namespace onplan {
namespace {

double radius_of(const Trajectory& poses) {
  Eigen::AlignedBox3d box;
  for (const TimedPose& each : poses) box.extend(each.pose.translation());
  return box.diagonal().norm() / 2;
}

// Points a stride apart, and for each pose the nearest in time.
struct Strides {
  std::vector<Vec3> points;
  std::vector<bool> follows_pause;
  std::vector<int> of_pose;

  Strides(const Trajectory& poses, double unit, double stride) {
    const Nanoseconds pause = longest_usual_pause(poses);
    for (size_t i = 0; i < poses.size(); ++i) {
      const Vec3 here = unit * (poses[i].pose.translation() - poses[0].pose.translation());
      // Keyframes pause when the walker does, and then go on from the same spot.
      if (i == 0 ||
          (poses[i].time - poses[i - 1].time > pause && (here - points.back()).norm() > 1.5)) {
        points.push_back(here);
        follows_pause.push_back(true);
      }
      while ((here - points.back()).norm() >= stride) {
        points.emplace_back(points.back() + stride * (here - points.back()).normalized());
        follows_pause.push_back(false);
      }
      of_pose.push_back(static_cast<int>(points.size()) - 1);
    }
  }
};

Strides strides_of(const Trajectory& poses, double unit) {
  constexpr double kStride = 0.2;  // Metres.
  constexpr double kMostStrides = 1200;
  const double coarse = std::max(1.0, unit * radius_of(poses) / 100);
  const double length = coarse * static_cast<double>(Strides(poses, unit, coarse).points.size());
  return {poses, unit, std::max(kStride, length / kMostStrides)};
}

int floor_to_place(const Upright& upright, const PathOptions& options, const CameraPath& path) {
  const auto count = static_cast<int>(upright.heights.size());
  if (options.level)
    return static_cast<int>(index_of_level(*options.level, count, path.files.front()));
  int longest = 0;
  for (int floor = 1; floor < count; ++floor) {
    if (std::ranges::count(upright.floor_of, floor) > std::ranges::count(upright.floor_of, longest))
      longest = floor;
  }
  return longest;
}

// Near the height of the camera, most of what a map holds is on walls.
void add_sparse_points(std::span<const Vec3> points, Evidence& evidence) {
  constexpr double kHalfBand = 0.7;  // Metres.
  constexpr double kFarthest = 5;
  constexpr size_t kMost = 600;
  Surface in_band;
  for (const Vec3& in_capture : points) {
    const Vec3 point = evidence.level_from_capture * in_capture;
    if (std::abs(point.z()) < kHalfBand) in_band.push_back({point.head<2>()});
  }
  Surface walked;
  std::vector<size_t> pieces;
  for (size_t i = 0; i < evidence.pieces.size(); ++i) {
    if (evidence.pieces[i].stride.isZero(0)) continue;
    walked.push_back({evidence.poses[i].translation()});
    pieces.push_back(i);
  }
  const SurfaceMap index(std::move(walked));
  const Surface spots = fuse(in_band, 0.15).surface;
  for (size_t i = 0; i < spots.size(); i += 1 + spots.size() / kMost) {
    if (const SurfacePoint* viewer = index.nearest({spots[i].position, {0, 0}}, kFarthest))
      evidence.pieces[pieces[viewer - index.points().data()]].sparse.emplace_back(
          spots[i].position - viewer->position);
  }
}

}  // namespace

std::optional<Evidence> evidence_of(const CameraPath& path, const PathPart& part,
                                    const PathOptions& options, Warnings& warnings) {
  constexpr double kUsualPace = 1.0;   // Metres a second.
  constexpr double kUsualRadius = 18;  // Metres.
  constexpr size_t kFewestStrides = 10;
  const Trajectory& poses = part.poses;
  const double radius = radius_of(poses);
  if (!(radius > 0 && radius < 1e12)) return std::nullopt;
  const double by_pace = kUsualPace / usual_speed(poses);
  const bool has_pace = path.has_clock && by_pace * radius < 20 * kUsualRadius;
  const double unit = has_pace ? by_pace : kUsualRadius / radius;
  const Strides strides = strides_of(poses, unit);
  if (strides.points.size() < kFewestStrides) return std::nullopt;
  std::vector<Mat3> turns;
  for (size_t i = 0; i < poses.size() && path.has_orientations; i += 1 + poses.size() / 2000)
    turns.emplace_back(poses[i].pose.linear());
  const Upright upright = find_upright(strides.points, turns, options.up);
  if (upright.heights.empty()) return std::nullopt;
  constexpr const char* kStraight =
      "The path runs so straight that its roll is a guess from the camera or the frame. --up "
      "sets it.";
  if (upright.is_guessed && !options.up && std::ranges::count(warnings, kStraight) == 0)
    warnings.emplace_back(kStraight);
  const int floor = floor_to_place(upright, options, path);

  const Mat3 turn = levelling_of(upright.up);
  Evidence evidence{
      .walk = Walk{1 / unit, has_pace, upright.log_odds, static_cast<int>(upright.heights.size())}};
  evidence.level_from_capture = Eigen::Translation3d(0, 0, -upright.heights[floor]) * turn *
                                Eigen::Scaling(unit) *
                                Eigen::Translation3d(-poses[0].pose.translation());
  for (size_t i = 0; i < strides.points.size(); ++i) {
    evidence.poses.emplace_back((turn * strides.points[i]).head<2>(), 0);
    Piece& piece = evidence.pieces.emplace_back();
    if (!strides.follows_pause[i] && upright.floor_of[i] == floor)
      piece.stride = evidence.poses[i].translation() - evidence.poses[i - 1].translation();
  }
  for (size_t i = 0; i < poses.size(); ++i) {
    const Vec3 point = evidence.level_from_capture * poses[i].pose.translation();
    const int piece = strides.of_pose[i];
    evidence.path.push_back(
        {poses[i].time, piece, {point.head<2>() - evidence.poses[piece].translation(), 0}});
    evidence.attitudes.push_back(Eigen::Translation3d(0, 0, point.z()) *
                                 Rigid3(turn * poses[i].pose.linear()));
  }
  add_sparse_points(part.points, evidence);
  return evidence;
}

}  // namespace onplan
