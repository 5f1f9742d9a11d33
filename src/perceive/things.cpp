#include "perceive/things.h"

#include "core/quantile.h"

namespace onplan {
namespace {

using PointGrid = Grid<std::optional<Vec3>>;

// The floor shows the camera's tilt and height better than the arm's joints do.
void level_on_floor(PointGrid& points, const Vec3& eye) {
  constexpr double kFewest = 500;
  for (const double slack : {0.04, 0.015, 0.008}) {
    Mat3 normal = Mat3::Zero();
    Vec3 pull(0, 0, 0);
    for (const std::optional<Vec3>& point : points.cells()) {
      if (!point || std::abs(point->z()) > slack) continue;
      const Vec3 row = (*point - eye).head<2>().homogeneous();
      normal += row * row.transpose();
      pull += point->z() * row;
    }
    if (normal(2, 2) < kFewest) return;
    const Vec3 plane = normal.inverse() * pull;
    const Mat3 turn =
        Eigen::Quaterniond::FromTwoVectors(Vec3(-plane.x(), -plane.y(), 1), Vec3::UnitZ()).matrix();
    for (std::optional<Vec3>& point : points.cells()) {
      if (point) point = eye + turn * (*point - eye) - plane.z() * Vec3::UnitZ();
    }
  }
}

struct Lump {
  std::vector<Vec3> points;
  bool is_whole = true;
};

// Takes out of `raised` all that hangs together with the seed.
Lump take_lump(const Cell& seed, const Vec3& eye, PointGrid& raised) {
  Lump lump;
  std::vector<std::pair<Cell, Vec3>> open{{seed, raised[seed].value_or(eye)}};
  raised[seed].reset();
  while (!open.empty()) {
    const auto [cell, point] = open.back();
    open.pop_back();
    lump.points.push_back(point);
    const double reach = 0.015 + 0.012 * (point - eye).squaredNorm();
    for (int i = 0; i < 9; ++i) {
      const Cell next = cell + Cell(i % 3 - 1, i / 3 - 1);
      lump.is_whole &= raised.contains(next);
      const std::optional<Vec3> other = raised.value_or(next, std::nullopt);
      if (!other || (*other - point).head<2>().norm() > reach) continue;
      open.emplace_back(next, *other);
      raised[next].reset();
    }
  }
  return lump;
}

// By the axes of the smallest rectangle round the points, and by their extents along those.
Rectangle footprint_of(std::span<const Vec3> points) {
  constexpr double kStray = 0.002;  // The share at each side that is left out.
  Polyline level;
  for (const Vec3& point : points) level.emplace_back(point.head<2>());
  const Rigid2 axes = rectangle_round(level).pose;
  std::array<std::vector<double>, 2> along;
  for (const Vec2& point : level) {
    const Vec2 own = axes.inverse() * point;
    for (const int i : {0, 1}) along.at(i).push_back(own[i]);
  }
  const Box2 box(Vec2(quantile_of(along[0], kStray), quantile_of(along[1], kStray)),
                 Vec2(quantile_of(along[0], 1 - kStray), quantile_of(along[1], 1 - kStray)));
  return {axes * Rigid2(box.center(), 0), box.sizes()};
}

// The mean distance of the points from its surface, if it were a box and if it were a pipe.
std::pair<double, double> misfits_of(std::span<const Vec3> points, const Thing& thing) {
  const Vec3 half = Vec3(thing.footprint.size.x(), thing.footprint.size.y(), thing.height) / 2;
  const Rigid3 own_from_frame = to_rigid3(thing.footprint.pose.inverse());
  double box = 0;
  double pipe = 0;
  for (const Vec3& point : points) {
    const Vec3 own = own_from_frame * point - half.z() * Vec3::UnitZ();
    box += std::abs((own.cwiseAbs() - half).maxCoeff());
    pipe += std::abs(std::max(own.tail<2>().norm() - half.z(), std::abs(own.x()) - half.x()));
  }
  return {box / static_cast<double>(points.size()), pipe / static_cast<double>(points.size())};
}

// The lengths admit the usual bricks of Europe and America, on their bed or on their edge.
ThingKind kind_of(std::span<const Vec3> points, const Thing& thing) {
  constexpr double kMostMisfit = 0.003;  // Metres.
  constexpr double kThickest = 0.125;
  const Vec2& size = thing.footprint.size;
  const auto [box, pipe] = misfits_of(points, thing);
  if (!thing.is_whole || std::min(box, pipe) > kMostMisfit ||
      std::max(size.y(), thing.height) > kThickest)
    return ThingKind::kOther;
  if (pipe < box) return size.x() > 3 * thing.height ? ThingKind::kPipe : ThingKind::kOther;
  if (size.x() > 0.31) return ThingKind::kTimber;
  return size.x() > 0.18 && std::max(size.y(), thing.height) > 0.08 ? ThingKind::kBrick
                                                                    : ThingKind::kOther;
}

}  // namespace

std::string_view name_of(ThingKind kind) {
  return std::array{"brick", "timber", "pipe", "other"}.at(static_cast<size_t>(kind));
}

std::vector<Thing> find_things(const DepthPicture& picture, double robot_radius) {
  constexpr double kFarthest = 3.2;  // Metres.
  constexpr size_t kFewestPoints = 12;
  const Vec3 eye = picture.frame_from_camera.translation();
  PointGrid points(picture.depth.width(), picture.depth.height());
  for (int y = 0; y < points.height(); ++y) {
    for (int x = 0; x < points.width(); ++x) {
      const std::optional<Vec3> point = picture.point_at(x, y);
      if (point && point->head<2>().norm() > robot_radius && (*point - eye).norm() < kFarthest)
        points(x, y) = point;
    }
  }
  level_on_floor(points, eye);
  for (std::optional<Vec3>& point : points.cells()) {
    if (point && point->z() < 0.012 + 0.002 * (*point - eye).squaredNorm()) point.reset();
  }
  std::vector<Thing> things;
  for (int y = 0; y < points.height(); ++y) {
    for (int x = 0; x < points.width(); ++x) {
      if (!points(x, y)) continue;
      const Lump lump = take_lump({x, y}, eye, points);
      if (lump.points.size() < kFewestPoints) continue;
      std::vector<double> heights;
      for (const Vec3& point : lump.points) heights.push_back(point.z());
      Thing& thing = things.emplace_back(Thing{ThingKind::kOther, footprint_of(lump.points),
                                               quantile_of(heights, 0.9), lump.is_whole});
      thing.kind = kind_of(lump.points, thing);
    }
  }
  return things;
}

}  // namespace onplan
