#include "capture/path/camera_path.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/file_kind.h"
#include "onplan/error.h"

namespace onplan {
namespace {

double step_between(const TimedPose& a, const TimedPose& b) {
  return (b.pose.translation() - a.pose.translation()).norm();
}

// Single poses far from both of their neighbours, which lie together.
size_t drop_glitches(Trajectory& poses) {
  const double leap = usual_speed(poses);
  Trajectory kept;
  for (size_t i = 0; i < poses.size(); ++i) {
    const bool is_glitch = !kept.empty() && i + 1 < poses.size() &&
                           poses[i + 1].time - kept.back().time < kSecond &&
                           step_between(kept.back(), poses[i]) > 2 * leap &&
                           step_between(kept.back(), poses[i + 1]) < leap;
    if (!is_glitch) kept.push_back(poses[i]);
  }
  const size_t count = std::exchange(poses, std::move(kept)).size();
  return count - poses.size();
}

// A system that loses track starts again at its origin, or at least somewhere else.
std::vector<PathPart> split_at_restarts(const Trajectory& poses) {
  const double speed = usual_speed(poses);
  const Nanoseconds pause = longest_usual_pause(poses);
  const auto restarts = [&](const TimedPose& before, const TimedPose& now) {
    const Nanoseconds interval = now.time - before.time;
    const double step = step_between(before, now);
    const bool is_at_origin = now.pose.translation().norm() < 0.02 * speed;
    return step > speed * (3 + 4 * to_seconds(interval)) ||
           (is_at_origin &&
            step > speed * (interval > pause ? 0.1 : 0.5 + 2 * to_seconds(interval)));
  };
  std::vector<PathPart> parts(1);
  for (size_t i = 0; i < poses.size(); ++i) {
    if (i > 0 && restarts(poses[i - 1], poses[i])) parts.emplace_back();
    parts.back().poses.push_back(poses[i]);
  }
  return parts;
}

}  // namespace

double usual_speed(const Trajectory& poses) {
  std::vector<std::pair<double, double>> legs;  // Speed and length.
  double total = 0;
  for (size_t from = 0, to = 0; to < poses.size(); ++to) {
    const double seconds = to_seconds(poses[to].time - poses[from].time);
    if (seconds < 1) continue;
    // By its root, a pause counts for little, and so does one leap.
    const double length = step_between(poses[from], poses[to]);
    total += legs.emplace_back(length / seconds, std::sqrt(length)).second;
    from = to;
  }
  std::ranges::sort(legs);
  double passed = 0;
  for (const auto& [speed, weight] : legs) {
    if ((passed += weight) > total / 2) return speed;
  }
  return 0;
}

Nanoseconds longest_usual_pause(const Trajectory& poses) {
  std::vector<Nanoseconds> intervals{0};
  for (size_t i = 1; i < poses.size(); ++i) intervals.push_back(poses[i].time - poses[i - 1].time);
  std::ranges::sort(intervals);
  return std::max(2 * kSecond, 10 * intervals[intervals.size() / 2]);
}

CameraPath read_camera_path(const std::filesystem::path& file, Warnings& warnings) {
  const FileKind kind = identify(file);
  CameraPath path = kind == FileKind::kColmap      ? read_colmap(file)
                    : kind == FileKind::kStellaMap ? read_stella_map(file)
                                                   : read_path_table(file, warnings);
  std::vector<PathPart> parts;
  for (PathPart& part : path.parts) {
    std::ranges::stable_sort(part.poses, {}, &TimedPose::time);
    if (kind == FileKind::kPathTable) {
      if (const size_t count = drop_glitches(part.poses); count > 0)
        warnings.push_back(
            fmt::format("{} single poses leap off the path, and are left out.", count));
      std::ranges::move(split_at_restarts(part.poses), std::back_inserter(parts));
    } else if (!part.poses.empty()) {
      parts.push_back(std::move(part));
    }
  }
  if (parts.empty() || parts.front().poses.empty())
    throw InputError(file, "", "there are no poses",
                     "Save the path again once the system has tracked");
  path.parts = std::move(parts);
  return path;
}

}  // namespace onplan
