#include "robot/picking.h"

#include <fmt/core.h>

namespace onplan {
namespace {

constexpr double kWorkingDistance = 0.64;  // Metres from the robot's middle to a thing's.

// All is on the plan.
class Picker {
 public:
  Picker(const step::PickAndPlace& task, Driver& driver, Picking& picking,
         std::vector<Handling>& log)
      : task_(task), driver_(driver), hand_(picking.hand), known_(picking.known), log_(log) {
    unseen_.emplace_back(task.from, task.within);
    for (const auto& [kind, spot] : task.spots)
      unseen_.emplace_back(spot, step::PickAndPlace::kStack);
  }

  void run() {
    driver_.be_located();
    for (const auto& [kind, spot] : task_.spots) look_over(spot, step::PickAndPlace::kStack, 0.7);
    // What is thin and far off may show only on a closer look, once the way there is clear.
    for (const double gap : {0.7, 0.7 - task_.within}) {
      for (;;) {
        look_over(task_.from, task_.within, gap);
        const std::optional<Thing> next = nearest_candidate();
        if (!next) break;
        handle(*next);
      }
    }
  }

  /// How many things it looked at closely and had no spot for.
  int others() const { return others_; }

 private:
  void update_obstacles() {
    std::vector<Vec2> points;
    for (const auto& [centre, radius] : unseen_) {
      if ((driver_.position() - centre).norm() > radius)
        std::ranges::copy(arc(centre, radius + 0.2, 0, 2 * kPi, 0.001), std::back_inserter(points));
    }
    for (const Thing& thing : known_) {
      const Rectangle padded{thing.footprint.pose, thing.footprint.size.array() + 0.06};
      for (const Segment& edge : edges_of({padded.ring()}))
        std::ranges::copy(edge.samples(0.04), std::back_inserter(points));
    }
    driver_.avoid(std::move(points));
    driver_.crew().things = known_;
  }

  // Drives until it is so far from the point, and turns to it.
  bool go_near(const Vec2& point, double distance) {
    constexpr double kBand = 0.05;  // Metres.
    driver_.be_located();
    update_obstacles();
    const auto planner = [&](const Clearance& clearance, const Vec2& from, double radius) {
      return route_to_nearest(clearance, from, radius, [&](const Cell& cell) {
        const Vec2 stand = clearance.frame.centre(cell);
        return std::abs((stand - point).norm() - distance) < kBand &&
               clearance.grid[cell] > radius && !is_walled_off(point, stand, driver_.storey());
      });
    };
    if (!driver_.navigate(planner, [] { return false; })) return false;
    driver_.face(point);
    std::vector<Thing> near;
    for (const Thing& thing : known_) near.push_back(driver_.pose().inverse() * thing);
    hand_.beware_of(std::move(near));
    return true;
  }

  static bool lies_within(const Thing& thing, const Vec2& centre, double radius) {
    return (thing.footprint.pose.translation() - centre).norm() < radius;
  }

  // From `gap` metres outside it. What is seen takes the place of what was known there.
  void look_over(const Vec2& centre, double radius, double gap) {
    constexpr double kRim = 0.3;      // Metres by which a thing may stick out.
    constexpr double kHighest = 0.3;  // Beyond that it is no loose thing, and the laser has it.
    constexpr double kOneView = 0.5;  // Radians to each side.
    if (!go_near(centre, radius + gap))
      throw StepFailure(fmt::format("no way leads to {}, {}", centre.x(), centre.y()));
    const Vec2 ahead = driver_.pose().inverse() * centre;
    const double half = std::asin(std::min(1.0, (radius + kRim / 2) / ahead.norm()));
    std::erase_if(known_,
                  [&](const Thing& thing) { return lies_within(thing, centre, radius + kRim); });
    std::erase_if(unseen_, [&](const auto& area) { return area.first == centre; });
    const int views = half < kOneView ? 0 : 1;
    for (int i = -views; i <= views; ++i) {
      const double bearing = angle_of(ahead) + 1.3 * kOneView * i;
      const std::optional<std::vector<Thing>> seen =
          hand_.look_at(std::clamp(0.8 * ahead.norm(), 1.0, 1.45) * unit_vector(bearing));
      if (!seen && i == 0) throw StepFailure("the arm cannot raise its camera to look");
      for (const Thing& own : seen.value_or(std::vector<Thing>())) {
        const double aside = wrap_angle(angle_of(own.footprint.pose.translation()) - bearing);
        if (own.height < kHighest &&
            (views == 0 || std::abs(aside) < 0.75 * kOneView || aside * i > 0) &&
            lies_within(driver_.pose() * own, centre, radius + kRim))
          known_.push_back(driver_.pose() * own);
      }
    }
    hand_.fold();
    update_obstacles();
  }

  std::optional<Thing> nearest_candidate() const {
    constexpr double kSamePlace = 0.15;  // Metres.
    std::optional<Thing> best;
    const auto distance = [&](const Thing& thing) {
      return (thing.footprint.pose.translation() - driver_.position()).norm();
    };
    for (const Thing& thing : known_) {
      const auto is_it = [&](const Vec2& place) { return lies_within(thing, place, kSamePlace); };
      if (lies_within(thing, task_.from, task_.within + 0.1) &&
          std::ranges::none_of(left_, is_it) && (!best || distance(thing) < distance(*best)))
        best = thing;
    }
    return best;
  }

  void forget(const Vec2& place) {
    const auto nearest = std::ranges::min_element(known_, {}, [&](const Thing& thing) {
      return (thing.footprint.pose.translation() - place).norm();
    });
    if (nearest != known_.end() && lies_within(*nearest, place, 0.3)) known_.erase(nearest);
  }

  // Returns why it is not in the hand, if it is not.
  std::string take(Thing own, Handling& handling) {
    constexpr int kMostGrasps = 3;
    while (handling.grasps < kMostGrasps) {
      if (!hand_.can_open_for(own)) return "it is too wide for the gripper";
      if (!hand_.grasp(own)) return "the arm has no free way to it";
      ++handling.grasps;
      driver_.stand(0.5);
      if (hand_.is_holding()) return "";
      hand_.let_go();
      const std::optional<Thing> again = hand_.examine(own);
      if (!again) return "it slipped, and was not found again";
      own = *again;
    }
    return "it slipped each time";
  }

  // The free place that is nearest to the spot. Things are laid side by side, along the plan's x.
  std::optional<Rigid2> free_place(const Thing& thing, const Vec2& spot, const Polyline& tried,
                                   const Vec2& gap) {
    constexpr double kSpacing = 0.05;  // Metres.
    constexpr int kSteps = static_cast<int>((step::PickAndPlace::kStack - 0.1) / kSpacing);
    const Vec2 room = thing.footprint.size + 2 * gap;
    std::optional<Rigid2> best;
    double least = kSteps * kSpacing;
    for (int i = 0; i < square(2 * kSteps + 1); ++i) {
      const Cell steps(i % (2 * kSteps + 1) - kSteps, i / (2 * kSteps + 1) - kSteps);
      const Vec2 offset = kSpacing * steps.cast<double>();
      if (offset.norm() >= least) continue;
      const Rectangle place{{spot + offset, 0}, room};
      const auto is_in_way = [&](const Thing& other) {
        return !intersected({place.ring()}, {other.footprint.ring()}).empty();
      };
      const auto is_floor = [&](const Vec2& corner) {
        return driver_.storey().ground.value_or(corner, {}) == Ground::kFloor;
      };
      if (std::ranges::none_of(tried, std::bind_front(&Rectangle::contains, place)) &&
          std::ranges::all_of(place.ring(), is_floor) && std::ranges::none_of(known_, is_in_way))
        std::tie(best, least) = std::pair(place.pose, offset.norm());
    }
    return best;
  }

  void deliver(const Vec2& spot, Handling& handling) {
    constexpr size_t kMostTries = 4;
    for (Polyline tried; tried.size() < kMostTries;) {
      // The neighbours were laid by the pose of other visits, which may have been a hand's breadth
      // off, and the load hides them from the camera. So they get a wide berth while there is room.
      std::optional<Rigid2> place = free_place(handling.thing, spot, tried, {0.2, 0.18});
      if (!place) place = free_place(handling.thing, spot, tried, {0.06, 0.09});
      if (!place) break;
      tried.push_back(place->translation());
      if (!go_near(place->translation(), kWorkingDistance)) continue;
      if (!hand_.is_holding())
        throw MissionFailure("a load fell on the way, where the robot could now run over it");
      if (!hand_.put_down(driver_.pose().inverse() * *place)) continue;
      known_.emplace_back(handling.thing).footprint.pose = *place;
      handling.put_at = place->translation();
      handling.remark.clear();
      return;
    }
    handling.remark = "there was no way to a free place for it";
    throw MissionFailure(fmt::format("it holds a {}, and has no way to a free place for it",
                                     name_of(handling.thing.kind)));
  }

  void handle(const Thing& candidate) {
    const Vec2 place = candidate.footprint.pose.translation();
    const bool is_near = go_near(place, kWorkingDistance);
    const std::optional<Thing> own =
        is_near ? hand_.examine(driver_.pose().inverse() * candidate) : std::nullopt;
    const Thing thing = own ? driver_.pose() * *own : candidate;
    const auto spot = task_.spots.find(thing.kind);
    bool is_taken = false;
    if (!is_near) log_.push_back({thing, 0, std::nullopt, "the robot cannot get near it"});
    if (is_near && !own) log_.push_back({thing, 0, std::nullopt, "a close look did not find it"});
    if (own && spot != task_.spots.end()) {
      Handling& handling =
          log_.emplace_back(Handling{thing, 0, std::nullopt, "the mission ended first"});
      const std::string obstacle = take(*own, handling);
      is_taken = obstacle.empty();
      if (!is_taken) handling.remark = obstacle;
    }
    hand_.fold();
    if (!is_taken) {
      left_.push_back(place);
      others_ += own && spot == task_.spots.end();
      return;
    }
    forget(place);
    deliver(spot->second, log_.back());
    hand_.fold();
  }

  const step::PickAndPlace& task_;
  Driver& driver_;
  Manipulator& hand_;
  std::vector<Thing>& known_;
  std::vector<Handling>& log_;
  std::vector<std::pair<Vec2, double>> unseen_;  // Areas that it keeps out of until it has looked.
  Polyline left_;
  int others_ = 0;
};

}  // namespace

std::string pick_and_place(const step::PickAndPlace& task, Driver& driver, Picking& picking,
                           std::vector<Handling>& log) {
  const size_t before = log.size();
  Picker picker(task, driver, picking, log);
  try {
    picker.run();
  } catch (const StepFailure& failure) {
    if (picking.hand.has_load())
      throw MissionFailure(fmt::format("{}, with a load in its hand", failure.what()));
    picking.hand.fold();
    throw;
  }
  const std::span<const Handling> own = std::span(log).subspan(before);
  const auto placed =
      std::ranges::count_if(own, [](const Handling& each) { return each.put_at.has_value(); });
  std::string remark = own.empty() ? "it found nothing to place"
                                   : fmt::format("it placed {} of {}", placed, own.size());
  if (picker.others() > 0)
    remark += fmt::format(", and left {} of other kinds or shapes", picker.others());
  if (placed < std::ssize(own)) throw StepFailure(remark);
  return remark;
}

}  // namespace onplan
