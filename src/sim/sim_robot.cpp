#include "sim/sim_robot.h"

#include <utility>

#include "core/morphology.h"
#include "onplan/error.h"
#include "sim/film.h"

namespace onplan {
namespace {

constexpr std::uint64_t kRobotStream = 6ULL << 32;
constexpr int kCameraWidth = 320;
const Rigid3 kBaseFromCamera = Eigen::Translation3d(0.1, 0, 1) * kBaseFromOptical;

Site site_with_lifts(const Storey& storey, const SimOptions& options) {
  Site site = build_site(storey, options);
  shut_lifts(storey, site);
  paint(storey.hazards, Ground::kWall, site.ground);
  return site;
}

std::vector<Vec2> largest_part(const Clearance& clearance, double radius) {
  constexpr double kSpacing = 0.3;  // Metres.
  const Grid<int> labels =
      label_regions(clearance.grid.map([&](float room) -> std::uint8_t { return room > radius; }));
  const int step = std::max(1, static_cast<int>(kSpacing / clearance.frame.resolution));
  std::map<int, std::vector<Vec2>> parts{{0, {}}};
  for (int y = 0; y < labels.height(); y += step) {
    for (int x = 0; x < labels.width(); x += step) {
      if (labels(x, y) != 0) parts[labels(x, y)].push_back(clearance.frame.centre({x, y}));
    }
  }
  return std::ranges::max_element(parts, {}, [](const auto& part) { return part.second.size(); })
      ->second;
}

// All but the cracks behind things, and what lies behind shut doors.
std::vector<Vec2> floor_behind_barriers(const Storey& storey, SimOptions options) {
  constexpr double kCrack = 0.1;  // Metres to each side.
  options.barriers = 0;
  return largest_part(clearance_on(site_with_lifts(storey, options).ground), kCrack);
}

}  // namespace

SimRobot::SimRobot(const Storey& storey, const SimOptions& options, Detector* detector,
                   size_t number)
    : options_(options),
      elevation_(storey.elevation),
      random_(options.seed + kRobotStream + (number << 48)),
      site_(site_with_lifts(storey, options)),
      scene_(std::make_shared<Scene>(site_, options.laser_position.z(), storey.elevation)),
      fittings_(std::make_shared<Fittings>(storey, site_, options.seed)),
      detector_(detector),
      clearance_(clearance_on(site_.ground)),
      reachable_(largest_part(clearance_, options.robot_radius + 0.12)),
      crowd_(options.passers_by),
      wheels_(options.odometry_error, random_),
      bias_(random_.normal(options.range_bias)) {
  constexpr double kCupboardsLikeDoors = 0.1;  // Of the tall clutter.
  if (reachable_.empty())
    throw InputError("", "", "the plan leaves the robot no room to drive",
                     "Check its scale with `onplan plan`, and the robot's radius");
  whole_floor_ = options.barriers > 0 ? floor_behind_barriers(storey, options) : reachable_;
  options_.film = SimOptions::Film::kDepth;
  options_.picture_width = kCameraWidth;
  options_.exposure = 0;
  for (const Part& part : site_.parts) {
    if (part.origin == Part::kClutter && part.height > 1.4 && random_.chance(kCupboardsLikeDoors))
      false_doors_.emplace_back(bounds_of(part.element.outline).center());
  }
  carry_away();
}

void SimRobot::carry_away() {
  constexpr double kOffWorkplaces = 4;  // Metres.
  constexpr int kTries = 100;
  Vec2 place(0, 0);
  for (int i = 0; i < kTries; ++i) {
    place = reachable_[random_.index(reachable_.size())];
    const auto is_near = [&](const Vec2& other) { return (other - place).norm() < kOffWorkplaces; };
    const auto is_taken = [&](const Person& other) {
      return other.drum > 0 && (other.pose.translation() - place).norm() < 3 * other.drum;
    };
    if (std::ranges::none_of(options_.workplaces, is_near) &&
        std::ranges::none_of(passers(), is_taken))
      break;
  }
  pose_ = {place, random_.uniform(-kPi, kPi)};
}

void SimRobot::take_off(std::span<const RackFront> fronts) {
  drone_ = std::make_unique<SimDrone>(scene_, fronts, options_);
}

void SimRobot::take_escort(const EscortOptions& escort, std::vector<Outage> outages) {
  escort_ = std::make_unique<SimEscort>(scene_, site_.ground, escort, options_, pose_,
                                        std::move(outages));
}

void SimRobot::take_arm(const ArmDescription& arm, std::span<const step::PickAndPlace> tasks) {
  arm_ = make_sim_arm(arm, site_, tasks, options_, pose_);
}

void SimRobot::join(std::vector<const SimRobot*> team) {
  team_ = std::move(team);
  carry_away();
}

std::vector<Person> SimRobot::passers() const {
  std::vector<Person> all(crowd_.people().begin(), crowd_.people().end());
  for (const SimRobot* other : team_) {
    if (other != this) all.push_back({other->pose_, 0, other->options_.robot_radius});
  }
  return all;
}

// Its camera looks ahead, and reads the tags that a teammate wears all round.
std::vector<TeammateSighting> SimRobot::sight_teammates() {
  constexpr double kFarthest = 8;  // Metres.
  constexpr double kHalfView = radians(34);
  std::vector<TeammateSighting> sightings;
  for (size_t i = 0; i < team_.size(); ++i) {
    const Rigid2 own = pose_.inverse() * team_[i]->pose_;
    const double range = own.translation().norm();
    const double bearing = angle_of(own.translation());
    const Vec3 way = to_rigid3({0, 0, pose_.angle() + bearing}) * Vec3::UnitX();
    if (team_[i] == this || range > kFarthest || std::abs(bearing) > kHalfView ||
        scene_->cast(to_rigid3(pose_) * Vec3(0, 0, 0.6), way, crowd_.people()).range < range)
      continue;
    const Vec3 errors{random_.normal(0.02), random_.normal(radians(0.5)),
                      random_.normal(radians(4))};
    sightings.push_back(
        {i, {range * (1 + errors[0]) * unit_vector(bearing + errors[1]), own.angle() + errors[2]}});
  }
  return sightings;
}

void SimRobot::move(double seconds) {
  constexpr double kAcceleration = 1.5;  // Metres a second, each second.
  speed_ += std::clamp(wanted_.forward - speed_, -kAcceleration * seconds, kAcceleration * seconds);
  const double turn = wanted_.turn * seconds;
  Rigid2 step(speed_ * seconds * unit_vector(turn / 2), turn);
  const auto room_at = [&](const Rigid2& pose) {
    double room = clearance_.value_or(pose.translation(), 0);
    for (const Person& person : passers())
      room = std::min(room, (person.pose.translation() - pose.translation()).norm() -
                                std::max(person.drum, Crowd::kPersonRadius));
    return room;
  };
  if (room_at(pose_ * step) < std::min(options_.robot_radius, room_at(pose_))) {
    collisions_ += !std::exchange(is_touching_, true);
    speed_ = 0;
    step = {0, 0, turn};
  } else if (room_at(pose_) > options_.robot_radius + 0.05) {
    is_touching_ = false;
  }
  pose_ = pose_ * step;
  odometry_ = odometry_ * wheels_.count(step, random_);
  if (drone_) options_.laser_position.z() = drone_->advance(pose_, seconds);
  if (arm_) arm_->advance(pose_, seconds);
  crowd_.walk(seconds, clearance_, pose_.translation(), options_.robot_radius, random_);
}

std::optional<Sensing> SimRobot::sense() {
  constexpr size_t kScansToAFrame = 3;
  move(1 / options_.scan_rate);
  const Nanoseconds time = time_of_scan(truth_.size(), options_);
  truth_.push_back({time, Eigen::Translation3d(0, 0, elevation_) * to_rigid3(pose_)});
  if (escort_) escort_->advance(time, pose_);
  Sensing sensing{take_scan(*scene_, passers(), pose_, bias_, options_, nullptr, random_),
                  Rigid3(Eigen::Translation3d(options_.laser_position))};
  sensing.ranges.stamp = time;
  sensing.scan = {time, odometry_, {to_sweep(sensing.ranges, INFINITY, sensing.base_from_laser)}};
  if (truth_.size() % kScansToAFrame != 0) return sensing;
  sensing.glimpses = detector_ != nullptr ? rendered_glimpses() : made_up_glimpses();
  sensing.teammates = sight_teammates();
  if (ground_) sensing.ground = ground_rays(*ground_);
  return sensing;
}

Film SimRobot::film_from(const Rigid3& base_from_camera) const {
  const std::span<const Person> people = crowd_.people();
  SimOptions options = options_;
  options.seed += truth_.size();
  return {scene_,
          {{0, to_rigid3(pose_) * base_from_camera}},
          {{people.begin(), people.end()}},
          options,
          fittings_};
}

std::vector<GroundRay> SimRobot::ground_rays(GroundNetwork& network) const {
  // Low and far back, so that it sees the floor from just beyond the robot's rim.
  const Rigid3 mount = Eigen::Translation3d(-0.1, 0, 0.5) * kBaseFromOptical *
                       Eigen::AngleAxisd(radians(-28), Vec3::UnitX());
  const Film film = film_from(mount);
  return obstacle_map(network.label(film.frame(0).colour), film.camera(), mount);
}

std::vector<Glimpse> SimRobot::rendered_glimpses() const {
  const Film film = film_from(kBaseFromCamera);
  const Film::Frame frame = film.frame(0);
  const Grid<float> depth = frame.depth.map(
      [](std::uint16_t millimetres) { return static_cast<float>(millimetres) / 1000; });
  return glimpses_of(detector_->detect(frame.colour), depth, film.camera(), kBaseFromCamera);
}

std::vector<Glimpse> SimRobot::made_up_glimpses() {
  constexpr double kFound = 0.7;      // The chance for a landmark that shows plainly.
  constexpr double kMistaken = 0.05;  // That its kind is wrong.
  constexpr double kImagined = 0.05;  // That a frame has one from nowhere.
  const Camera camera = camera_for(options_);
  const double half_view = std::atan(camera.width / 2.0 / camera.focal.x());
  std::vector<Glimpse> glimpses;
  const auto add = [&](ElementKind kind, const Vec2& own) {
    const double sigma = 0.04 + 0.02 * own.norm();
    const Vec2 error{random_.normal(sigma), random_.normal(sigma)};
    if (random_.chance(kMistaken)) kind = kSeenKinds.at(random_.index(kSeenKinds.size()));
    if (random_.chance(kFound)) glimpses.push_back({kind, own + error});
  };
  for (const auto& [seen, position] :
       fittings_->in_view(*scene_, crowd_.people(), camera, to_rigid3(pose_) * kBaseFromCamera)) {
    if (seen.confidence > 0.55) add(seen.kind, pose_.inverse() * position);
  }
  const auto range_towards = [&](const Vec2& way) {
    const Vec2 on_plan = pose_.rotate(way);
    return scene_->cast(to_rigid3(pose_) * Vec3(0, 0, 1), {on_plan.x(), on_plan.y(), 0}, {}).range;
  };
  for (const Vec2& place : false_doors_) {
    const Vec2 own = pose_.inverse() * place;
    if (own.norm() < 7 && std::abs(angle_of(own)) < half_view &&
        range_towards(own.normalized()) > own.norm() - 0.8)
      add(ElementKind::kDoor, own);
  }
  const Vec2 way = unit_vector(random_.uniform(-half_view, half_view));
  if (random_.chance(kImagined)) add(ElementKind::kDoor, std::min(range_towards(way), 10.0) * way);
  return glimpses;
}

std::vector<Measurement> SimRobot::measure() {
  const Vec2& at = pose_.translation();
  const double warmth = std::sin(at.x() / 7) + std::cos(at.y() / 5);
  return {{"simulated_temperature", 21 + warmth + random_.normal(0.05)},
          {"simulated_co2", 650 + 120 * std::sin((at.x() + at.y()) / 9) + random_.normal(5)}};
}

bool SimRobot::has_seen(const Vec2& point) const {
  constexpr double kInView = 4;  // Metres.
  for (size_t i = 0; i < truth_.size(); i += 3) {
    const Vec2 from = truth_[i].pose.translation().head<2>();
    const Vec3 way(point.x() - from.x(), point.y() - from.y(), 0);
    if (way.norm() < kInView &&
        scene_->cast({from.x(), from.y(), options_.laser_position.z()}, way.normalized(), {})
                .range > way.norm())
      return true;
  }
  return false;
}

double SimRobot::coverage() const {
  return static_cast<double>(
             std::ranges::count_if(reachable_, std::bind_front(&SimRobot::has_seen, this))) /
         static_cast<double>(reachable_.size());
}

std::pair<double, double> SimRobot::whole_coverage() const {
  Vec2 counts(0, 0);
  for (const Vec2& point : whole_floor_) {
    const bool by_laser = has_seen(point);
    counts += Vec2(by_laser, by_laser || (escort_ && escort_->has_seen(point)));
  }
  counts /= static_cast<double>(whole_floor_.size());
  return {counts[0], counts[1]};
}

}  // namespace onplan
