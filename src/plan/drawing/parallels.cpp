#include "plan/drawing/parallels.h"

#include <algorithm>
#include <utility>

namespace onplan {
namespace {

// Another line in the frame of a first, which runs from the origin along x.
struct Beside {
  Vec2 from;
  Vec2 to;

  double offset_at(double x) const {
    return std::lerp(from.y(), to.y(), (x - from.x()) / (to.x() - from.x()));
  }
};

std::vector<Beside> parallels_of(const Segment& line, const SegmentIndex& lines,
                                 const Segment& around, double reach) {
  constexpr double kSteepest = 0.07;  // Four degrees: old walls taper, and curves are chords.
  const Vec2 along = line.direction();
  const auto local = [&](const Vec2& point) {
    return Vec2(along.dot(point - line.from), cross(along, point - line.from));
  };
  std::vector<Beside> found;
  for (const Segment* other : lines.near(around, reach)) {
    Beside beside{local(other->from), local(other->to)};
    if (beside.from.x() > beside.to.x()) std::swap(beside.from, beside.to);
    const Vec2 run = beside.to - beside.from;
    if (std::abs(run.y()) < kSteepest * run.x()) found.push_back(beside);
  }
  return found;
}

}  // namespace

std::vector<Strip> strips_beside(const Segment& face, const SegmentIndex& lines, double thinnest,
                                 double thickest) {
  const double length = face.length();
  const auto offset_of = [&](const Beside& line) {
    return line.offset_at((std::max(line.from.x(), 0.0) + std::min(line.to.x(), length)) / 2);
  };
  std::vector<Beside> beside = parallels_of(face, lines, face, thickest);
  std::erase_if(beside, [&](const Beside& line) {
    return line.to.x() <= 0 || line.from.x() >= length || offset_of(line) < thinnest ||
           offset_of(line) > thickest;
  });
  std::ranges::stable_sort(beside, {}, offset_of);

  const Rigid2 frame(face.from, angle_of(face.direction()));
  std::vector<Strip> strips;
  std::vector<std::pair<double, double>> open{{0, length}};
  for (const Beside& line : beside) {
    for (const auto& [start, end] : std::exchange(open, {})) {
      const double from = std::clamp(line.from.x(), start, end);
      const double to = std::clamp(line.to.x(), start, end);
      if (to - from < 1e-6 * length) {
        open.emplace_back(start, end);
        continue;
      }
      strips.push_back(
          {{frame * Vec2(from, 0), frame * Vec2(to, 0)},
           {frame * Vec2(from, line.offset_at(from)), frame * Vec2(to, line.offset_at(to))}});
      if (from > start) open.emplace_back(start, from);
      if (to < end) open.emplace_back(to, end);
    }
  }
  return strips;
}

bool is_in_series(const Segment& line, const SegmentIndex& lines, double finest) {
  constexpr double kWidestStep = 0.65;  // Metres: floor tiles, and the rows of a stair.
  constexpr int kFewestOthers = 4;
  const double middle = line.length() / 2;
  const Vec2 across = kFewestOthers * kWidestStep * left_of(line.direction());
  std::vector<double> offsets;
  for (const Beside& other :
       parallels_of(line, lines, {line.middle() - across, line.middle() + across}, 0)) {
    // Among lines of all lengths, some are always at equal steps by chance.
    const double ratio = (other.to - other.from).x() / line.length();
    if (other.from.x() <= middle && other.to.x() >= middle && ratio > 0.65 && ratio < 1.55)
      offsets.push_back(other.offset_at(middle));
  }
  std::ranges::sort(offsets);
  const auto count_steps = [&](double step) {
    const double slack = 0.08 * std::abs(step) + finest / 8;
    int count = 0;
    for (double at = 0; count < kFewestOthers; ++count) {
      const auto next = std::ranges::lower_bound(offsets, at + step - slack);
      if (next == offsets.end() || *next > at + step + slack) break;
      at = *next;
    }
    return count;
  };
  return std::ranges::any_of(offsets, [&](double step) {
    return std::abs(step) >= finest && std::abs(step) <= kWidestStep &&
           count_steps(step) + count_steps(-step) >= kFewestOthers;
  });
}

}  // namespace onplan
