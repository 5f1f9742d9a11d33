#include "sim/air_cameras.h"

#include "perceive/tags.h"
#include "sim/film.h"

namespace onplan {
namespace {

// Where the line of a pixel meets a level plane, in the robot's frame.
Vec2 on_deck(const Camera& camera, const Rigid3& robot_from_camera, const Vec2& pixel, double z) {
  const Vec3 way = robot_from_camera.linear() *
                   Vec2((pixel - camera.centre).cwiseQuotient(camera.focal)).homogeneous();
  const Vec3 eye = robot_from_camera.translation();
  return (eye + (z - eye.z()) / std::min(way.z(), -1e-6) * way).head<2>();
}

}  // namespace

AirCameras::AirCameras(std::shared_ptr<const Scene> scene, const RobotTag& tag, double robot_radius)
    : scene_(std::move(scene)),
      tag_(tag),
      robot_radius_(robot_radius),
      print_(draw_tag(tag.id)),
      below_(Camera::pinhole(480, 360, 240)),  // 90 by 74 degrees.
      ahead_(Camera::pinhole(96, 68, 36.5)),   // 106 by 86, as a small time-of-flight camera has.
      grain_(size_t{2} * below_.width * below_.height) {
  Random random(1);
  for (float& value : grain_) value = static_cast<float>(random.normal(1));
  constexpr float kNoise = 2;  // Grey levels.
  for (const float value : grain_)
    speckle_.push_back(static_cast<std::int8_t>(std::lround(kNoise * value)));
}

Rigid3 AirCameras::body_from_below() {
  return Eigen::Translation3d(0, 0, -0.03) * kBaseFromOptical *
         Eigen::AngleAxisd(-kPi / 2, Vec3::UnitX());
}

Rigid3 AirCameras::body_from_ahead() {
  return Eigen::Translation3d(0.06, 0, 0) * kBaseFromOptical *
         Eigen::AngleAxisd(radians(-33), Vec3::UnitX());
}

GreyImage AirCameras::look_down(const Rigid3& pose, const Rigid3& pose_after, const Rigid2& robot,
                                bool shows_tag, Random& random) const {
  constexpr int kBlock = 12;  // Pixels that share a ray.
  const Vec3 eye = pose.translation();
  GreyImage light(below_.width, below_.height);
  for (int y = 0; y < below_.height; y += kBlock) {
    for (int x = 0; x < below_.width; x += kBlock) {
      const Echo echo = scene_->cast(eye, pose.linear() * below_.bearing(Vec2(x, y)), {});
      const auto shade =
          static_cast<std::uint8_t>(95 + 25 * echo.normal.x() + 17 * ((echo.part + 1) % 5));
      for (int row = y; row < y + kBlock; ++row) std::fill_n(&light(x, row), kBlock, shade);
    }
  }
  const Rigid3 robot_from_site = to_rigid3(robot.inverse());
  const std::array views{robot_from_site * pose, robot_from_site * pose_after};
  const Vec3 middle = views[0].inverse() * Vec3(0, 0, tag_.height);
  const Vec3 way = pose.linear() * middle.normalized();
  if (middle.z() > 0.1 && scene_->cast(eye, way, {}).range > middle.norm()) {
    const std::array taps{Vec2(0.375, 0.125), Vec2(-0.125, 0.375), Vec2(-0.375, -0.125),
                          Vec2(0.125, -0.375)};
    const Vec2 centre = below_.centre + below_.focal.cwiseProduct(middle.hnormalized());
    const double reach = 1.15 * std::max(robot_radius_, tag_.size) * below_.focal.x() / middle.z();
    const Cell low = floor_cell(centre.array() - reach).cwiseMax(0);
    const Cell high =
        floor_cell(centre.array() + reach).cwiseMin(Cell(below_.width, below_.height));
    for (int y = low.y(); y < high.y(); ++y) {
      for (int x = low.x(); x < high.x(); ++x) {
        int sum = 0;
        for (size_t i = 0; i < taps.size(); ++i) {
          const Vec2 point = on_deck(below_, views.at(i % 2), Vec2(x, y) + taps.at(i), tag_.height);
          const Cell cell = floor_cell(5 - point.reverse().array() * (8 / tag_.size));
          const int deck = point.squaredNorm() < square(robot_radius_) ? 60 : light(x, y);
          sum += shows_tag && print_.contains(cell) ? 35 + print_[cell] * 2 / 3 : deck;
        }
        light(x, y) = static_cast<std::uint8_t>(sum / 4);
      }
    }
  }
  const std::span<const std::int8_t> noise =
      std::span(speckle_).subspan(random.index(speckle_.size() / 2));
  std::transform(light.cells().begin(), light.cells().end(), noise.begin(), light.cells().begin(),
                 std::plus());
  return light;
}

Grid<float> AirCameras::look_ahead(const Rigid3& pose, const Rigid2& robot, Random& random,
                                   const std::function<void(const Vec2&)>& on_floor) const {
  constexpr double kLongest = 5;   // Metres.
  constexpr double kNoise = 0.01;  // As a share.
  const Rigid3 robot_from_camera = to_rigid3(robot.inverse()) * pose;
  const float* noise = &grain_[random.index(grain_.size() / 2)];
  Grid<float> depth(ahead_.width, ahead_.height);
  for (int y = 0; y < ahead_.height; ++y) {
    for (int x = 0; x < ahead_.width; ++x) {
      const Vec3 bearing = ahead_.bearing(Vec2(x, y));
      const Vec3 way = pose.linear() * bearing;
      double range = scene_->cast(pose.translation(), way, {}).range;
      if (on_deck(ahead_, robot_from_camera, Vec2(x, y), tag_.height).norm() < robot_radius_)
        range = std::min(range, std::abs((tag_.height - pose.translation().z()) / way.z()));
      if (range > kLongest) continue;
      depth(x, y) = static_cast<float>(range * bearing.z() * (1 + kNoise * *noise++));
      if (const Vec3 point = pose.translation() + range * way; point.z() < 0.001)
        on_floor(point.head<2>());
    }
  }
  return depth;
}

}  // namespace onplan
