#include "robot/air/station_keeper.h"

#include "core/morphology.h"
#include "robot/routes.h"

namespace onplan {
namespace {

constexpr double kAirSpeed = 0.6;                  // Metres a second, away from its station.
constexpr double kAirTurn = 1.2;                   // Radians a second.
constexpr double kThere = 0.15;                    // Metres.
constexpr double kLookRound = 2 * kPi / kAirTurn;  // Seconds.

Vec2 at_most(const Vec2& vector, double length) {
  return vector * std::min(1.0, length / std::max(vector.norm(), 1e-9));
}

// The point a little further on than the nearest.
Vec2 carrot_on(const Polyline& route, const Vec2& position) {
  constexpr double kSpacing = 0.05;  // Metres.
  constexpr std::ptrdiff_t kAhead = 8;
  Polyline points;
  for (size_t i = 1; i < route.size(); ++i)
    std::ranges::copy(Segment{route[i - 1], route[i]}.samples(kSpacing),
                      std::back_inserter(points));
  points.push_back(route.back());
  const auto nearest = std::ranges::min_element(
      points, {}, [&](const Vec2& point) { return (point - position).squaredNorm(); });
  return nearest[std::min(kAhead, points.end() - nearest - 1)];
}

}  // namespace

std::string_view name_of(FlightState state) {
  constexpr std::array kNames{"taking_off", "following", "scouting", "returning",
                              "hovering",   "searching", "landing",  "landed"};
  return kNames.at(static_cast<size_t>(state));
}

StationKeeper::StationKeeper(const EscortOptions& options, double robot_radius)
    : options_(options), robot_radius_(robot_radius), grid_(options.passing_height()) {}

std::pair<AirCommand, AirReport> StationKeeper::update(const AirSensing& sensing,
                                                       const std::optional<Beacon>& beacon) {
  constexpr double kLongestSilence = 0.6;  // Seconds.
  now_ = sensing.time;
  pose_ = to_rigid2(sensing.pose);
  if (beacon) beacon_ = *beacon;
  has_link_ = beacon && std::abs(to_seconds(now_ - beacon->time)) < kLongestSilence;
  if (!floor_) {
    floor_ = sensing.pose.translation().z() - options_.tag.height;
    air_from_ground_ = pose_ * beacon_.pose.inverse();
    begin(FlightState::kTakingOff);
  }
  double& floor = *floor_;
  AirReport report{.time = now_, .own_odometry = pose_};
  if (sensing.below) take_in(*sensing.below, floor);
  if (sensing.ahead) depths_seen_ = now_;
  if (sensing.ahead && knows_robot_) report.view = take_in(*sensing.ahead, sensing.pose, floor);
  height_ = sensing.pose.translation().z() - floor;
  if (const FlightState next = next_state(); next != state_) begin(next);
  AirCommand wanted = command();
  wanted.velocity.head<2>() = kept_off_things(wanted.velocity.head<2>());
  report.state = state_;
  report.trouble = trouble_;
  report.height = height_;
  report.station_error = (station_at(now_).head<2>() - pose_.translation()).norm();
  if (knows_robot_) report.pose = air_from_ground_.inverse() * pose_;
  return {wanted, std::move(report)};
}

// Both odometries are smooth and drift, and the tag is noisy and does not.
void StationKeeper::take_in(const TagPicture& picture, double& floor) {
  constexpr double kGain = 0.5;
  // On an errand the tag is out of sight, and once it lands the tag no longer matters.
  const bool is_missed =
      crumbs_.empty() && state_ != FlightState::kLanding && state_ != FlightState::kLanded;
  const Rigid2 expected = robot_at(picture.time);
  const std::optional<TagFix> fix =
      fix_on_tag(picture, options_.tag, {expected, floor}, is_missed, finder_);
  if (!fix) return;
  const bool is_fresh = to_seconds(now_ - tag_seen_) > 1;
  air_from_ground_ = interpolate(expected, fix->pose, is_fresh ? 1 : kGain) * expected.inverse() *
                     air_from_ground_;
  floor += (is_fresh ? 1 : kGain / 5) * (fix->floor - floor);
  tag_seen_ = now_;
  knows_robot_ = true;
}

AirView StationKeeper::take_in(const DepthPicture& picture, const Rigid3& drone, double& floor) {
  constexpr Nanoseconds kMemory = 25 * kSecond;
  AirView view = air_view_of(picture, drone, robot_at(now_).translation(), robot_radius_, floor);
  view.scan.stamp = now_;
  grid_.add(view, pose_, now_);
  grid_.forget_before(now_ - kMemory);
  tall_things_ = grid_.tall_things();
  return view;
}

// A robot that hears nothing of the drone stops.
Rigid2 StationKeeper::robot_at(Nanoseconds time) const {
  const double seconds = std::clamp(to_seconds(time - beacon_.time), -0.5, 0.6);
  const double turn = beacon_.velocity.turn * seconds;
  return air_from_ground_ * beacon_.pose *
         Rigid2(beacon_.velocity.forward * seconds * unit_vector(turn / 2), turn);
}

Vec3 StationKeeper::station_at(Nanoseconds time) const {
  return to_rigid3(robot_at(time)) * beacon_.offset;
}

std::string_view StationKeeper::what_is_lost() const {
  constexpr double kLongestBlink = 1;  // Seconds.
  if (!has_link_) return "the link";
  if (to_seconds(now_ - depths_seen_) > 2 * kLongestBlink) return "its depth pictures";
  if (crumbs_.empty() && to_seconds(now_ - tag_seen_) > kLongestBlink)
    return "sight of the robot's tag";
  return "";
}

FlightState StationKeeper::next_state() const {
  using enum FlightState;
  constexpr double kLongestClimb = 10;  // Seconds.
  constexpr double kHover = 3;
  constexpr double kSearch = 15;
  const bool has_errand = has_link_ && !beacon_.errand.empty();
  const FlightState at_work = has_errand ? kScouting : crumbs_.empty() ? kFollowing : kReturning;
  const bool can_work = what_is_lost().empty();
  if (state_ == kLanding || state_ == kLanded) return state_;
  if (has_link_ && beacon_.calls_down && crumbs_.empty()) return kLanding;
  // Each crumb that it passes starts that time anew.
  if (state_ == kReturning && seconds_in_state() > kSearch) return kLanding;
  switch (state_) {
    case kTakingOff:
      if (can_work && seconds_in_state() > kLookRound + 2) return kFollowing;
      return seconds_in_state() > kLongestClimb ? kHovering : state_;
    case kHovering:
      return can_work ? at_work : seconds_in_state() > kHover ? kSearching : state_;
    case kSearching:
      return can_work ? at_work : seconds_in_state() > kSearch ? kLanding : state_;
    default:
      return can_work ? at_work : kHovering;
  }
}

void StationKeeper::begin(FlightState state) {
  if (state == FlightState::kLanding && state_ != state && !(has_link_ && beacon_.calls_down))
    trouble_ = what_is_lost().empty() ? "its way back" : what_is_lost();
  state_ = state;
  since_ = now_;
  anchor_ = pose_.translation();
}

AirCommand StationKeeper::towards(const Vec2& point, double height, double heading) const {
  constexpr double kEagerness = 1.8;  // For each second. With more, the delays make it swing.
  constexpr double kClimb = 0.6;      // Metres a second.
  const Vec2 level = at_most(kEagerness * (point - pose_.translation()), kAirSpeed);
  return {{level.x(), level.y(), std::clamp(kEagerness * (height - height_), -kClimb, kClimb)},
          std::clamp(2.5 * wrap_angle(heading - pose_.angle()), -kAirTurn, kAirTurn)};
}

// It flies only where it is looking, and looks round at the end.
AirCommand StationKeeper::along(const Polyline& route) const {
  constexpr double kWidestSlip = 0.8;  // Radians.
  const Vec2 carrot = carrot_on(route, pose_.translation());
  const Vec2 way = carrot - pose_.translation();
  if (way.norm() < kThere) return towards(carrot, options_.passing_height(), pose_.angle() + 1);
  AirCommand wanted = towards(carrot, options_.passing_height(), angle_of(way));
  wanted.velocity.head<2>() *=
      std::max(0.0, 1 - square(wrap_angle(angle_of(way) - pose_.angle()) / kWidestSlip));
  return wanted;
}

AirCommand StationKeeper::follow() const {
  constexpr double kLead = 0.2;  // Seconds, by which a command acts late.
  const Vec3 station = station_at(now_);
  AirCommand wanted = towards(station.head<2>(), station.z(), robot_at(now_).angle());
  wanted.velocity += (station_at(now_ + std::llround(kLead * kSecond)) - station) / kLead;
  wanted.turn += beacon_.velocity.turn;
  return wanted;
}

void StationKeeper::leave_crumb() {
  constexpr double kStride = 0.25;  // Metres.
  const auto passed = std::ranges::find_if(
      crumbs_, [&](const Vec2& crumb) { return (crumb - pose_.translation()).norm() < kStride; });
  passed == crumbs_.end() ? crumbs_.push_back(pose_.translation())
                          : crumbs_.resize(passed - crumbs_.begin() + 1);
}

// The way that it came is known to be clear, whatever has become of the link.
AirCommand StationKeeper::go_back() {
  constexpr double kPassed = 0.35;  // Metres.
  while (!crumbs_.empty() && (crumbs_.back() - pose_.translation()).norm() < kPassed) {
    crumbs_.pop_back();
    since_ = now_;
  }
  return crumbs_.empty() ? AirCommand() : along({pose_.translation(), crumbs_.back()});
}

// To the nearest bare floor that is wide enough. With none in reach, back onto the robot.
Polyline StationKeeper::route_to_landing() const {
  constexpr double kRoom = kDroneRadius + 0.2;  // Metres.
  const Vec2& here = pose_.translation();
  const Vec2 robot = robot_at(now_).translation();
  auto tall = Raster<std::uint8_t>::covering(
      {here.array() - AirGrid::kReach, here.array() + AirGrid::kReach}, AirGrid::kCell, 0);
  Mask bare = tall.grid;
  Mask taken = tall.grid;
  for (int y = 0; y < bare.height(); ++y) {
    for (int x = 0; x < bare.width(); ++x) {
      const Vec2 point = tall.frame.centre({x, y});
      bare(x, y) = grid_.at(point) == Occupancy::kFree;
      taken(x, y) =
          grid_.at(point) == Occupancy::kOccupied || (point - robot).norm() < robot_radius_ + 0.1;
    }
  }
  bare = erode(dilate(bare, 1), 1);
  for (size_t i = 0; i < taken.cells().size(); ++i) taken.cells()[i] |= bare.cells()[i] ^ 1;
  mark(tall_things_, tall);
  const Clearance below = clearance_of(Raster<std::uint8_t>{taken, tall.frame});
  return route_to_nearest(clearance_of(tall), here, kRoom - 0.1,
                          [&](const Cell& cell) { return below.grid[cell] > kRoom; })
      .value_or(Polyline{here, robot});
}

AirCommand StationKeeper::land() {
  constexpr double kLongestApproach = 25;  // Seconds.
  constexpr double kFlare = 0.5;           // Metres, from where the autopilot takes over.
  constexpr int kMostApproaches = 3;
  if (seconds_in_state() < kLookRound)
    return towards(anchor_, options_.passing_height(), pose_.angle() + 1);
  if (way_down_.empty()) way_down_ = route_to_landing();
  const double distance = (way_down_.back() - pose_.translation()).norm();
  if (way_down_.size() > 1 && distance > kThere) {
    if (seconds_in_state() < kLongestApproach) return along(way_down_);
    // Something is in the way, so it looks round for another spot. But it cannot stay up for ever.
    way_down_ = ++failed_approaches_ < kMostApproaches ? Polyline() : Polyline{pose_.translation()};
    begin(FlightState::kLanding);
    return {};
  }
  way_down_ = {way_down_.back()};
  if (height_ < kFlare) begin(FlightState::kLanded);
  return towards(way_down_[0], 0, pose_.angle());
}

AirCommand StationKeeper::command() {
  constexpr double kSearchRadius = 0.5;  // Metres.
  const double height = options_.passing_height();
  switch (state_) {
    case FlightState::kTakingOff:
      return towards(knows_robot_ ? robot_at(now_).translation() : anchor_, height,
                     pose_.angle() + (seconds_in_state() > 2 ? 1 : 0));
    case FlightState::kFollowing:
      return follow();
    case FlightState::kScouting: {
      leave_crumb();
      Polyline route = beacon_.errand;
      for (Vec2& point : route) point = air_from_ground_ * point;
      return along(route);
    }
    case FlightState::kReturning:
      return go_back();
    case FlightState::kHovering:
      return towards(anchor_, height, pose_.angle());
    case FlightState::kSearching:
      if (!crumbs_.empty()) return go_back();
      if (!knows_robot_) return towards(anchor_, height, pose_.angle() + 1);
      // It looks round before it circles, as it sees nothing of what is behind it.
      return towards(robot_at(now_).translation() + (seconds_in_state() > kLookRound) *
                                                        kSearchRadius *
                                                        unit_vector(0.7 * seconds_in_state()),
                     height, pose_.angle() + 1);
    case FlightState::kLanding:
      return land();
    default:
      return {.touches_down = true};
  }
}

// Whatever it is told, it closes in on nothing faster than it could stop.
Vec2 StationKeeper::kept_off_things(Vec2 velocity) const {
  constexpr double kGap = 0.12;          // Metres.
  constexpr double kStoppingTime = 0.6;  // Seconds.
  for (int round = 0; round < 4; ++round) {
    Vec2 excess(0, 0);
    for (const Vec2& point : tall_things_) {
      const Vec2 way = point - pose_.translation();
      const double over =
          velocity.dot(way.normalized()) - (way.norm() - kDroneRadius - kGap) / kStoppingTime;
      if (over > excess.norm()) excess = over * way.normalized();
    }
    velocity -= excess;
  }
  return velocity;
}

}  // namespace onplan
