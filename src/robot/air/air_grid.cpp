#include "robot/air/air_grid.h"

namespace onplan {
namespace {

constexpr int kBelieved = 2;  // Credit.

}  // namespace

AirGrid::Key AirGrid::key_of(const Vec2& point) {
  return {whole_below(point.x() / kCell), whole_below(point.y() / kCell)};
}

void AirGrid::Sort::see(const Vec2& mean, int gain) {
  constexpr int kMostCredit = 4;
  point = credit == 0 ? mean : Vec2((point + mean) / 2);
  credit = std::min(credit + gain, kMostCredit);
}

void AirGrid::add(const AirView& view, const Rigid2& grid_from_drone, Nanoseconds time) {
  constexpr double kUnder = 0.3;  // Metres below the drone, and above it, that must be clear.
  constexpr double kOver = 0.16;
  struct Sums {  // Of (x, y, 1).
    Vec3 any{0, 0, 0};
    Vec3 tall{0, 0, 0};
  };
  std::map<Key, Sums> seen;
  for (const Eigen::Vector3f& own : view.points) {
    const double range = own.head<2>().norm();
    if (range > kReach || own.z() > height_ + kOver) continue;
    const Vec2 point = grid_from_drone * Vec2(own.head<2>().cast<double>());
    Sums& sums = seen[key_of(point)];
    if (std::abs(own.z()) > 0.05 + 0.012 * range) sums.any += point.homogeneous();
    if (own.z() > height_ - kUnder) sums.tall += point.homogeneous();
  }
  for (const auto& [key, sums] : seen) {
    Spot& spot = spots_[key];
    spot.was_seen = true;
    spot.time = time;
    if (sums.tall.z() > 0) spot.tall.see(sums.tall.hnormalized(), kBelieved);
    if (sums.any.z() > 0) {
      spot.any.see(sums.any.hnormalized(), sums.any.z() > 2 ? kBelieved : 1);
    } else {
      for (Sort* sort : {&spot.any, &spot.tall}) sort->credit = std::max(sort->credit - 1, 0);
    }
  }
}

void AirGrid::add_laser_hit(const Vec2& point, Nanoseconds time) {
  const auto [x, y] = key_of(point);
  for (int i = 0; i < 9; ++i) {
    Spot& spot = spots_[{x + i % 3 - 1, y + i / 3 - 1}];
    spot.has_laser_hit = true;
    spot.time = time;
  }
}

void AirGrid::forget_before(Nanoseconds time) {
  std::erase_if(spots_, [&](const auto& entry) { return entry.second.time < time; });
}

std::vector<Vec2> AirGrid::low_things() const {
  std::vector<Vec2> points;
  for (const auto& [key, spot] : spots_) {
    if (spot.any.credit >= kBelieved && !spot.has_laser_hit) points.push_back(spot.any.point);
  }
  return points;
}

std::vector<Vec2> AirGrid::tall_things() const {
  std::vector<Vec2> points;
  for (const auto& [key, spot] : spots_) {
    if (spot.tall.credit >= kBelieved) points.push_back(spot.tall.point);
  }
  return points;
}

Occupancy AirGrid::at(const Vec2& point) const {
  const auto found = spots_.find(key_of(point));
  if (found == spots_.end() || !found->second.was_seen) return Occupancy::kUnknown;
  return found->second.any.credit > 0 ? Occupancy::kOccupied : Occupancy::kFree;
}

}  // namespace onplan
