#include "slam/lidar/lift_rides.h"

#include <algorithm>

#include "core/morphology.h"
#include "core/polyline.h"
#include "slam/occupancy.h"
#include "slam/sample.h"

namespace onplan {
namespace {

// The first and the last pose of the path at one spot.
using Halt = std::pair<const PathPose*, const PathPose*>;

// The longest first.
std::vector<Halt> longest_halts(const Evidence& evidence) {
  constexpr Nanoseconds kShortestRide = 5 * kSecond;
  constexpr double kShuffle = 0.3;  // Metres.
  constexpr size_t kMostHalts = 12;
  const std::vector<PathPose>& path = evidence.path;
  std::vector<Halt> halts;
  for (size_t first = 0, end = 0; first < path.size(); first = end) {
    const Vec2 spot = evidence.position_of(path[first]);
    while (end < path.size() && (evidence.position_of(path[end]) - spot).norm() < kShuffle) ++end;
    if (path[end - 1].time - path[first].time >= kShortestRide && path[first].piece > 0 &&
        path[end - 1].piece < path.back().piece)
      halts.emplace_back(&path[first], &path[end - 1]);
  }
  std::ranges::stable_sort(halts, {},
                           [](const Halt& halt) { return halt.first->time - halt.second->time; });
  halts.resize(std::min(halts.size(), kMostHalts));
  return halts;
}

bool is_in_car(const OccupancyMap& map, const Vec2& spot) {
  constexpr double kDeepestCar = 2.2;  // Metres.
  constexpr int kRays = 36;
  int stopped = 0;
  for (int i = 0; i < kRays; ++i) {
    const Segment ray{spot, spot + kDeepestCar * unit_vector(2 * kPi * i / kRays)};
    stopped += std::ranges::any_of(ray.samples(map.frame.resolution / 2), [&](const Vec2& point) {
      return map.value_or(point, {}) == Occupancy::kOccupied;
    });
  }
  return 5 * stopped >= 4 * kRays;
}

// Coarsely, from a few sweeps of each of the pieces.
OccupancyMap map_of_pieces(const Evidence& evidence, int first, int end) {
  constexpr double kCell = 0.1;  // Metres.
  std::vector<Sweep> sweeps;
  for (int i = first; i < end; ++i)
    append(sweeps, evidence.poses[i], sample_of(evidence.pieces[i].sweeps, 3));
  return draw_occupancy(sweeps, kCell);
}

// The length of what stands in one map well within the other's free space. Chairs, people and the
// leaves of doors are too short to count.
double length_of_new_walls(const OccupancyMap& standing, const OccupancyMap& free) {
  constexpr double kDrift = 0.35;  // Metres.
  constexpr double kShortestWall = 1.5;
  const Raster<float> room{distance_to(free.grid.map([](Occupancy cell) -> std::uint8_t {
                             return cell != Occupancy::kFree;
                           })),
                           free.frame};
  Mask intruding(standing.grid.width(), standing.grid.height());
  for (int y = 0; y < intruding.height(); ++y) {
    for (int x = 0; x < intruding.width(); ++x) {
      intruding(x, y) =
          standing.grid(x, y) == Occupancy::kOccupied &&
          room.value_or(standing.frame.centre({x, y}), 0) * free.frame.resolution > kDrift;
    }
  }
  const Grid<int> labels = label_regions(dilate(intruding, 1));
  std::map<int, Box2> blobs;
  for (int y = 0; y < labels.height(); ++y) {
    for (int x = 0; x < labels.width(); ++x) {
      if (intruding(x, y) != 0) blobs[labels(x, y)].extend(standing.frame.centre({x, y}));
    }
  }
  double length = 0;
  for (const auto& [label, box] : blobs)
    length += box.diagonal().norm() > kShortestWall ? box.diagonal().norm() : 0;
  return length;
}

class RecordedInterval : public Recording {
 public:
  RecordedInterval(const Recording& whole, const Interval& interval)
      : whole_(whole), interval_(interval) {
    summary_ = whole.summary();
  }

  void for_each_scan(const std::function<void(const Scan&)>& visit) const override {
    whole_.for_each_scan([&](const Scan& scan) {
      if (scan.time >= interval_.start && scan.time <= interval_.end) visit(scan);
    });
  }

  void for_each_cloud(const std::function<void(const CloudScan&)>& visit) const override {
    whole_.for_each_cloud([&](const CloudScan& scan) {
      if (scan.stamp >= interval_.start && scan.stamp <= interval_.end) visit(scan);
    });
  }

 private:
  const Recording& whole_;
  Interval interval_;
};

}  // namespace

std::vector<Interval> stretches_between_rides(const Evidence& evidence, Rides which) {
  constexpr double kLeastChange = 3;   // Metres of wall.
  constexpr int kPiecesCompared = 25;  // To either side: some 75 m, which drift leaves comparable.
  std::vector<Interval> stretches;
  int first = 0;
  std::vector<Halt> halts = longest_halts(evidence);
  const PathPose* const longest = halts.empty() ? nullptr : halts[0].first;
  std::ranges::sort(halts);
  for (const auto& [arrival, departure] : halts) {
    if (arrival->piece <= first) continue;
    const auto walls_change = [&, from = arrival->piece, to = departure->piece + 1] {
      const OccupancyMap before =
          map_of_pieces(evidence, std::max(first, from - kPiecesCompared), from);
      const OccupancyMap after = map_of_pieces(
          evidence, to, std::min<int>(to + kPiecesCompared, std::ssize(evidence.pieces)));
      return length_of_new_walls(after, before) + length_of_new_walls(before, after) > kLeastChange;
    };
    const bool in_car = is_in_car(evidence.map, evidence.position_of(*arrival));
    const bool is_ride = which == Rides::kCertain ? in_car && walls_change()
                                                  : arrival == longest || in_car || walls_change();
    if (!is_ride) continue;
    if (stretches.empty()) stretches.push_back({evidence.path.front().time});
    stretches.back().end = arrival->time;
    stretches.push_back({departure->time, evidence.path.back().time});
    first = departure->piece + 1;
  }
  return stretches;
}

std::unique_ptr<Recording> stretch_of(const Recording& whole, const Interval& interval) {
  return std::make_unique<RecordedInterval>(whole, interval);
}

}  // namespace onplan
