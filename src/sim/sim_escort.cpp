#include "sim/sim_escort.h"

#include <utility>

#include "core/motion.h"
#include "sim/sensors.h"

namespace onplan {
namespace {

constexpr std::uint64_t kEscortStream = 9ULL << 32;
// The keeper's cycle. What it senses is one cycle old, and what it commands acts a cycle later.
constexpr Nanoseconds kCycle = kSecond / 20;
constexpr Nanoseconds kLinkDelay = kSecond / 10;
constexpr double kLostMessages = 0.03;
constexpr double kHalfHeight = 0.05;  // Metres, of the drone.

}  // namespace

SimEscort::SimEscort(std::shared_ptr<const Scene> scene, const Raster<Ground>& ground,
                     const EscortOptions& escort, const SimOptions& options, const Rigid2& robot,
                     std::vector<Outage> outages)
    : scene_(std::move(scene)),
      escort_(escort),
      options_(options),
      outages_(std::move(outages)),
      random_(options.seed + kEscortStream),
      cameras_(scene_, escort.tag, options.robot_radius),
      keeper_(escort, options.robot_radius),
      now_(options.start),
      robot_(robot),
      position_(to_rigid3(robot) * Vec3(0, 0, escort.tag.height + kHalfHeight)),
      draught_(to_rigid3({0, 0, random_.uniform(-kPi, kPi)}) * Vec3(options.wind, 0, 0)),
      heading_(random_.uniform(-kPi, kPi)),
      heading_error_(random_.uniform(-kPi, kPi)),
      heading_drift_(random_.normal(radians(0.02))),
      scale_(1 + random_.normal(0.01)),
      seen_(Raster<std::uint8_t>::covering(
          Box2(ground.frame.to_world({0, 0}))
              .extend(ground.frame.to_world(Vec2(ground.grid.width(), ground.grid.height()))),
          0.1, 0)) {}

bool SimEscort::is_out(Outage::Kind kind) const {
  const double time = to_seconds(now_ - options_.start);
  return std::ranges::any_of(outages_, [&](const Outage& outage) {
    return outage.kind == kind && time >= outage.start && time < outage.start + outage.seconds;
  });
}

void SimEscort::tell(const Beacon& beacon) {
  if (!is_out(Outage::kLink) && !random_.chance(kLostMessages)) beacons_.push_back(beacon);
}

std::vector<AirReport> SimEscort::hear() {
  std::vector<AirReport> come;
  for (; !reports_.empty() && reports_.front().first <= now_; reports_.pop_front())
    come.push_back(std::move(reports_.front().second));
  return come;
}

Rigid3 SimEscort::true_pose() const {
  constexpr double kGravity = 9.81;
  return Eigen::Translation3d(position_) *
         Eigen::Quaterniond::FromTwoVectors(Vec3::UnitZ(), thrust_ + kGravity * Vec3::UnitZ()) *
         Eigen::AngleAxisd(heading_, Vec3::UnitZ());
}

// A point mass under an autopilot that holds a velocity by tilting, which takes time.
void SimEscort::fly(double seconds) {
  constexpr double kGain = 3.5;  // For each second, as are the next two.
  constexpr double kTrimGain = 1;
  constexpr double kDrag = 0.35;
  constexpr double kMostThrust = 4;  // Metres a second, each second.
  constexpr double kTiltLag = 0.1;   // Seconds.
  constexpr double kGustLength = 2;
  const AirCommand command = commands_.size() > 1 ? commands_.front() : AirCommand();
  const Eigen::AngleAxisd odometry_from_site(heading_error_, Vec3::UnitZ());
  const Vec3 wanted = command.touches_down ? Vec3(0, 0, -0.4)
                                           : Vec3(odometry_from_site.inverse() * command.velocity);
  const Vec3 error = wanted - scale_ * velocity_ - normal_vector(random_, 0.02);
  trim_ += kGain * kTrimGain * seconds * error;
  const Vec3 asked = (kGain * error + trim_).cwiseMax(-kMostThrust).cwiseMin(kMostThrust);
  thrust_ += seconds / kTiltLag * (asked - thrust_);
  gust_ += normal_vector(random_, options_.wind * std::sqrt(2 * seconds / kGustLength))
               .cwiseProduct(Vec3(1, 1, 0.4)) -
           seconds / kGustLength * gust_;
  velocity_ += seconds * (thrust_ + kDrag * (draught_ + gust_ - velocity_));
  turn_ += seconds / kTiltLag * (command.turn - turn_);
  const Vec3 step = seconds * velocity_;
  position_ += step;
  heading_ += seconds * turn_;
  heading_error_ += heading_drift_ * seconds + random_.normal(radians(0.05) * std::sqrt(seconds));
  odometry_ +=
      odometry_from_site * (scale_ * step) + normal_vector(random_, 0.004 * std::sqrt(seconds));
  score_.metres += step.norm();
  const double below = scene_->cast(position_, -Vec3::UnitZ(), {}).range;
  const bool is_on_robot =
      (position_.head<2>() - robot_.translation()).norm() < options_.robot_radius &&
      position_.z() < escort_.tag.height + kHalfHeight;
  score_.is_down = command.touches_down && (below < kHalfHeight || is_on_robot);
}

AirSensing SimEscort::sense() {
  constexpr double kTiltError = radians(0.2);
  constexpr double kExposure = 0.005;  // Seconds.
  const Rigid3 pose = true_pose();
  const Rigid3 told = Eigen::Translation3d(odometry_) *
                      Eigen::AngleAxisd(heading_error_, Vec3::UnitZ()) *
                      Rigid3(rotation_of(normal_vector(random_, kTiltError)) * pose.linear());
  AirSensing sensing{now_, told};
  if (cycles_ % 4 == 0) {
    const Rigid3 after = Eigen::Translation3d(kExposure * velocity_) * pose *
                         Eigen::AngleAxisd(kExposure * turn_, Vec3::UnitZ());
    const Rigid3 mount = AirCameras::body_from_below();
    sensing.below = {
        cameras_.look_down(pose * mount, after * mount, robot_, !is_out(Outage::kTag), random_),
        cameras_.below(), told * mount, now_};
  }
  if (cycles_ % 8 == 2) {
    constexpr double kInView = 4;  // Metres, as for the robot's laser.
    const auto note = [&](const Vec2& point) {
      const Cell cell = seen_.frame.cell_at(point);
      if ((point - position_.head<2>()).norm() < kInView && seen_.grid.contains(cell))
        seen_.grid[cell] = 1;
    };
    const Rigid3 mount = AirCameras::body_from_ahead();
    sensing.ahead = {cameras_.look_ahead(pose * mount, robot_, random_, note), cameras_.ahead(),
                     told * mount};
  }
  return sensing;
}

// The floor under its feet, and the middle of the robot's deck, are for standing on.
void SimEscort::check_contact() {
  constexpr int kFeelers = 16;
  bool touches = scene_->cast(position_, Vec3::UnitZ(), {}).range < kHalfHeight;
  for (int i = 0; i < kFeelers; ++i) {
    const Vec3 way = to_rigid3({0, 0, 2 * kPi * i / kFeelers}) * Vec3::UnitX();
    const Echo below = scene_->cast(position_ + kDroneRadius * way, -Vec3::UnitZ(), {});
    touches |= scene_->cast(position_, way, {}).range < kDroneRadius ||
               (below.range < kHalfHeight && (below.part != Echo::kNoPart || !score_.is_down));
  }
  const double apart = (position_.head<2>() - robot_.translation()).norm();
  touches |= position_.z() < escort_.tag.height + kHalfHeight &&
             apart < options_.robot_radius + kDroneRadius &&
             apart > options_.robot_radius - kDroneRadius / 2;
  score_.collisions += touches && !is_touching_;
  is_touching_ = touches;
}

void SimEscort::advance(Nanoseconds time, const Rigid2& robot) {
  constexpr int kSubsteps = 5;
  const auto [start, from] = std::pair(now_, robot_);
  while (now_ + kCycle <= time) {
    now_ += kCycle;
    robot_ = interpolate(from, robot, to_seconds(now_ - start) / to_seconds(time - start));
    for (int i = 0; i < kSubsteps && !score_.is_down; ++i) fly(to_seconds(kCycle) / kSubsteps);
    check_contact();
    for (; !beacons_.empty() && beacons_.front().time + kLinkDelay <= now_; beacons_.pop_front())
      beacon_ = std::move(beacons_.front());
    sensed_.push_back(sense());
    ++cycles_;
    if (sensed_.size() < 2) continue;
    auto [command, report] = keeper_.update(sensed_.front(), beacon_);
    sensed_.pop_front();
    commands_.push_back(command);
    if (commands_.size() > 2) commands_.pop_front();
    state_ = report.state;
    if (!is_out(Outage::kLink) && !random_.chance(kLostMessages))
      reports_.emplace_back(now_ + kLinkDelay, std::move(report));
  }
  if (state_ == FlightState::kFollowing) {
    score_.station_squares += (position_ - to_rigid3(robot) * escort_.offset).squaredNorm();
    ++score_.station_samples;
  }
  score_.path.push_back({time, true_pose()});
}

}  // namespace onplan
