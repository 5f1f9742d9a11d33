#include "sim/simulation.h"

#include "onplan/error.h"
#include "sim/walk.h"

namespace onplan {
namespace {

constexpr Nanoseconds kStartTime = 1'700'000'000 * kSecond;

// Walks a stretch of the robot's route the other way, a step to the side.
struct PasserBy {
  size_t meeting = 0;  // The scan at which the two pass.
  double side = 0;

  void add_legs(const std::vector<Rigid2>& walk, size_t scan, std::vector<Block>& blocks) const {
    constexpr int kScansInView = 80;
    const auto since = static_cast<std::ptrdiff_t>(scan - meeting);
    const size_t place = meeting - 2 * since;
    if (std::abs(since) > kScansInView || place >= walk.size()) return;
    const double stride = 0.2 * std::sin(0.6 * static_cast<double>(since));
    for (const double leg : {-1.0, 1.0}) {
      blocks.push_back({walk[place] * Rigid2(leg * stride, side + 0.1 * leg, 0.5), {0.12, 0.12}});
    }
  }
};

// Shortens the beams that meet the block.
void cast_shadow(const Block& block, const Rigid2& laser_from_plan, RangeScan& scan) {
  const std::array<Vec2, 4> corners = Block{laser_from_plan * block.pose, block.size}.corners();
  for (size_t i = 0; i < corners.size(); ++i) {
    const Vec2& from = corners[(i + 1) % corners.size()];
    const Vec2& to = corners[i];
    if (cross(from, to) <= 0) continue;  // It faces away.
    const double span = std::atan2(cross(from, to), from.dot(to));
    for (const double lap : {-2 * kPi, 0.0}) {
      const double first = (angle_of(from) + lap - scan.first_angle) / scan.angle_step;
      const double last =
          std::min(first + span / scan.angle_step, static_cast<double>(scan.ranges.size() - 1));
      for (int beam = std::max(0, static_cast<int>(std::ceil(first))); beam <= last; ++beam) {
        const Vec2 direction = unit_vector(scan.first_angle + beam * scan.angle_step);
        const auto range = static_cast<float>(cross(from, to) / cross(direction, to - from));
        scan.ranges[beam] = std::min(scan.ranges[beam], range);
      }
    }
  }
}

RangeScan take_scan(const Site& site, const std::vector<Block>& legs, const Rigid2& plan_from_laser,
                    const SimOptions& options, Random& random) {
  RangeScan scan{.first_angle = -options.field_of_view / 2,
                 .angle_step = options.field_of_view / (options.beams - 1),
                 .min_range = 0.05F,
                 .max_range = static_cast<float>(options.range)};
  for (int beam = 0; beam < options.beams; ++beam) {
    const Vec2 direction =
        plan_from_laser.rotate(unit_vector(scan.first_angle + beam * scan.angle_step));
    scan.ranges.push_back(static_cast<float>(
        site.distance_to_solid(plan_from_laser.translation(), direction, options.range)));
  }
  const Rigid2 laser_from_plan = plan_from_laser.inverse();
  for (const std::vector<Block>* blocks : {&site.blocks, &legs}) {
    for (const Block& block : *blocks) {
      if ((laser_from_plan * block.pose.translation()).norm() < options.range + block.size.norm()) {
        cast_shadow(block, laser_from_plan, scan);
      }
    }
  }
  for (float& range : scan.ranges) {
    range += static_cast<float>(random.normal(options.range_noise));
    if (random.chance(options.dropout) || range > scan.max_range)
      range = std::numeric_limits<float>::infinity();
  }
  return scan;
}

// Wheels of slightly wrong and unequal size, on a floor that lets them slip.
std::vector<Rigid2> count_wheels(const std::vector<Rigid2>& walk, double error, Random& random) {
  const double distance_factor = 1 + random.normal(error);
  const double turn_factor = 1 + random.normal(error);
  const double turn_per_metre = random.normal(error / 2);
  std::vector<Rigid2> odometry(1);
  for (size_t i = 1; i < walk.size(); ++i) {
    const Rigid2 step = walk[i - 1].inverse() * walk[i];
    const double distance = step.translation().norm();
    const double slip = error / 2 * std::sqrt(distance + std::abs(step.angle()));
    const Vec2 slid{random.normal(slip), random.normal(slip / 2)};
    const double turn =
        turn_factor * step.angle() + turn_per_metre * distance + random.normal(slip);
    odometry.push_back(odometry.back() * Rigid2(distance_factor * step.translation() + slid, turn));
  }
  return odometry;
}

}  // namespace

Simulation simulate(const Plan& plan, const SimOptions& options) {
  Random random(options.seed);
  const auto fullness = [](const Storey& storey) {
    return std::pair(storey.rooms.size(), storey.faces.points().size());
  };
  const Storey& storey = options.storey ? plan.storeys.at(*options.storey)
                                        : *std::ranges::max_element(plan.storeys, {}, fullness);
  const Site site = build_site(storey, options, random);
  const std::vector<Rigid2> walk = plan_walk(site, options, random);
  if (walk.empty()) {
    throw InputError(plan.files.front(), "", "the plan leaves a robot no room to walk",
                     "Check its resolution, and that its floor is white");
  }
  const double minutes = static_cast<double>(walk.size()) / options.scan_rate / 60;
  std::vector<PasserBy> people(static_cast<size_t>(std::ceil(options.passers_by * minutes)));
  for (PasserBy& person : people)
    person = {random.index(walk.size()), random.chance(0.5) ? 0.55 : -0.55};

  Simulation result{.log = {.laser_position = options.laser_position,
                            .odometry = count_wheels(walk, options.odometry_error, random)},
                    .changes = site.changes,
                    .storey = storey.name};
  const Rigid2 base_from_laser(options.laser_position.head<2>(), 0);
  for (size_t i = 0; i < walk.size(); ++i) {
    std::vector<Block> legs;
    for (const PasserBy& person : people) person.add_legs(walk, i, legs);
    const Nanoseconds time =
        kStartTime + std::llround(static_cast<double>(i) * kSecond / options.scan_rate);
    result.log.scans.push_back(take_scan(site, legs, walk[i] * base_from_laser, options, random));
    result.log.scans.back().stamp = time;
    result.truth.push_back(
        {time, Eigen::Translation3d(0, 0, storey.elevation) * to_rigid3(walk[i])});
  }
  return result;
}

}  // namespace onplan
