#include "robot/air/wingman.h"

#include "plan/doorways.h"

namespace onplan {
namespace {

constexpr double kLongestQuiet = 0.6;  // Seconds.
// By then a drone that hears nothing has come back, searched and landed.
constexpr double kLongestWait = 120;

}  // namespace

Wingman::Wingman(Driver& driver, AirLink& link, const EscortOptions& options, FlightLog& log)
    : driver_(driver), link_(link), options_(options), log_(log), grid_(options.passing_height()) {}

Rigid2 Wingman::grid_from_odometry() const {
  return is_on_plan_ ? driver_.pose() * driver_.odometry().inverse() : Rigid2();
}

Vec2 Wingman::position() const {
  return grid_from_odometry() * last_.pose.value_or(driver_.odometry()).translation();
}

Clearance Wingman::air_clearance() const {
  Raster<std::uint8_t> blocked = driver_.navigator().planned();
  mark(grid_.tall_things(), blocked);
  return clearance_of(blocked);
}

// Drawn in so far that the robot may turn on the spot, and come to a door, whenever it likes.
Vec3 Wingman::offset_now() {
  constexpr double kRoom = 0.45;  // Metres that the drone keeps from things when it is off centre.
  constexpr double kOpening = 0.02;  // Of the offset, for each scan.
  const Vec3 overhead(0, 0, options_.passing_height());
  const Vec3 aside = options_.offset - overhead;
  double room = is_on_plan_ && headroom_ ? headroom_->value_or(driver_.position(), 0) : 0;
  for (const Vec2& hit : driver_.now().hits) room = std::min(room, hit.norm());
  const double share = (room - kRoom) / (aside.head<2>().norm() + aside.z() + 1e-9);
  reach_ = std::clamp(std::min(share, reach_ + kOpening), 0.0, 1.0);
  return overhead + reach_ * aside;
}

Velocity Wingman::permit(const Velocity& wanted) {
  constexpr double kGentleGain = 0.06;   // Metres a second, for each scan.
  constexpr double kFarthestLag = 0.35;  // Metres off its station, at which the robot waits for it.
  const double share = is_on_station() && !holds_robot()
                           ? std::clamp(2 * (1 - last_.station_error / kFarthestLag), 0.0, 1.0)
                           : 0;
  permitted_ = {std::min(share * wanted.forward, permitted_.forward + kGentleGain),
                share * wanted.turn};
  Beacon beacon{driver_.now().time, driver_.odometry(), permitted_, offset_now(), errand_,
                calls_down_};
  if (!is_on_plan_) beacon.errand.clear();
  for (Vec2& point : beacon.errand) point = grid_from_odometry().inverse() * point;
  link_.tell(beacon);
  return permitted_;
}

bool Wingman::holds_robot() const {
  if (to_seconds(driver_.now().time - heard_) > kLongestQuiet) return !calls_down_;
  return !calls_down_ && !is_on_station() &&
         (last_.state != FlightState::kScouting || errand_.empty());
}

void Wingman::change_frame() {
  is_on_plan_ = !is_on_plan_;
  grid_ = AirGrid(options_.passing_height());
  for (const AirReport& report : recent_) fuse(report);
  if (!is_on_plan_) return;
  Raster<std::uint8_t> blocked = driver_.navigator().planned();
  for (const Doorway& doorway : doorways_of(driver_.storey())) {
    if (options_.offset.z() > kUnderLintels) paint<std::uint8_t>({doorway.gap.ring()}, 1, blocked);
  }
  headroom_ = clearance_of(blocked);
}

void Wingman::fuse(const AirReport& report) {
  if (!report.view || !report.pose) return;
  const Rigid2 grid_from_drone = grid_from_odometry() * *report.pose;
  grid_.add(*report.view, grid_from_drone, report.time);
  if (!is_on_plan_) return;
  for (const Eigen::Vector3f& point : report.view->points) {
    if (point.head<2>().norm() < Coverage::kCloseView && point.z() < options_.passing_height())
      driver_.coverage().add(grid_from_drone * Vec2(point.head<2>().cast<double>()));
  }
}

void Wingman::take_in(AirReport report) {
  constexpr size_t kRecentViews = 30;
  heard_ = driver_.now().time;
  if (log_.changes.empty() || log_.changes.back().second != report.state)
    log_.changes.emplace_back(report.time, report.state);
  fuse(report);
  if (report.view && report.pose) {
    const Rigid2 base_from_drone = driver_.odometry().inverse() * *report.pose;
    log_.scans.push_back(
        {report.view->scan, report.own_odometry, base_from_drone,
         report.state == FlightState::kScouting || report.state == FlightState::kReturning});
    if (is_on_plan_) {
      Rigid3 pose = to_rigid3(driver_.pose() * base_from_drone);
      pose.translation().z() = driver_.storey().elevation + report.height;
      log_.path.push_back({report.time, pose});
    }
    recent_.push_back(report);
    if (recent_.size() > kRecentViews) recent_.pop_front();
  }
  last_ = std::move(report);
}

void Wingman::keep_up(const Sensing& sensing) {
  constexpr Nanoseconds kDriftsAfter = 20 * kSecond;
  const Nanoseconds now = sensing.scan.time;
  if (heard_ == 0) heard_ = now;
  if (driver_.now().belief.is_located() != is_on_plan_) change_frame();
  const size_t views = log_.scans.size();
  for (AirReport& report : link_.hear()) take_in(std::move(report));
  if (log_.scans.size() > views) {
    const Rigid2 grid_from_base = grid_from_odometry() * driver_.odometry();
    for (const SurfacePoint& point : driver_.look().surface) {
      if (point.position.norm() < AirGrid::kReach)
        grid_.add_laser_hit(grid_from_base * point.position, now);
    }
    if (!is_on_plan_) grid_.forget_before(now - kDriftsAfter);
    driver_.avoid(grid_.low_things());
  }
  if (last_.pose)
    driver_.crew().drone = {driver_.odometry().inverse() * *last_.pose, last_.height, last_.state};
  check_drone();
}

// A drone on the floor is below the laser, and low things have lost their lookout, so all ends.
void Wingman::check_drone() const {
  if (calls_down_) return;
  if (to_seconds(driver_.now().time - heard_) > kLongestWait)
    throw MissionFailure(log_.changes.empty() ? "the drone never answered"
                                              : "the link to the drone was lost");
  if (last_.state == FlightState::kLanded)
    throw MissionFailure(
        std::string("the drone has landed, as it had lost ").append(last_.trouble));
}

void Wingman::call_down() {
  constexpr double kTouchDown = 3;  // Seconds.
  calls_down_ = true;
  errand_.clear();
  driver_.stand(kLongestWait, [&] {
    return last_.state == FlightState::kLanded ||
           to_seconds(driver_.now().time - heard_) > kLongestWait;
  });
  driver_.stand(kTouchDown);
}

}  // namespace onplan
