#include "inspect/label_places.h"

#include <Eigen/Eigenvalues>
#include <map>
#include <set>

#include "core/quantile.h"
#include "inspect/shelving.h"

namespace onplan {
namespace {

struct SightLine {
  Nanoseconds time = 0;
  Vec3 origin;
  Vec3 way;
  const Storey* storey = nullptr;
  std::optional<double> range;

  double angle_to(const Vec3& point) const { return (way - (point - origin).normalized()).norm(); }
};

std::vector<SightLine> sight_lines(const barcode::LabelTrack& track, const Camera& camera,
                                   std::span<const FilmedStorey> storeys,
                                   const RangeFinder& ranges) {
  constexpr Nanoseconds kSameFrame = kSecond / 1000;
  std::vector<SightLine> lines;
  for (const barcode::LabelSighting& sighting : track.sightings) {
    for (const auto& [storey, path] : storeys) {
      const auto found =
          std::ranges::lower_bound(path, sighting.time - kSameFrame, {}, &TimedPose::time);
      if (found == path.end() || found->time >= sighting.time + kSameFrame) continue;
      const Vec3 bearing = camera.bearing(sighting.pixel);
      lines.push_back({sighting.time, found->pose.translation(), found->pose.linear() * bearing,
                       storey, ranges ? ranges(sighting.time, bearing) : std::nullopt});
    }
  }
  return lines;
}

// By reweighted least squares of the angles, since a track may have strayed to a neighbour.
std::optional<LabelPlace> meeting_point(std::span<const SightLine> lines) {
  constexpr double kLeastError = 0.004;    // Radians, of a pose and a patch's middle together.
  constexpr double kIndependentLines = 4;  // The errors of neighbouring poses are alike.
  constexpr double kLargestSigma = 0.15;   // Metres.
  constexpr double kFarthest = 30;
  constexpr double kRangeError = 0.03;  // As a share.
  // Poses are about a centimetre off, which a camera that turns on the spot would take for a
  // stride.
  constexpr double kShortestStride = 0.1;
  const auto has_range = [](const SightLine& line) { return line.range.has_value(); };
  const auto is_apart = [&](const SightLine& line) {
    return (line.origin - lines[0].origin).norm() > kShortestStride;
  };
  if (std::ranges::none_of(lines, has_range) &&
      (lines.size() < 3 || std::ranges::none_of(lines, is_apart)))
    return std::nullopt;
  std::vector<double> weights(lines.size(), 1);
  std::vector<double> angles(lines.size());
  Vec3 point;
  Mat3 information;
  double error = 0;
  for (int round = 0; round < 8; ++round) {
    information.setZero();
    Vec3 pull(0, 0, 0);
    for (size_t i = 0; i < lines.size(); ++i) {
      const auto& [time, origin, way, storey, range] = lines[i];
      const double along = range ? square(std::max(error, kLeastError) / kRangeError) : 0;
      const Mat3 own = weights[i] * (Mat3::Identity() - (1 - along) * way * way.transpose());
      information += own;
      pull += own * (origin + range.value_or(0) * way - lines[0].origin);
    }
    point = lines[0].origin + information.ldlt().solve(pull);
    for (size_t i = 0; i < lines.size(); ++i) angles[i] = lines[i].angle_to(point);
    error = std::max(median_of(angles), kLeastError);
    for (size_t i = 0; i < lines.size(); ++i)
      weights[i] = 1 / (1 + square(angles[i] / error / 2)) /
                   ((point - lines[i].origin).squaredNorm() + 0.01);
  }
  const double least = Eigen::SelfAdjointEigenSolver<Mat3>(information).eigenvalues()[0];
  const double sigma =
      error *
      std::sqrt(std::max(1.0, static_cast<double>(lines.size()) / kIndependentLines) / least);
  const double range = (point - lines[0].origin).norm();
  if (!(sigma < kLargestSigma && error < 10 * kLeastError && range > 0.1 && range < kFarthest))
    return std::nullopt;
  return LabelPlace{point, sigma};
}

// A label hangs on a room's very outline, so it is looked for a little towards the camera.
std::string room_of(const Vec3& point, const SightLine& line) {
  for (const double back : {0.25, 0.5}) {
    const Vec3 inside = point - std::min(back, (point - line.origin).norm()) * line.way;
    for (const Room& room : line.storey->rooms) {
      if (contains(room.outline, inside.head<2>())) return room.name.empty() ? room.id : room.name;
    }
  }
  return "";
}

struct Spot {
  Label label;
  std::vector<SightLine> lines;

  void absorb(const Spot& other) {
    label.absorb(other.label);
    lines.insert(lines.end(), other.lines.begin(), other.lines.end());
    if (auto place = meeting_point(lines)) label.place = std::move(place);
  }

  // Two like cartons may stand side by side, but then some frame shows both.
  bool is_same_as(const Spot& other) const {
    constexpr double kNear = 0.3;  // Metres.
    const auto is_shared = [&](const SightLine& line) {
      return std::ranges::count(lines, line.time, &SightLine::time) > 0;
    };
    if (!label.place || !other.label.place) return true;
    const double distance = (label.place->position - other.label.place->position).norm();
    return distance < (std::ranges::any_of(other.lines, is_shared) ? 0 : kNear) +
                          3 * (label.place->sigma + other.label.place->sigma);
  }
};

void assign_locations(std::vector<Label>& labels) {
  constexpr double kFarthest = 3;  // Metres. Goods further from any are not in a rack.
  constexpr double kCloseBy = 0.5;
  std::vector<Label*> assigned;
  std::vector<double> distances;
  for (Label& goods : labels) {
    double least = kFarthest;
    for (const Label& location : labels) {
      if (goods.is_location || !goods.place || !location.is_location || !location.place ||
          location.place->storey != goods.place->storey)
        continue;
      if (const double distance = (location.place->position - goods.place->position).norm();
          distance < least)
        std::tie(least, goods.location) = std::pair(distance, location.code.text);
    }
    if (goods.location.empty()) continue;
    assigned.push_back(&goods);
    distances.push_back(least);
  }
  const double reach = std::max(reach_of_locations(distances), kCloseBy);
  for (size_t i = 0; i < assigned.size(); ++i) {
    if (distances[i] > reach) assigned[i]->location.clear();
  }
}

}  // namespace

std::vector<Label> labels_on_plan(std::span<const barcode::LabelTrack> tracks, const Camera& camera,
                                  std::span<const FilmedStorey> storeys, const StockRules& rules,
                                  const RangeFinder& ranges) {
  std::vector<Spot> seen;
  for (const barcode::LabelTrack& track : tracks) {
    Spot& spot =
        seen.emplace_back(Spot{Label::of(track), sight_lines(track, camera, storeys, ranges)});
    spot.label.place = meeting_point(spot.lines);
  }
  std::ranges::stable_sort(seen, {}, [](const Spot& spot) {
    return spot.label.place ? spot.label.place->sigma : INFINITY;
  });
  std::map<barcode::Code, std::vector<Spot>> spots;
  for (Spot& spot : seen) {
    std::vector<Spot>& known = spots[spot.label.code];
    const auto same =
        std::ranges::find_if(known, [&](const Spot& each) { return each.is_same_as(spot); });
    same == known.end() ? known.push_back(std::move(spot)) : same->absorb(spot);
  }
  std::vector<Label> labels;
  for (auto& [code, known] : spots) {
    for (auto& [label, lines] : known) {
      label.is_location = rules.is_location(code);
      if (label.place) {
        const SightLine& line = lines[lines.size() / 2];
        label.place->storey = line.storey->name;
        label.place->room = room_of(label.place->position, line);
      }
      labels.push_back(std::move(label));
    }
  }
  std::ranges::stable_sort(labels, {}, &Label::seen);
  assign_locations(labels);
  return labels;
}

}  // namespace onplan
