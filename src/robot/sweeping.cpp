#include "robot/sweeping.h"

#include <fmt/core.h>

#include "robot/sweep.h"

namespace onplan {
namespace {

void photograph(Driver& driver, Drone& drone, barcode::LabelTracker& labels, Trajectory& path) {
  constexpr double kInterval = 0.35;  // Seconds. Every label is then in several pictures.
  const Nanoseconds time = driver.now().time;
  if (!driver.now().belief.is_located() ||
      (!path.empty() && to_seconds(time - path.back().time) < kInterval))
    return;
  auto [image, base_from_camera] = drone.photograph();
  path.push_back({time, Eigen::Translation3d(0, 0, driver.storey().elevation) *
                            to_rigid3(driver.pose()) * base_from_camera});
  labels.add({time, std::move(image)});
}

bool fly(const Lane& lane, Driver& driver, Drone& drone, const std::function<void()>& on_the_way) {
  constexpr double kLongestClimb = 60;  // Seconds.
  const auto towards = [](const Vec2& goal) {
    return [goal](const Clearance& clearance, const Vec2& from, double radius) {
      const Polyline straight{from, goal};
      return clearance_along(clearance, straight) > radius
                 ? straight
                 : find_route(clearance, from, goal, radius);
    };
  };
  const auto aim = [&] {
    if (driver.now().belief.is_located())
      drone.aim(lane.height, lane.facing - driver.pose().angle());
  };
  if (!driver.navigate(towards(lane.way.from), [] { return false; })) return false;
  aim();
  driver.stand(kLongestClimb, [&] { return std::abs(drone.height() - lane.height) < 0.03; });
  return driver.navigate(towards(lane.way.to), [&] {
    aim();
    on_the_way();
    return false;
  });
}

}  // namespace

std::string sweep_racks(const step::SweepRacks& task, Driver& driver, Drone& drone,
                        barcode::LabelTracker& labels, SweepLog& log) {
  driver.be_located();
  const Storey& storey = driver.storey();
  const std::vector<Lane> lanes = plan_lanes(rack_fronts(task, storey, driver.body().radius),
                                             drone.camera(), driver.position());
  if (lanes.empty()) throw StepFailure("that rack is not on " + storey.name);
  log.camera = drone.camera();
  Trajectory& path = log.storeys.emplace_back(FilmedStorey{&storey}).path;
  const auto flown = std::ranges::count_if(lanes, [&](const Lane& lane) {
    return fly(lane, driver, drone, [&] { photograph(driver, drone, labels, path); });
  });
  if (flown < std::ssize(lanes))
    throw StepFailure(
        fmt::format("only {} of {} lanes could be flown to their end", flown, lanes.size()));
  return fmt::format("{} lanes, {} pictures", flown, path.size());
}

}  // namespace onplan
