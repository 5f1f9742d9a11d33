#include "plan/drawing/swings.h"

#include <algorithm>
#include <utility>

#include "core/segment_index.h"

namespace onplan {
namespace {

double turn_at(const Polyline& line, size_t i) {
  const Vec2 in = line[i] - line[i - 1];
  const Vec2 out = line[i + 1] - line[i];
  return std::atan2(cross(in, out), in.dot(out));
}

std::optional<Swing> fit_arc(std::span<const Vec2> points) {
  const Vec2 b = points[points.size() / 2] - points.front();
  const Vec2 c = points.back() - points.front();
  const Vec2 centre =
      points.front() + left_of(c.squaredNorm() * b - b.squaredNorm() * c) / (2 * cross(b, c));
  const Swing swing{centre, {points.front(), points.back()}};
  const double sweep = 2 * std::asin(std::min(c.norm() / 2 / swing.radius(), 1.0));
  const auto is_on = [&](const Vec2& point) {
    return std::abs((point - centre).norm() / swing.radius() - 1) < 0.02;
  };
  const bool is_minor = b.norm() < c.norm();
  if (!(sweep > radians(12) && sweep < radians(105)) || !is_minor ||
      !std::ranges::all_of(points, is_on))
    return std::nullopt;
  return swing;
}

// The runs that bend gently one way in chords of about the same length.
void add_arcs(const Polyline& line, std::vector<Swing>& arcs) {
  const auto is_smooth = [&](size_t i, double sense) {
    const double turn = sense * turn_at(line, i);
    const double ratio = (line[i + 1] - line[i]).norm() / (line[i] - line[i - 1]).norm();
    return turn > 1e-3 && turn < radians(35) && ratio > 0.3 && ratio < 3.3;
  };
  for (size_t first = 0; first + 3 < line.size();) {
    const double sense = std::copysign(1, turn_at(line, first + 1));
    size_t last = first + 1;
    while (last + 1 < line.size() && is_smooth(last, sense)) ++last;
    if (last >= first + 3) {
      if (const auto arc = fit_arc(std::span(line).subspan(first, last - first + 1)))
        arcs.push_back(*arc);
    }
    first = last;
  }
}

}  // namespace

bool Swing::has_leaf(const Segment& line) const {
  const double slack = 0.12 * radius();
  const Vec2 middle = (ends[0] + ends[1]) / 2;
  const auto joins = [&](const Vec2& from, const Vec2& to) {
    return (from - hinge).norm() < slack && std::abs((to - hinge).norm() - radius()) < slack &&
           (to - middle).norm() < (ends[0] - middle).norm() + slack;
  };
  return joins(line.from, line.to) || joins(line.to, line.from);
}

bool Swing::follows(const Segment& line) const {
  const Vec2 middle = (ends[0] + ends[1]) / 2;
  const auto is_on = [&](const Vec2& point) {
    return std::abs((point - hinge).norm() / radius() - 1) < 0.03 &&
           (point - middle).norm() < 0.55 * (ends[1] - ends[0]).norm();
  };
  return is_on(line.from) && is_on(line.to) && is_on(line.middle());
}

std::vector<Swing> find_swings(const Drawing& drawing) {
  std::vector<Segment> all;
  std::vector<Swing> arcs;
  for (const Pen& pen : drawing.pens) {
    if (pen.hidden) continue;
    std::ranges::copy(segments_of(pen.strokes), std::back_inserter(all));
    // Plotters break a curve into strokes of one chord each, one after the other.
    Polyline chain;
    for (const Polyline& stroke : pen.strokes) {
      const double near = 0.02 * (stroke[1] - stroke[0]).norm();
      if (!chain.empty() && (chain.back() - stroke.front()).norm() > near)
        add_arcs(std::exchange(chain, {}), arcs);
      chain.insert(chain.end(), stroke.begin() + (chain.empty() ? 0 : 1), stroke.end());
    }
    add_arcs(chain, arcs);
  }
  const SegmentIndex lines(std::move(all));
  std::erase_if(arcs, [&](const Swing& arc) {
    return std::ranges::none_of(lines.near({arc.hinge, arc.hinge}, 0.12 * arc.radius()),
                                [&](const Segment* line) { return arc.has_leaf(*line); });
  });
  return arcs;
}

}  // namespace onplan
