#include "sim/helmet.h"

#include "sim/film.h"
#include "sim/sensors.h"

namespace onplan {
namespace {

Mat3 turn_about(const Vec3& axis, double angle) { return Eigen::AngleAxisd(angle, axis).matrix(); }

}  // namespace

Trajectory wear_helmet(std::span<const Rigid2> walk, const SimOptions& options, Random& random) {
  constexpr double kStep = 0.65;  // Metres.
  constexpr double kBounce = 0.02;
  constexpr double kSway = 0.03;
  constexpr double kWander = 0.06;  // From the best line, over a few metres.
  const Mat3 head_from_camera = kBaseFromOptical.linear();
  const double height = random.uniform(1.55, 1.9);
  const double pitch = radians(random.uniform(-5, 20));
  const Vec3 phases = normal_vector(random, 10);
  Trajectory poses;
  double way = 0;
  for (size_t i = 0; i < walk.size(); ++i) {
    way += (walk[i].translation() - walk[i - (i > 0)].translation()).norm();
    const double seconds = static_cast<double>(i) / options.scan_rate;
    const Vec2 wander =
        kWander * Vec2(std::sin(way + phases.x()), std::sin(0.8 * way + phases.y()));
    const Vec2 spot = walk[i] * Vec2(0, kSway * std::sin(kPi * way / kStep)) + wander;
    const Mat3 head =
        turn_about(Vec3::UnitZ(), walk[i].angle() + 0.4 * std::sin(0.7 * seconds + phases.z())) *
        turn_about(Vec3::UnitY(), pitch + 0.12 * std::sin(0.45 * seconds));
    poses.push_back({options.start + std::llround(seconds * kSecond),
                     Eigen::Translation3d(spot.x(), spot.y(),
                                          height + kBounce * std::sin(2 * kPi * way / kStep)) *
                         Rigid3(head * head_from_camera)});
  }
  return poses;
}

Trajectory track_by_slam(const Trajectory& truth, const SimOptions& options, Random& random) {
  constexpr double kJitter = 0.004;  // Metres.
  // At a drift of 1, in the first 100 m: 1% of scale, 0.6 degrees and 5 cm, as random walks.
  const double turn_rate = 0.001 * options.path_drift;
  const double slip_rate = 0.005 * options.path_drift;
  const Vec3 axis = normal_vector(random, 1);
  Mat3 turn =
      Eigen::Quaterniond(random.normal(1), axis.x(), axis.y(), axis.z()).normalized().matrix();
  double scale = std::exp(random.uniform(std::log(0.1), std::log(10)));
  const Mat3 hand = Vec3(random.chance(options.mirrored) ? -1 : 1, 1, 1).asDiagonal();
  Vec3 position(0, 0, 0);
  Trajectory poses;
  for (size_t i = 0; i < truth.size(); ++i) {
    const Vec3 step = truth[i].pose.translation() - truth[i - (i > 0)].pose.translation();
    const double root = std::sqrt(step.norm());
    const Vec3 error = normal_vector(random, turn_rate * root).cwiseProduct(Vec3(0.5, 0.5, 1));
    turn *= turn_about(error.normalized(), error.norm());
    scale *= std::exp(random.normal(turn_rate * root));
    position += scale * turn * (step + normal_vector(random, slip_rate * root));
    const Vec3 noisy = position + normal_vector(random, scale * kJitter);
    poses.push_back({truth[i].time, Eigen::Translation3d(hand * noisy) *
                                        Rigid3(hand * turn * truth[i].pose.linear() * hand)});
  }
  return poses;
}

}  // namespace onplan
