#include "robot/air/sights.h"

#include "core/quantile.h"

namespace onplan {
namespace {

// In the robot's frame, in the order of `Tag::corners`.
Polyline corners_of(const RobotTag& tag) {
  const double half = tag.size / 2;
  return {{-half, half}, {-half, -half}, {half, -half}, {half, half}};
}

std::optional<Tag> find_within(const Box2& window, const GreyImage& image, int id,
                               TagFinder& finder) {
  constexpr int kSmallest = 16;  // Pixels.
  const Cell low = floor_cell(window.min()).cwiseMax(0);
  const Cell size = floor_cell(window.max()).cwiseMin(Cell(image.width(), image.height())) - low;
  if (size.minCoeff() < kSmallest) return std::nullopt;
  GreyImage part(size.x(), size.y());
  for (int y = 0; y < size.y(); ++y)
    std::copy_n(&image(low.x(), low.y() + y), size.x(), &part(0, y));
  for (Tag& tag : finder.find(part)) {
    for (Vec2& corner : tag.corners) corner += low.cast<double>();
    if (tag.id == id) return tag;
  }
  return std::nullopt;
}

std::optional<Tag> find_robot_tag(const TagPicture& picture, const RobotTag& tag,
                                  const TagFix& expected, bool looks_everywhere,
                                  TagFinder& finder) {
  constexpr double kLeeway = 2;  // Times the tag's size.
  Box2 window;
  for (const Vec2& corner : corners_of(tag)) {
    const Vec2 point = expected.pose * Vec2(kLeeway * corner);
    if (const auto pixel =
            picture.camera.project(picture.odometry_from_camera.inverse() *
                                   Vec3(point.x(), point.y(), expected.floor + tag.height)))
      window.extend(*pixel);
  }
  if (!window.isEmpty()) {
    if (auto found = find_within(window, picture.image, tag.id, finder)) return found;
  }
  if (!looks_everywhere) return std::nullopt;
  return find_within({Vec2(0, 0), Vec2(picture.image.width(), picture.image.height())},
                     picture.image, tag.id, finder);
}

RangeScan level_scan(std::span<const Eigen::Vector3f> points, double height) {
  constexpr double kBand = 0.15;  // Metres above and below.
  constexpr int kBeams = 81;
  RangeScan scan{.first_angle = radians(-60),
                 .angle_step = radians(120) / (kBeams - 1),
                 .min_range = 0.1F,
                 .max_range = 6};
  std::vector<std::vector<double>> ranges(kBeams);
  for (const Eigen::Vector3f& point : points) {
    if (std::abs(point.z() - height) > kBand) continue;
    const Vec2 level = point.head<2>().cast<double>();
    const auto beam = std::lround((angle_of(level) - scan.first_angle) / scan.angle_step);
    if (beam >= 0 && beam < kBeams) ranges[beam].push_back(level.norm());
  }
  for (std::vector<double>& own : ranges)
    scan.ranges.push_back(own.empty() ? INFINITY : static_cast<float>(median_of(std::move(own))));
  return scan;
}

}  // namespace

std::optional<TagFix> fix_on_tag(const TagPicture& picture, const RobotTag& tag,
                                 const TagFix& expected, bool looks_everywhere, TagFinder& finder) {
  constexpr double kMostWarp = 0.08;  // Of its size. A tag on a wall, or in a hand, has more.
  const std::optional<Tag> found = find_robot_tag(picture, tag, expected, looks_everywhere, finder);
  if (!found) return std::nullopt;
  const Polyline corners = corners_of(tag);
  Polyline below;  // On the plane a metre below the camera.
  for (const Vec2& pixel : found->corners) {
    const Vec3 way = picture.odometry_from_camera.linear() * picture.camera.bearing(pixel);
    if (way.z() > -0.1) return std::nullopt;
    below.emplace_back(way.head<2>() / -way.z());
  }
  const Similarity2 fit = fit_similarity(corners, below, true);
  for (size_t i = 0; i < corners.size(); ++i) {
    if ((fit * corners[i] - below[i]).norm() > kMostWarp * tag.size * fit.scale)
      return std::nullopt;
  }
  const Vec3 eye = picture.odometry_from_camera.translation();
  return TagFix{{eye.head<2>() + fit.rigid.translation() / fit.scale, fit.rigid.angle()},
                eye.z() - 1 / fit.scale - tag.height};
}

AirView air_view_of(const DepthPicture& picture, const Rigid3& drone, const Vec2& robot,
                    double robot_radius, double& floor) {
  constexpr int kColumns = 120;       // More add time and no cells.
  constexpr double kRobotRim = 0.15;  // Metres.
  constexpr double kNearFloor = 0.08;
  constexpr size_t kFewestOnFloor = 200;
  const Rigid3 level_from_odometry = to_rigid3(to_rigid2(drone).inverse());
  const int step = (picture.depth.width() + kColumns - 1) / kColumns;
  AirView view;
  std::vector<double> lows;
  for (int y = step / 2; y < picture.depth.height(); y += step) {
    for (int x = step / 2; x < picture.depth.width(); x += step) {
      const std::optional<Vec3> point = picture.point_at(x, y);
      if (!point || (point->head<2>() - robot).norm() < robot_radius + kRobotRim) continue;
      view.points.emplace_back((level_from_odometry * *point).cast<float>());
      if (std::abs(point->z() - floor) < kNearFloor) lows.push_back(point->z());
    }
  }
  if (lows.size() > kFewestOnFloor) floor = median_of(std::move(lows));
  for (Eigen::Vector3f& point : view.points) point.z() -= static_cast<float>(floor);
  view.scan = level_scan(view.points, drone.translation().z() - floor);
  return view;
}

}  // namespace onplan
