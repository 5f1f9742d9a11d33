#include "slam/lidar/scan_surface.h"

#include <optional>

namespace onplan {
namespace {

struct Line {
  Vec2 normal;
  double scatter = 0;  // The root mean square distance of the points from it.
};

Line fit_line(std::span<const Vec2> points) {
  const auto count = static_cast<double>(points.size());
  Vec2 mean(0, 0);
  for (const Vec2& point : points) mean += point / count;
  Eigen::Matrix2d moments = Eigen::Matrix2d::Zero();
  for (const Vec2& point : points) moments += (point - mean) * (point - mean).transpose() / count;
  const double half_gap = (moments(0, 0) - moments(1, 1)) / 2;
  const double spread = std::sqrt(square(half_gap) + square(moments(0, 1)));
  const Vec2 along = half_gap > 0 ? Vec2(spread + half_gap, moments(0, 1))
                                  : Vec2(moments(0, 1), spread - half_gap);
  return {left_of(along).normalized(), std::sqrt(std::max(moments.trace() / 2 - spread, 0.0))};
}

// Hits on a wall seen at a grazing angle lie far apart, and are a line all the same.
bool may_be_neighbours(const Vec2& a, const Vec2& b, const Vec2& origin) {
  return (a - b).squaredNorm() < square(0.15) + square(0.2) * (a - origin).squaredNorm();
}

std::optional<Vec2> normal_at(const Sweep& sweep, size_t index) {
  constexpr double kHalfLength = 0.15;
  constexpr double kMostScatter = 0.02;
  const std::span<const Vec2> hits = sweep.hits;
  const auto reach = [&](int step, double length, size_t least) {
    size_t end = index;
    for (size_t taken = 0; end + step < hits.size(); end += step, ++taken) {
      if (taken >= least && (hits[end + step] - hits[index]).norm() > length) break;
      if (!may_be_neighbours(hits[end], hits[end + step], sweep.origin)) break;
    }
    return end;
  };
  const auto line_through = [&](size_t first, size_t last) -> std::optional<Line> {
    if (last - first < 2 || (hits[last] - hits[first]).norm() < kHalfLength / 2)
      return std::nullopt;
    const Line line = fit_line(hits.subspan(first, last - first + 1));
    const double length = (hits[last] - hits[first]).norm();
    if (line.scatter > std::min(kMostScatter, length / 10) || line.normal.isZero())
      return std::nullopt;
    return line;
  };
  const size_t first = reach(-1, kHalfLength, 1);
  const size_t last = reach(1, kHalfLength, 1);
  if (const auto line = line_through(first, last)) return line->normal;
  // At a corner, or at the end of a wall, the line runs to one side only.
  const auto before = line_through(reach(-1, 1.5 * kHalfLength, 2), index);
  const auto after = line_through(index, reach(1, 1.5 * kHalfLength, 2));
  if (before && (!after || before->scatter < after->scatter)) return before->normal;
  if (after) return after->normal;
  return std::nullopt;
}

}  // namespace

std::vector<Sweep> thin_sweeps(std::span<const Sweep> sweeps, const LidarOptions& options) {
  std::vector<Sweep> thinned;
  for (const auto& [origin, hits] : sweeps) {
    Sweep& kept = thinned.emplace_back(Sweep{origin});
    for (size_t first = 0, end = 0; first < hits.size(); first = end) {
      Vec2 sum(0, 0);
      while (end < hits.size() && (hits[end] - hits[first]).norm() < options.scan_spacing) {
        sum += hits[end++];
      }
      const Vec2 mean = sum / (end - first);
      if ((mean - origin).norm() < options.longest_range) kept.hits.push_back(mean);
    }
  }
  return thinned;
}

Surface surface_of(std::span<const Sweep> sweeps) {
  // A line along the beam is an edge's trail of mixed returns, or two things one behind the other.
  constexpr double kSineOfFlattestView = 0.05;
  Surface surface;
  for (const Sweep& sweep : sweeps) {
    for (size_t i = 0; i < sweep.hits.size(); ++i) {
      const Vec2 to_laser = (sweep.origin - sweep.hits[i]).normalized();
      const Vec2 normal = normal_at(sweep, i).value_or(Vec2(0, 0));
      const double facing = normal.dot(to_laser);
      const bool flat = std::abs(facing) > kSineOfFlattestView;
      surface.push_back(
          {sweep.hits[i], flat ? std::copysign(1.0, facing) * normal : to_laser, flat});
    }
  }
  return surface;
}

}  // namespace onplan
