#include "slam/visual/wheel_bridge.h"

#include <fmt/core.h>

#include <utility>

#include "slam/visual/settling.h"

namespace onplan::visual {
namespace {

Rigid2 wheels_at(const FrameRecord& frame) { return frame.odometry.value_or(Rigid2()); }

// Whatever blinded the camera may have restarted the odometry too.
bool are_wheels_steady(std::span<const FrameRecord> frames) {
  constexpr double kFastest = 3;  // Metres or radians a second.
  const auto leaps = [](const FrameRecord& from, const FrameRecord& to) {
    const Rigid2 step = wheels_at(from).inverse() * wheels_at(to);
    return !from.odometry || !to.odometry ||
           std::max(step.translation().norm(), std::abs(step.angle())) >
               kFastest * to_seconds(to.time - from.time);
  };
  return std::ranges::adjacent_find(frames, leaps) == frames.end();
}

// From the odometry's axes to the piece's. The way that was driven tells it, since the camera may
// face anywhere.
std::optional<double> turn_from_wheels(const CameraMap& map, size_t index, int direction) {
  constexpr double kLeg = 1.5;  // Metres.
  const FrameRecord& end = map.frames[index];
  for (size_t i = index; i < map.frames.size() && map.frames[i].odometry; i += direction) {
    const FrameRecord& other = map.frames[i];
    const Vec2 driven = wheels_at(other).translation() - wheels_at(end).translation();
    if (map.piece_of(other) == map.piece_of(end) && driven.norm() > kLeg)
      return angle_of((other.pose.translation() - end.pose.translation()).head<2>()) -
             angle_of(driven);
  }
  return std::nullopt;
}

// Takes the piece of the frame `moved` to that of `kept`.
std::optional<Rigid3> motion_across(const CameraMap& map, const Rig& rig, size_t kept,
                                    size_t moved) {
  constexpr double kLargestTilt = radians(5);
  const FrameRecord& here = map.frames[kept];
  const FrameRecord& there = map.frames[moved];
  // The camera sits on the base as it did, so it has turned as the wheels have.
  const Rigid2 wheels_turn(0, 0, wheels_at(there).angle() - wheels_at(here).angle());
  const Mat3 turn =
      to_rigid3(wheels_turn).linear() * here.pose.linear() * there.pose.linear().transpose();
  const std::optional<double> axes = turn_from_wheels(map, kept, kept < moved ? -1 : 1);
  if (!axes || turn(2, 2) < std::cos(kLargestTilt)) return std::nullopt;
  const Vec2 mount = rig.base_from_camera.value_or(Rigid3::Identity()).translation().head<2>();
  const Vec2 step = Rigid2(0, 0, *axes).rotate(wheels_at(there) * mount - wheels_at(here) * mount);
  return Eigen::Translation3d(here.pose.translation() + Vec3(step.x(), step.y(), 0)) *
         to_rigid3({0, 0, angle_of(turn.col(0).head<2>())}) *
         Eigen::Translation3d(-there.pose.translation());
}

}  // namespace

void bridge_by_wheels(CameraMap& map, const Rig& rig, Warnings& warnings) {
  constexpr Nanoseconds kLongestLoss = 3 * kSecond;
  const auto piece_at = [&](size_t frame) { return map.piece_of(map.frames[frame]); };
  const auto is_in_metres = [&](size_t frame) {
    return rig.is_metric() || scale_by_wheels(map, piece_at(frame), rig.base_from_camera);
  };
  for (size_t before = 0, next = 0; next < map.frames.size(); ++next) {
    if (piece_at(next) == kNone) continue;
    const size_t last = std::exchange(before, next);
    if (piece_at(last) == kNone || piece_at(last) == piece_at(next) ||
        map.frames[next].time - map.frames[last].time > kLongestLoss ||
        !are_wheels_steady(std::span(map.frames).subspan(last, next - last + 1)) ||
        !is_in_metres(last) || !is_in_metres(next))
      continue;
    // The lower number is the larger piece, or that of a saved map.
    const auto [kept, moved] =
        piece_at(next) < piece_at(last) ? std::pair(next, last) : std::pair(last, next);
    const std::vector<int> keyframes = map.map.keyframes_of(piece_at(moved));
    const std::optional<Rigid3> motion = motion_across(map, rig, kept, moved);
    if (!motion || map.map.keyframes[keyframes[0]].is_old) continue;
    map.move(piece_at(moved), {*motion});
    for (const int each : keyframes) map.map.keyframes[each].piece = piece_at(kept);
    warnings.push_back(fmt::format("The wheels alone bridge the loss of tracking at time {:.2f}.",
                                   to_seconds(map.frames[last].time)));
  }
}

}  // namespace onplan::visual
