#include "core/polyline.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace onplan {
namespace {

struct LineEnd {
  Vec2 point;
  size_t line = 0;
  bool is_head = false;
};

// The ends of lines, in order along a slanted axis on which few of a building's corners coincide.
class EndIndex {
 public:
  explicit EndIndex(const std::vector<Polyline>& lines) : taken_(lines.size()) {
    for (size_t i = 0; i < lines.size(); ++i) {
      ends_.push_back({lines[i].front(), i, true});
      ends_.push_back({lines[i].back(), i, false});
    }
    std::ranges::stable_sort(ends_, {}, key_of);
  }

  bool take(size_t line) { return !std::exchange(taken_[line].value, true); }

  std::optional<LineEnd> take_near(const Vec2& point, double tolerance, bool prefer_head) {
    constexpr int kMostLookedAt = 1000;
    const double key = key_of({point});
    std::optional<LineEnd> best;
    double least = std::numeric_limits<double>::infinity();
    auto end = std::ranges::lower_bound(ends_, key - tolerance, {}, key_of);
    for (int i = 0; i < kMostLookedAt && end != ends_.end() && key_of(*end) <= key + tolerance;
         ++i, ++end) {
      const double distance = (end->point - point).norm();
      const double cost = distance + (end->is_head == prefer_head ? 0 : tolerance / 10);
      if (!taken_[end->line].value && distance <= tolerance && cost < least) {
        best = *end;
        least = cost;
      }
    }
    if (best) take(best->line);
    return best;
  }

 private:
  struct Flag {
    bool value = false;
  };

  static double key_of(const LineEnd& end) { return 0.8 * end.point.x() + 0.59 * end.point.y(); }

  std::vector<LineEnd> ends_;
  std::vector<Flag> taken_;
};

}  // namespace

double Segment::distance_to(const Vec2& point) const {
  const Vec2 chord = to - from;
  const double along = (point - from).dot(chord) / std::max(chord.squaredNorm(), 1e-300);
  return (from + std::clamp(along, 0.0, 1.0) * chord - point).norm();
}

Polyline Segment::samples(double spacing) const {
  const int count = std::max(1, static_cast<int>(std::lround(length() / spacing)));
  Polyline points(count);
  for (int i = 0; i < count; ++i) points[i] = from + (i + 0.5) / count * (to - from);
  return points;
}

double Segment::range_from(const Vec2& origin, const Vec2& direction) const {
  const double slant = cross(direction, to - from);
  const double range = cross(from - origin, to - from) / slant;
  const double along = cross(from - origin, direction) / slant;
  return range >= 0 && along >= 0 && along <= 1 ? range : std::numeric_limits<double>::infinity();
}

double length_of(const Polyline& line) {
  double length = 0;
  for (size_t i = 1; i < line.size(); ++i) length += (line[i] - line[i - 1]).norm();
  return length;
}

Box2 bounds_of(const Polyline& line) {
  Box2 bounds;
  for (const Vec2& point : line) bounds.extend(point);
  return bounds;
}

void scale_lines(std::vector<Polyline>& lines, double factor) {
  for (Polyline& line : lines) {
    for (Vec2& point : line) point *= factor;
  }
}

int chords_for(double radius, double sweep, double tolerance) {
  const double step =
      std::clamp(std::sqrt(8 * tolerance / std::abs(radius)), radians(0.5), kPi / 4);
  const double chords = std::ceil(std::min(std::abs(sweep), 2 * kPi) / step - 1e-6);
  return chords >= 1 ? static_cast<int>(chords) : 1;
}

Polyline arc(const Vec2& centre, double radius, double start, double sweep, double tolerance) {
  const int chords = chords_for(radius, sweep, tolerance);
  Polyline points;
  for (int i = 0; i <= chords; ++i)
    points.emplace_back(centre + radius * unit_vector(start + sweep * i / chords));
  return points;
}

Polyline band_along(const Polyline& line, double width, bool closed) {
  Polyline ring(2 * line.size());
  for (size_t i = 0; i < line.size(); ++i) {
    const Vec2 in = (line[i] - line[i > 0 ? i - 1 : closed ? line.size() - 2 : 0]).normalized();
    const Vec2 out = (line[i + 1 < line.size() ? i + 1 : closed ? 1 : i] - line[i]).normalized();
    const Vec2 side = width / 2 * left_of(in + out) / std::max(1 + in.dot(out), 0.1);
    ring[i] = line[i] - side;
    ring[ring.size() - 1 - i] = line[i] + side;
  }
  return ring;
}

Polyline simplified(const Polyline& line, double tolerance) {
  if (line.size() < 3) return line;
  Polyline kept{line.front()};
  size_t start = 0;
  for (std::vector<size_t> ends{line.size() - 1}; !ends.empty();) {
    const Segment chord{line[start], line[ends.back()]};
    size_t farthest = 0;
    double most = tolerance;
    for (size_t i = start + 1; i < ends.back(); ++i) {
      const double distance = chord.distance_to(line[i]);
      if (distance > most) std::tie(most, farthest) = std::pair(distance, i);
    }
    if (farthest != 0) {
      ends.push_back(farthest);
    } else {
      start = ends.back();
      ends.pop_back();
      kept.push_back(line[start]);
    }
  }
  return kept;
}

Joined join_ends(std::vector<Polyline> lines, double tolerance) {
  std::erase_if(lines, [](const Polyline& line) { return line.size() < 2; });
  EndIndex index(lines);
  Joined joined;
  for (size_t i = 0; i < lines.size(); ++i) {
    if (!index.take(i)) continue;
    Polyline chain = std::move(lines[i]);
    const auto is_closed = [&] {
      return chain.size() > 3 && (chain.back() - chain.front()).norm() <= tolerance;
    };
    for (const bool forwards : {true, false}) {
      while (!is_closed()) {
        const std::optional<LineEnd> next = index.take_near(chain.back(), tolerance, forwards);
        if (!next) break;
        Polyline& line = lines[next->line];
        if (!next->is_head) std::ranges::reverse(line);
        joined.any_reversed |= next->is_head != forwards;
        chain.insert(chain.end(), line.begin() + 1, line.end());
      }
      std::ranges::reverse(chain);
    }
    if (is_closed()) chain.back() = chain.front();
    joined.lines.push_back(std::move(chain));
  }
  return joined;
}

}  // namespace onplan
