#include "place/candidates.h"

#include <algorithm>

#include "match/search.h"

namespace onplan {
namespace {

// Where the capture has been, in its frame, thinned to about a point a metre.
std::vector<Vec2> visited_points(const Evidence& evidence) {
  Surface all;
  for (const PathPose& pose : evidence.path) all.push_back({evidence.position_of(pose)});
  if (all.empty()) {
    for (const Vec2& point : evidence.open_points()) all.push_back({point});
  }
  if (all.empty()) all = evidence.surface();
  std::vector<Vec2> points;
  for (const SurfacePoint& point : fuse(all, 0.5).surface) points.push_back(point.position);
  return points;
}

// On the plan shrunk by `scale`. A plan of unknown resolution is in metres only once it is shrunk.
Hint shrunk(const Hint& hint, const Plan& plan, double scale) {
  return plan.metric ? Hint{hint.centre / scale, hint.radius / scale} : hint;
}

bool passes_through(const Hint& hint, std::span<const Vec2> visited, const Rigid2& pose) {
  constexpr double kSlack = 0.5;  // Metres: the points' thinning and the search's steps.
  const Vec2 centre = pose.inverse() * hint.centre;
  return std::ranges::any_of(visited, [&](const Vec2& point) {
    return (point - centre).squaredNorm() < square(hint.radius + kSlack);
  });
}

// From the plan being no larger than the capture to its being far larger. Small plans come first:
// they are searched quickly, and a good score there spares work on the large ones.
std::vector<double> scales_to_try(const Storey& storey, const Probes& probes,
                                  const PlaceOptions& options) {
  constexpr double kLargestPlan = 500;  // Metres.
  const double plan_size = bounds_of(storey.faces.points()).diagonal().norm();
  const double capture_size = 2 * std::max(probes.radius(), 0.5);
  const double largest = std::min(options.largest_plan_ratio * capture_size, kLargestPlan);
  std::vector<double> scales{plan_size / capture_size};
  while (plan_size / scales.back() < largest)
    scales.push_back(scales.back() / (1 + options.scale_step));
  std::erase_if(scales, [&](double scale) {
    return scale < options.least_scale || scale > options.greatest_scale;
  });
  return scales;
}

std::vector<Candidate> best_distinct(std::vector<Candidate> all, const Evidence& evidence,
                                     size_t most) {
  std::ranges::stable_sort(all, std::greater(), &Candidate::score);
  std::vector<Candidate> kept;
  std::vector<Placement> taken;
  for (const Candidate& candidate : all) {
    if (kept.size() == most) break;
    Placement placement = rigid_placement(evidence, candidate.storey, candidate.plan_from_capture);
    const auto is_same = [&](const Placement& other) {
      return distance_between(evidence, placement, other) < 3 * candidate.cell;
    };
    if (std::ranges::any_of(taken, is_same)) continue;
    taken.push_back(std::move(placement));
    kept.push_back(candidate);
  }
  return kept;
}

}  // namespace

ScoreField score_field(const Storey& storey, double scale, double cell, const PlaceOptions& options,
                       const OffFloor& off_floor) {
  Surface faces;
  for (const SurfacePoint& face : storey.faces.points()) {
    const Vec2 position = face.position / scale;
    // Faces come in order along their outlines, so this thins them.
    const bool adds_nothing = !faces.empty() && faces.back().normal.dot(face.normal) > 0.95 &&
                              (faces.back().position - position).squaredNorm() < square(cell / 2);
    if (face.clearance >= scale * options.clearance && !adds_nothing)
      faces.push_back({position, face.normal});
  }
  return score_field(
      faces, cell, [&](const Vec2& point) { return !storey.is_outside(scale * point); }, off_floor);
}

std::vector<size_t> storeys_to_search(const Plan& plan, const PlaceOptions& options) {
  std::vector<size_t> indices;
  for (size_t i = 0; i < plan.storeys.size(); ++i) {
    const bool wanted = options.storeys.empty() ? !plan.storeys[i].is_duplicate
                                                : std::ranges::count(options.storeys, i) > 0;
    if (wanted && !plan.storeys[i].faces.points().empty()) indices.push_back(i);
  }
  return indices;
}

std::vector<Candidate> find_candidates(const Plan& plan, const Evidence& evidence,
                                       const PlaceOptions& options) {
  // A plan of more cells than this is no storey: its scale is wrong, which the diagnosis will find.
  constexpr double kMostCells = 16e6;
  constexpr double kReachOfPin = 1;  // Metres. The walls place a laser better than a finger does.
  constexpr size_t kPointsToCompare = 30'000;  // Of all candidates together.
  const Surface surface = evidence.surface();
  const size_t most =
      std::min(options.candidates, std::max<size_t>(kPointsToCompare / (surface.size() + 1), 8));
  const Probes probes(surface, evidence.open_points(),
                      options.free_scale ? options.probes / 2 : options.probes);
  const std::vector<Vec2> visited = options.near ? visited_points(evidence) : std::vector<Vec2>();
  const double cell = std::max(
      options.cell,
      probes.radius() * (options.free_scale ? options.scale_step : options.cell_per_radius));
  // A capture may run off the plan, where it scores about as it would amid walls that it misses.
  // With an unknown scale that would let any corner of the plan stand for the whole capture.
  const OffFloor off_plan = options.free_scale
                                ? OffFloor()
                                : OffFloor{ScoreField::kClutterScore, 12, probes.radius() / 4};
  SearchOptions settings{.least_score = options.least_score,
                         .rival_share = options.rival_share,
                         .chance_score = probes.score_on_bare_floor(),
                         .separation = 4 * cell,
                         .most_matches = most};
  std::vector<Candidate> all;
  for (const size_t index : storeys_to_search(plan, options)) {
    const Storey& storey = plan.storeys[index];
    for (const double scale :
         options.free_scale ? scales_to_try(storey, probes, options) : std::vector{options.scale}) {
      if (bounds_of(storey.faces.points()).volume() > kMostCells * square(scale * cell)) continue;
      if (const auto& around = options.around) {
        const Vec2 centre = *around * probes.centre() / scale;
        settings.region = {centre.array() - 3 * cell, centre.array() + 3 * cell};
        settings.heading = around->rigid.angle();
        settings.heading_reach = 3 * cell / std::max(probes.radius(), 3.0);
      }
      if (options.near || !options.pins.empty()) {
        settings.admits = [&, scale](const Rigid2& pose) {
          const auto misses = [&](const Pin& pin) {
            const Hint circle = shrunk({pin.on_plan, kReachOfPin}, plan, scale);
            return !passes_through(circle, std::array{evidence.position_at(pin.time).first}, pose);
          };
          return std::ranges::none_of(options.pins, misses) &&
                 (!options.near ||
                  passes_through(shrunk(*options.near, plan, scale), visited, pose));
        };
      }
      for (const auto& [pose, score] :
           search(score_field(storey, scale, cell, options, off_plan), probes, settings)) {
        all.push_back({index, {{scale * pose.translation(), pose.angle()}, scale}, score, cell});
        settings.least_score = std::max(settings.least_score, settings.rival_score(score));
      }
    }
  }
  std::erase_if(all, [&](const Candidate& found) { return found.score < settings.least_score; });
  return best_distinct(std::move(all), evidence, most);
}

bool honours(const Hint& hint, const Plan& plan, const Evidence& evidence,
             const Placement& placement) {
  if (evidence.walk) {
    return std::ranges::any_of(placement.poses, [&](const Rigid2& pose) {
      return (placement.scale * pose.translation() - hint.centre).norm() < hint.radius + 0.5;
    });
  }
  const auto [pose, scale, mirror] = plan_from_capture(evidence, placement, false);
  return passes_through(shrunk(hint, plan, scale), visited_points(evidence),
                        {pose.translation() / scale, pose.angle()});
}

}  // namespace onplan
