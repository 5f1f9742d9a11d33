// The place and the width of each door's opening, from its two jambs.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "inspect/comparison.h"
#include "inspect/returns.h"

namespace onplan {
namespace {

constexpr double kJambReach = 0.3;  // Metres from its planned place.
// A frame and a leaf narrow an opening by this much, and nothing widens it.
constexpr double kFrameAndLeaf = 0.2;

Returns returns_near_doors(const Comparison& comparison) {
  Surface jambs;
  for (const Doorway& doorway : comparison.doorways) {
    for (const double end : {-0.5, 0.5})
      jambs.push_back({doorway.gap.pose * Vec2(end * doorway.gap.size.x(), 0)});
  }
  return returns_near(comparison.evidence, comparison.adjustment.placement, std::move(jambs),
                      2 * kJambReach);
}

// These take a frame at the planned jamb whose x points into the opening, and give the jamb's x.

std::optional<Measured> jamb_in_map(const OccupancyMap& map, const Rigid2& jamb, double depth) {
  const double cell = map.frame.resolution;
  std::vector<double> places;
  for (const double across : {-0.2 * depth, 0.0, 0.2 * depth}) {
    const auto state_at = [&](double x) { return map.value_or(jamb * Vec2(x, across), {}); };
    double x = kJambReach;
    double unknown = 0;  // A cloud's floor has holes, and ends short of its walls.
    for (; x > -kJambReach && state_at(x) != Occupancy::kOccupied; x -= cell / 4)
      unknown += state_at(x) == Occupancy::kUnknown ? cell / 4 : 0;
    if (x > -kJambReach && unknown < std::min(2.5 * cell, 0.7 * (kJambReach - x)))
      places.push_back(x - 3 * cell / 8);
  }
  if (places.size() < 3) return std::nullopt;
  std::ranges::sort(places);
  return Measured{places[1], std::hypot(cell / 2, (places[2] - places[0]) / 2)};
}

// Where the leaf lies across the wall, if the door is shut.
std::optional<double> shut_leaf(const Comparison& comparison, const Rigid2& jamb, const Vec2& gap) {
  const Vec2 middle = jamb * Vec2(gap.x() / 2, 0);
  for (const double side : {-1, 1}) {
    if (const SurfacePoint* leaf = comparison.sightings.surface.nearest(
            {middle, jamb.rotate({0, side})}, gap.y() / 2 + 0.08))
      return (jamb.inverse() * leaf->position).y();
  }
  return std::nullopt;
}

std::optional<Measured> jamb_in_returns(const Comparison& comparison, const Returns& returns,
                                        const Rigid2& jamb, const Vec2& gap) {
  const double depth = gap.y();
  const double leaf = shut_leaf(comparison, jamb, gap).value_or(INFINITY);
  constexpr double kNoise = 0.03;  // Metres. So near to a wall's face, a return may be that face's.
  const Rigid2 jamb_from_plan = jamb.inverse();
  std::vector<std::pair<double, int>> places;
  for (const size_t i :
       returns.points.within(jamb.translation(), std::hypot(kJambReach, depth / 2))) {
    const SurfacePoint point = jamb_from_plan * returns.points.points()[i];
    if (std::abs(point.position.y()) < std::max(depth / 2 - kNoise, depth / 4) &&
        point.normal.x() > 0.3 && std::abs(point.position.y() - leaf) > 2 * kNoise)
      places.emplace_back(point.position.x(), returns.piece_of[i]);
  }
  const auto near = [&](double x) {
    return std::ranges::count_if(
        places, [x](const auto& place) { return std::abs(place.first - x) < kNoise; });
  };
  if (places.empty()) return std::nullopt;
  const double mode =
      std::ranges::max(places, {}, [&](const auto& place) { return near(place.first); }).first;
  if (near(mode) < 3 || 2 * near(mode) < std::ssize(places)) return std::nullopt;
  std::erase_if(places,
                [&](const auto& place) { return std::abs(place.first - mode) > 1.3 * kNoise; });
  const auto count = static_cast<double>(places.size());
  double mean = 0;
  double of_poses = 0;
  for (const auto& [x, piece] : places) {
    mean += x / count;
    of_poses +=
        comparison.adjustment.sigma_at(piece, jamb.translation(), jamb.rotate({1, 0})) / count;
  }
  double variance = square(kNoise / 3) / count;  // So that a few returns that agree are no proof.
  for (const auto& [x, piece] : places) variance += square(x - mean) / count;
  return Measured{mean - comparison.adjustment.swell,
                  std::sqrt(variance / count + square(of_poses))};
}

// A shut door hides most of its jambs, but the wall's face still ends in a step down to the leaf.
std::optional<Measured> jamb_at_step(const Comparison& comparison, const Returns& returns,
                                     const Rigid2& jamb, double depth, double side) {
  constexpr double kLeastStep = 0.05;  // Metres.
  constexpr double kBlurOfEdge = 0.012;
  constexpr int kFewest = 6;
  std::vector<std::pair<double, bool>> places;  // With whether it lies in the recess.
  for (const size_t i : returns.points.within(jamb.translation(), 1.5 * kJambReach)) {
    const SurfacePoint point = jamb.inverse() * returns.points.points()[i];
    const double recess = depth / 2 + comparison.adjustment.swell - side * point.position.y();
    if (side * point.normal.y() > 0.5 &&
        (std::abs(recess) < kLeastStep / 2 || (recess > kLeastStep && recess < depth + kLeastStep)))
      places.emplace_back(point.position.x(), recess > kLeastStep);
  }
  std::ranges::sort(places);
  // The cut with fewest on its wrong side.
  std::ptrdiff_t wrong = std::ranges::count(places, false, &std::pair<double, bool>::second);
  std::pair<std::ptrdiff_t, std::ptrdiff_t> best{wrong, 0};
  for (std::ptrdiff_t i = 0; i < std::ssize(places); ++i)
    best = std::min(best, {wrong += places[i].second ? 1 : -1, i + 1});
  const std::ptrdiff_t cut = best.second;
  if (std::min(cut, std::ssize(places) - cut) < kFewest + 5 * best.first) return std::nullopt;
  const double last = places[cut - 1].first;
  const double next = places[cut].first;
  if (next - last > 2 * kLeastStep || std::abs(last) > kJambReach) return std::nullopt;
  const int piece =
      comparison.sightings
          .piece_of[comparison.sightings.surface.nearest({jamb.translation(), {0, 0}}, 100) -
                    comparison.sightings.surface.points().data()];
  return Measured{
      (last + next) / 2,
      std::hypot(kBlurOfEdge, (next - last) / 3,
                 comparison.adjustment.sigma_at(piece, jamb.translation(), jamb.rotate({1, 0})))};
}

void judge_jambs(const std::array<Measured, 2>& jambs, const Rigid2& built,
                 const Comparison& comparison, Deviation& door) {
  const double tolerance = comparison.options.tolerance;
  const double sigma = std::hypot(jambs[0].sigma, jambs[1].sigma);
  const double shift = (jambs[0].value - jambs[1].value) / 2;
  const Measured widening{-jambs[0].value - jambs[1].value,
                          std::hypot(sigma, 2 * comparison.shared_sigma())};
  door.direction = door.box.pose.rotate({std::copysign(1, shift), 0});
  door.offset = {std::abs(shift), std::hypot(sigma / 2, comparison.shared_sigma())};
  door.width = {door.box.size.x() + widening.value, widening.sigma};
  door.built = {
      Rectangle{built * Rigid2(shift, 0, 0), door.box.size + Vec2(widening.value, 0)}.ring()};
  door.resolves = door.offset->least_fault(tolerance);
  door.seen = 1;
  door.condition = Condition::kOk;
  if (door.resolves > kJambReach / 2 && door.resolves > 2 * tolerance) {
    door.condition = Condition::kUnseen;
    door.remark = "The plan or the capture is too loose to judge an opening.";
    return;
  }
  // What narrows an opening on one side only also moves its middle, by half as much.
  const Measured unexplained{door.offset->value + std::min(widening.value, 0.0) / 2,
                             door.offset->sigma};
  if (widening.is_fault(widening.value > 0 ? 2 * tolerance : kFrameAndLeaf + tolerance)) {
    door.condition = Condition::kMoved;
    door.fault = Fault::kWidth;
    door.remark = fmt::format("The opening is {:.0f} mm too {}.", 1000 * std::abs(widening.value),
                              widening.value > 0 ? "wide" : "narrow");
  } else if (unexplained.value > 0 && unexplained.is_fault(tolerance)) {
    door.condition = Condition::kMoved;
  } else if (door.offset->exceeds(tolerance)) {
    door.condition = Condition::kUnseen;
    door.remark = "The offset is too uncertain to judge, or is that of a frame or a leaf.";
  } else if (widening.value < 0 && widening.exceeds(tolerance)) {
    door.remark = "It is narrower than planned by no more than a frame and a leaf take.";
  }
}

void judge_doorway(const Comparison& comparison, const Doorway& doorway, const Returns& returns,
                   Deviation& door) {
  const Rectangle& gap = doorway.gap;
  std::array<Measured, 2> jambs;
  double across = 0;
  for (const int end : {0, 1}) {
    const Rigid2 planned = gap.pose * Rigid2((end - 0.5) * gap.size.x(), 0, end * kPi);
    const Vec2 moved = comparison.motion_of(doorway.walls[end]) * planned.translation();
    const Rigid2 jamb = planned * Rigid2(0, (planned.inverse() * moved).y(), 0);
    across += (gap.pose.inverse() * moved).y() / 2;
    std::optional<Measured> found = returns.piece_of.empty()
                                        ? jamb_in_map(comparison.open.map(), jamb, gap.size.y())
                                        : jamb_in_returns(comparison, returns, jamb, gap.size);
    for (const double side : {-1, 1}) {
      if (!found) found = jamb_at_step(comparison, returns, jamb, gap.size.y(), side);
    }
    if (!found) {
      if (shut_leaf(comparison, jamb, gap.size)) door.remark = "It is shut, blocked or walled up.";
      return;
    }
    jambs[end] = *found;
  }
  judge_jambs(jambs, gap.pose * Rigid2(0, across, 0), comparison, door);
}

}  // namespace

std::vector<Deviation> judge_openings(const Comparison& comparison,
                                      std::span<const Deviation> of_members) {
  std::map<size_t, Deviation> doors;
  for (size_t i = 0; i < of_members.size(); ++i) {
    if (of_members[i].kind != ElementKind::kDoor) continue;
    doors[i] = of_members[i];
    doors[i].remark = "It has no jambs to measure between.";
  }
  const Returns returns = returns_near_doors(comparison);
  for (const Doorway& doorway : comparison.doorways) {
    Deviation& door = doors[doorway.door];
    door.box = doorway.gap;
    door.planned = {doorway.gap.ring()};
    door.remark.clear();
    const Deviation& first = of_members[doorway.walls[0]];
    const Deviation& second = of_members[doorway.walls[1]];
    if (first.is_gone() && second.is_gone()) {
      door.remark = "Its wall is missing, which is the one finding.";
    } else if (!first.is_gone() && !second.is_gone()) {
      judge_doorway(comparison, doorway, returns, door);
    }
  }
  std::vector<Deviation> all;
  all.reserve(doors.size());
  for (auto& [index, door] : doors) all.push_back(std::move(door));
  return all;
}

}  // namespace onplan
