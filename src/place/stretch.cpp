#include "place/stretch.h"

#include <algorithm>

#include "match/align.h"
#include "slam/sample.h"

namespace onplan {
namespace {

// Both faces of a wall lie on one line.
bool is_in_line(const SurfacePoint& point, const SurfacePoint& other) {
  constexpr double kThickestWall = 0.35;  // Metres.
  return std::abs(point.normal.dot(other.normal)) > 0.95 &&
         std::abs(other.normal.dot(point.position - other.position)) < kThickestWall;
}

// A point of each straight line that holds enough of the surface to sway a fit.
Surface long_lines_of(Surface surface) {
  constexpr double kLeastShare = 0.04;
  const double least = kLeastShare * static_cast<double>(surface.size());
  Surface lines;
  for (const SurfacePoint& seed : sample_of(surface, 100)) {
    const auto is_on_it = [&](const SurfacePoint& point) { return is_in_line(point, seed); };
    if (!seed.flat || static_cast<double>(std::ranges::count_if(surface, is_on_it)) < least)
      continue;
    lines.push_back(seed);
    std::erase_if(surface, is_on_it);
  }
  return lines;
}

}  // namespace

std::optional<Similarity2> better_scale(const Storey& storey, const Evidence& evidence,
                                        const Placement& placement, const PlaceOptions& options) {
  constexpr double kLeastStretch = 0.005;
  constexpr double kLeastGain = 1.1;
  constexpr double kLeastGainWithoutOne = 1.05;
  constexpr size_t kEnoughPoints = 3000;
  // About its middle, so that a change of scale moves it nowhere.
  Surface surface = sample_of(evidence.surface(), kEnoughPoints);
  const Vec2 middle = bounds_of(surface).center();
  for (SurfacePoint& point : surface) point.position -= middle;
  const auto aligned = [&](const Surface& part, bool free_scale) {
    Similarity2 start = plan_from_capture(evidence, placement, free_scale);
    start.rigid = {start * middle, start.rigid.angle()};
    return align(storey.faces, part, start,
                 {.finest = {options.tolerance, options.clearance, true},
                  .reach = 1.5 * options.cell,
                  .free_scale = free_scale});
  };
  const Alignment stretched = aligned(surface, true);
  Similarity2 whole = stretched.target_from_source;
  if (std::abs(whole.scale - 1) < kLeastStretch ||
      stretched.terms.matched < kLeastGain * aligned(surface, false).terms.matched)
    return std::nullopt;
  for (const SurfacePoint& line : long_lines_of(surface)) {
    Surface rest = surface;
    std::erase_if(rest, [&](const SurfacePoint& point) { return is_in_line(point, line); });
    if (aligned(rest, true).terms.matched <
        kLeastGainWithoutOne * aligned(rest, false).terms.matched)
      return std::nullopt;
  }
  whole.rigid = {whole * Vec2(-middle), whole.rigid.angle()};
  return whole;
}

}  // namespace onplan
