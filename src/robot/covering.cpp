#include "robot/covering.h"

#include <fmt/core.h>

#include "core/morphology.h"

namespace onplan {
namespace {

constexpr double kFlyingRadius = kDroneRadius + 0.17;  // Metres.
constexpr double kLongestErrand = 15;                  // From the robot, for the link's sake.

std::optional<Polyline> route_to_unseen(const Clearance& clearance, const Vec2& from, double radius,
                                        const Coverage& coverage) {
  return route_to_nearest(clearance, from, radius, [&](const Cell& cell) {
    const Vec2 point = clearance.frame.centre(cell);
    return clearance.grid[cell] > radius + 0.2 && (point - from).norm() > 0.5 &&
           !coverage.has_seen(point);
  });
}

// A goal at the edge of what was seen is seen at once, and a new one each scan would make it
// dither.
bool has_seen_goal(Driver& driver) {
  const Polyline& route = driver.navigator().route();
  return driver.coverage().has_seen(route.back()) &&
         (driver.position() - route.front()).norm() > 1.5;
}

// The robot and the drone take turns, by which has the nearer goal.
class JointCover {
 public:
  JointCover(Driver& driver, Wingman& wingman) : driver_(driver), wingman_(wingman) {}

  int run() {
    int errands = 0;
    for (; driver_.navigate(std::bind_front(&JointCover::next_route, this),
                            [&] { return !launches_ && has_seen_goal(driver_); }) &&
           launches_;
         ++errands)
      scout();
    return errands;
  }

 private:
  void find_reach(const Clearance& clearance, const Vec2& from, double radius) {
    constexpr double kOverlooked = 0.5;  // Metres beside where the robot can be.
    Mask roomy = clearance.grid.map([&](float room) -> std::uint8_t { return room >= radius; });
    const Cell start = clearance.frame.cell_at(
        route_to_nearest(clearance, from, radius, [&](const Cell& cell) { return roomy[cell]; })
            .value_or(Polyline{from})
            .back());
    const Grid<int> parts = label_regions(roomy);
    const int own = parts.value_or(start, 0);
    reach_ = {mask_of(parts, own > 0 ? own : -1), clearance.frame};
    near_reach_ = dilate(reach_.grid, static_cast<int>(kOverlooked / clearance.frame.resolution));
  }

  bool is_wanted(const Vec2& point) const {
    const auto is_near = [&](const Vec2& other) { return (other - point).norm() < 0.7; };
    return !driver_.coverage().has_seen(point) && std::ranges::none_of(given_up_, is_near);
  }

  std::optional<Polyline> route_to_hidden(const Vec2& from) const {
    const Clearance clearance = wingman_.air_clearance();
    return route_to_nearest(clearance, from, kFlyingRadius, [&](const Cell& cell) {
      return near_reach_[cell] == 0 && clearance.grid[cell] > kFlyingRadius &&
             is_wanted(clearance.frame.centre(cell));
    });
  }

  // The last point of a flight at which the robot could stand with some room.
  Vec2 launch_on(const Polyline& flight, const Clearance& clearance, double radius) const {
    Vec2 launch = flight.front();
    for (size_t i = 1; i < flight.size(); ++i) {
      for (const Vec2& point : Segment{flight[i - 1], flight[i]}.samples(0.05)) {
        if (reach_.value_or(point, 0) != 0 && clearance.value_or(point, 0) > radius + 0.15)
          launch = point;
      }
    }
    return launch;
  }

  std::optional<Polyline> next_route(const Clearance& clearance, const Vec2& from, double radius) {
    constexpr double kNearEnough = 1;  // Metres, for a launch.
    constexpr double kWhileHere = 4;   // By which an errand may be longer and yet go first.
    find_reach(clearance, from, radius);
    std::optional<Polyline> drive = route_to_unseen(clearance, from, radius, driver_.coverage());
    const std::optional<Polyline> flight = route_to_hidden(from);
    launches_ = flight && (!drive || length_of(*flight) < length_of(*drive) + kWhileHere);
    if (!flight || !launches_) return drive;
    goal_ = flight->back();
    const Vec2 launch = launch_on(*flight, clearance, radius);
    if ((launch - from).norm() < kNearEnough) return Polyline{from};
    return find_route(clearance, from, launch, radius).value_or(Polyline{from});
  }

  // Flies to the goal that is nearest, for as long as there is one near.
  void scout() {
    constexpr double kLongestHop = 8;  // Metres.
    constexpr double kPatience = 8;    // Seconds in which it must come a step, or see its goal.
    constexpr double kReplanning = 0.8;
    Vec2 anchor = wingman_.position();
    double anchored = driver_.clock();
    for (bool is_first = true; driver_.now().belief.is_located(); is_first = false) {
      const Vec2 from = wingman_.position();
      if ((from - anchor).norm() > 0.5)
        std::tie(anchor, anchored) = std::pair(from, driver_.clock());
      std::optional<Polyline> route;
      if (is_wanted(goal_))
        route = find_route(wingman_.air_clearance(), from, goal_, kFlyingRadius);
      if (!route) route = route_to_hidden(from);
      if (!route || (route->back() - driver_.position()).norm() > kLongestErrand ||
          (!is_first && route->back() != goal_ && length_of(*route) > kLongestHop)) {
        if (is_first) given_up_.push_back(goal_);
        break;
      }
      goal_ = route->back();
      if (driver_.clock() - anchored > kPatience) {
        given_up_.push_back(goal_);
        anchored = driver_.clock();
      }
      wingman_.send(std::move(*route));
      driver_.stand(kReplanning);
    }
    wingman_.send({});
    driver_.stand(kReplanning);
  }

  Driver& driver_;
  Wingman& wingman_;
  Raster<std::uint8_t> reach_;  // Where the robot can get to, as far as is known.
  Mask near_reach_;
  Polyline given_up_;
  Vec2 goal_{0, 0};
  bool launches_ = false;
};

}  // namespace

std::string cover_floor(Driver& driver, Wingman* wingman) {
  int errands = 0;
  if (wingman != nullptr) {
    errands = JointCover(driver, *wingman).run();
  } else {
    driver.navigate(
        [&](const Clearance& clearance, const Vec2& from, double radius) {
          return route_to_unseen(clearance, from, radius, driver.coverage());
        },
        [&] { return has_seen_goal(driver); });
  }
  const double share = driver.navigator().share_of_floor(
      [&](const Vec2& point) { return driver.coverage().has_seen(point); });
  std::string remark =
      fmt::format("{} saw {:.0f}% of the floor from close by, and can reach no more",
                  wingman != nullptr ? "they" : "it", 100 * share);
  if (errands > 0)
    remark += fmt::format("; the drone flew {} errand{}", errands, errands > 1 ? "s" : "");
  if (share < 0.5) throw StepFailure(remark);
  return remark;
}

}  // namespace onplan
