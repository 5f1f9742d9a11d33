#include "robot/rival_explorer.h"

namespace onplan {
namespace {

// The plan as it lies if one rival is right.
struct Supposition {
  const ChartFloor* floor = nullptr;
  Rigid2 plan_from_odometry;
  double share = 0;  // Of the likeliest one's probability.

  double range_from(const Vec2& point, double heading) const {
    constexpr double kFarthest = 6;  // Metres.
    const GridFrame& frame = floor->opaque.frame;
    const Rigid2 on_plan = plan_from_odometry * Rigid2(point, heading);
    double range = kFarthest;
    walk_ray(frame.to_cells(on_plan.translation()),
             (frame.world_from_grid.inverse() * on_plan).rotate({1, 0}),
             kFarthest / frame.resolution, [&](const Cell& cell, double cells) {
               if (floor->opaque.grid.value_or(cell, 0) != 0) range = cells * frame.resolution;
               return range == kFarthest;
             });
    return range;
  }
};

// A rival that has the robot standing in thin air is not believed.
std::vector<Supposition> suppositions_of(const Belief& belief, const Chart& chart,
                                         const Rigid2& pose) {
  std::vector<Supposition> all;
  for (const Rival& rival : belief.rivals) {
    const ChartFloor& floor = chart.floor_of(rival.storey);
    const double share = rival.probability / belief.rivals[0].probability;
    if (floor.unseen_dangers.value_or(rival.pose.translation(), 1) == 0)
      all.push_back({&floor, rival.pose * pose.inverse(), share});
  }
  return all;
}

// The share of the rivals that a look from there would tell from the first, roughly.
double contrast_at(const Vec2& point, std::span<const Supposition> rivals) {
  constexpr int kBeams = 16;
  constexpr double kSight = 3;  // Metres, within which a landmark is sure to be seen.
  if (rivals.size() < 2) return 0;
  const auto lacks = [&](const Supposition& one, const Supposition& other) {
    const Rigid2 one_from_other = one.plan_from_odometry * other.plan_from_odometry.inverse();
    return std::ranges::count_if(other.floor->landmarks, [&](const Landmark& landmark) {
      if ((landmark.position - other.plan_from_odometry * point).norm() > kSight) return false;
      const Landmark* twin = one.floor->nearest(landmark.kind, one_from_other * landmark.position);
      return twin == nullptr || (twin->position - one_from_other * landmark.position).norm() > 0.6;
    });
  };
  std::array<double, kBeams> ranges{};
  for (int i = 0; i < kBeams; ++i) ranges.at(i) = rivals[0].range_from(point, 2 * kPi * i / kBeams);
  double told = 0;
  double total = 0;
  for (const Supposition& rival : rivals.subspan(1)) {
    auto differences = static_cast<double>(lacks(rivals[0], rival) + lacks(rival, rivals[0]));
    for (int i = 0; i < kBeams; ++i)
      differences += std::abs(rival.range_from(point, 2 * kPi * i / kBeams) - ranges.at(i)) > 0.5;
    // A rival has to be ruled out however unlikely it is, so the weights are nearly even.
    const double weight = std::pow(rival.share, 0.25);
    told += weight * (1 - std::exp(-differences / 4));
    total += weight;
  }
  return told / total;
}

}  // namespace

void RivalExplorer::remember(const Look& look, const Rigid2& pose) {
  constexpr size_t kMostStations = 150;
  constexpr double kStride = 0.5;  // Metres or radians.
  constexpr double kMemory = 14;   // Metres. The odometry has drifted too far for more.
  obstacles_.add(look, pose);
  const Rigid2 moved = stations_.empty() ? Rigid2() : stations_.back().base_from_odometry * pose;
  if (!stations_.empty() && std::max(moved.translation().norm(), std::abs(moved.angle())) < kStride)
    return;
  travelled_ += moved.translation().norm();
  stations_.push_back({pose.inverse(), pose.translation(), look.outlook, travelled_});
  if (stations_.size() > kMostStations) stations_.pop_front();
  obstacles_.forget_beyond(pose.translation(), kMemory);
}

// From 0 where the robot has just been, or has not seen that it could be, to 1.
double RivalExplorer::novelty_of(const Vec2& point) const {
  constexpr double kFar = 2.5;         // Metres.
  constexpr double kForgotten = 1000;  // Metres driven since.
  double novelty = 1;
  bool is_open = false;
  for (const Station& station : stations_) {
    novelty = std::min(novelty, std::pow((point - station.position).norm() / kFar, 3) +
                                    (travelled_ - station.travelled) / kForgotten);
    is_open = is_open || station.outlook.sees_past(station.base_from_odometry * point, 0.1);
  }
  return is_open ? novelty : 0;
}

std::optional<Polyline> RivalExplorer::choose_route(const Rigid2& pose,
                                                    const Belief& belief) const {
  constexpr double kReach = 10;  // Metres.
  constexpr double kCell = 0.07;
  constexpr int kCellsBetweenViews = 6;
  constexpr size_t kMostCompared = 8;
  constexpr double kCuriosity = 0.1;  // What a new place is worth where all rivals agree.
  constexpr double kFollowing = 0.1;  // What is left of that towards a teammate.
  // Far-fetched rivals, of which there are always some, would between them bar every door.
  constexpr double kLeastShare = 0.002;
  const Vec2& here = pose.translation();
  auto blocked =
      Raster<std::uint8_t>::covering({here.array() - kReach, here.array() + kReach}, kCell, 0);
  obstacles_.draw(blocked);
  const std::vector<Supposition> rivals = suppositions_of(belief, chart_, pose);
  for (const Supposition& rival : rivals) {
    if (rival.share < kLeastShare) continue;
    const Raster<std::uint8_t>& dangers = rival.floor->unseen_dangers;
    const auto in_dangers = [&](const Cell& cell) {
      return dangers.frame.to_cells(rival.plan_from_odometry * blocked.frame.centre(cell));
    };
    for (int y = 0; y < blocked.grid.height(); ++y) {
      const Vec2 first = in_dangers({0, y});
      const Vec2 step = in_dangers({1, y}) - first;
      for (int x = 0; x < blocked.grid.width(); ++x)
        blocked.grid(x, y) |= dangers.grid.value_or(floor_cell(first + x * step), 1);
    }
  }
  const Clearance clearance = clearance_of(blocked);
  const double radius = body_.radius + kRouteMargin;
  return route_to_best(clearance, here, radius, [&](const Cell& cell, double metres) {
    if (cell.x() % kCellsBetweenViews != 0 || cell.y() % kCellsBetweenViews != 0 ||
        clearance.grid[cell] < radius + kCell || metres < 0.5)
      return 0.0;
    const Vec2 point = clearance.frame.centre(cell);
    const double novelty = novelty_of(point);
    if (novelty == 0) return 0.0;
    const double contrast =
        contrast_at(point, std::span(rivals).first(std::min(rivals.size(), kMostCompared)));
    // Turning back has a price, or the robot would dither between two ways that are as good.
    const double effort = 3 + metres + std::abs(angle_of(pose.inverse() * point));
    const bool is_teammates =
        teammate_ &&
        (point - *teammate_).norm() < (here - *teammate_).norm() + 0.5 * (point - here).norm();
    return (is_teammates ? kFollowing : 1) * novelty * (kCuriosity + contrast) / effort;
  });
}

void RivalExplorer::part_from(const Vec2& teammate) {
  if (!teammate_) pilot_.stop();
  teammate_ = teammate;
}

Velocity RivalExplorer::steer(const Look& look, const Belief& belief) {
  constexpr double kLongestLeg = 2;  // Metres, after which the rivals are others.
  const Rigid2 pose = look.odometry.value_or(Rigid2());
  const auto turn_through = [&](double angle) {
    turns_until_ = look.time + std::llround(angle / body_.turn_rate * kSecond);
  };
  if (stations_.empty()) turn_through(2 * kPi);  // A look round costs no distance.
  remember(look, pose);
  if (look.time < turns_until_) return {0, body_.turn_rate};
  if (travelled_ > chosen_at_ + kLongestLeg) pilot_.stop();
  if (const auto velocity = pilot_.steer(pose, look.time, obstacles_)) return *velocity;
  chosen_at_ = travelled_;
  const std::optional<Polyline> route = choose_route(pose, belief);
  if (route) {
    pilot_.follow(*route, look.time);
  } else {
    pilot_.stop();
    turn_through(kPi / 2);
  }
  return pilot_.steer(pose, look.time, obstacles_).value_or(Velocity());
}

}  // namespace onplan
