#include "core/region.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>
#include <polyclipping/clipper.hpp>

namespace onplan {
namespace {

namespace clipper = ClipperLib;

// Clipper counts in integers, and is fastest while they stay within 30 bits.
class Lattice {
 public:
  static constexpr double kPerMetre = 1e5;

  explicit Lattice(const Region& near) {
    if (!near.empty() && !near.front().empty()) origin_ = near.front().front().array().round();
  }

  clipper::Paths paths(const Region& region) const {
    constexpr double kFarthest = 1e15;
    clipper::Paths paths(region.size());
    for (size_t i = 0; i < region.size(); ++i) {
      paths[i].reserve(region[i].size());
      for (const Vec2& point : region[i]) {
        const Vec2 steps = (kPerMetre * (point - origin_)).cwiseMin(kFarthest).cwiseMax(-kFarthest);
        if (steps.allFinite())
          paths[i].emplace_back(std::llround(steps.x()), std::llround(steps.y()));
      }
    }
    return paths;
  }

  Polyline ring(const clipper::Path& path) const {
    Polyline ring;
    ring.reserve(path.size());
    for (const clipper::IntPoint& point : path)
      ring.emplace_back(origin_ + Vec2(point.X, point.Y) / kPerMetre);
    return ring;
  }

  Region region(clipper::Paths paths) const {
    clipper::CleanPolygons(paths, 3);
    Region region;
    for (const clipper::Path& path : paths) {
      if (path.size() >= 3) region.push_back(ring(path));
    }
    return region;
  }

 private:
  Vec2 origin_{0, 0};
};

Region clip(const Region& a, const Region& b, clipper::ClipType operation,
            Fill fill = Fill::kNonZero) {
  const Lattice lattice(a.empty() ? b : a);
  clipper::Clipper engine;
  engine.AddPaths(lattice.paths(a), clipper::ptSubject, true);
  engine.AddPaths(lattice.paths(b), clipper::ptClip, true);
  clipper::Paths result;
  engine.Execute(operation, result,
                 fill == Fill::kNonZero ? clipper::pftNonZero : clipper::pftEvenOdd);
  return lattice.region(std::move(result));
}

Region offset(const std::vector<Polyline>& lines, double distance, clipper::EndType ends) {
  constexpr double kLongestMitre = 3;  // Times the distance: corners of 39 degrees stay sharp.
  const Lattice lattice(lines);
  clipper::ClipperOffset engine(kLongestMitre);
  engine.AddPaths(lattice.paths(lines), clipper::jtMiter, ends);
  clipper::Paths result;
  engine.Execute(result, distance * Lattice::kPerMetre);
  return lattice.region(std::move(result));
}

}  // namespace

Region enclosed_by(const std::vector<Polyline>& rings, Fill fill) {
  return clip(rings, {}, clipper::ctUnion, fill);
}

Region united(const Region& a, const Region& b) { return clip(a, b, clipper::ctUnion); }
Region intersected(const Region& a, const Region& b) { return clip(a, b, clipper::ctIntersection); }
Region subtracted(const Region& a, const Region& b) { return clip(a, b, clipper::ctDifference); }

Region grown(const Region& region, double distance) {
  return offset(region, distance, clipper::etClosedPolygon);
}

Region without_gaps(const Region& region, double width) {
  return united(region, grown(grown(region, width / 2), -width / 2));
}

Region without_slivers(const Region& region, double width) {
  return intersected(region, grown(grown(region, -width / 2), width / 2));
}

Region stroked(const std::vector<Polyline>& lines, double width) {
  return offset(lines, width / 2, clipper::etOpenSquare);
}

std::vector<Region> parts_of(const Region& region) {
  const Lattice lattice(region);
  clipper::Clipper engine;
  engine.AddPaths(lattice.paths(region), clipper::ptSubject, true);
  clipper::PolyTree tree;
  engine.Execute(clipper::ctUnion, tree, clipper::pftNonZero);
  std::vector<Region> parts;
  for (const clipper::PolyNode* node = tree.GetFirst(); node != nullptr; node = node->GetNext()) {
    if (node->IsHole()) continue;
    parts.push_back({lattice.ring(node->Contour)});
    for (const clipper::PolyNode* hole : node->Childs)
      parts.back().push_back(lattice.ring(hole->Contour));
  }
  return parts;
}

double area_of(const Polyline& ring) {
  double twice = 0;
  for (size_t i = 2; i < ring.size(); ++i) twice += cross(ring[i - 1] - ring[0], ring[i] - ring[0]);
  return twice / 2;
}

double area_of(const Region& region) {
  double area = 0;
  for (const Polyline& ring : region) area += area_of(ring);
  return area;
}

double perimeter_of(const Region& region) {
  double length = 0;
  for (const Polyline& ring : region)
    length += length_of(ring) + (ring.back() - ring.front()).norm();
  return length;
}

Box2 bounds_of(const Region& region) {
  Box2 bounds;
  for (const Polyline& ring : region) bounds.extend(bounds_of(ring));
  return bounds;
}

bool contains(const Region& region, const Vec2& point) {
  bool within = false;
  for (const Polyline& ring : region) {
    const Vec2* from = &ring.back();
    for (const Vec2& to : ring) {
      if ((from->y() > point.y()) != (to.y() > point.y())) {
        within ^= (cross(to - *from, point - *from) > 0) == (to.y() > from->y());
      }
      from = &to;
    }
  }
  return within;
}

std::vector<Segment> edges_of(const Region& region) {
  std::vector<Segment> edges;
  for (const Polyline& ring : region) {
    for (size_t i = 0; i < ring.size(); ++i)
      edges.push_back({ring[i], ring[(i + 1) % ring.size()]});
  }
  return edges;
}

Polyline Rectangle::ring() const {
  const Vec2 half = size / 2;
  return {pose * half, pose * Vec2(-half.x(), half.y()), pose * Vec2(-half), pose * mirrored(half)};
}

Rectangle rectangle_round(const Polyline& points) {
  if (points.empty()) return {};
  std::vector<cv::Point2f> near;
  near.reserve(points.size());
  for (const Vec2& point : points)
    near.emplace_back(point.x() - points[0].x(), point.y() - points[0].y());
  const cv::RotatedRect found = cv::minAreaRect(near);
  const auto [across, along] = std::minmax(found.size.width, found.size.height);
  return {{points[0] + Vec2(found.center.x, found.center.y),
           radians(found.angle) + (found.size.width < along ? kPi / 2 : 0)},
          {along, across}};
}

Rectangle rectangle_round(const Region& region) {
  Polyline points;
  for (const Polyline& ring : region) points.insert(points.end(), ring.begin(), ring.end());
  return rectangle_round(points);
}

Region operator*(const Rigid2& pose, Region region) {
  for (Polyline& ring : region) {
    for (Vec2& point : ring) point = pose * point;
  }
  return region;
}

void for_each_run(const Region& region, const GridFrame& frame, const Cell& size,
                  const std::function<void(int, int, int)>& visit) {
  const auto first_centre_from = [](double at, int count) {
    return static_cast<int>(std::clamp<double>(std::ceil(at - 0.5), 0, count));
  };
  std::vector<std::tuple<int, int, int>> crossings;  // Row, column, and the change of winding.
  for (const Segment& edge : edges_of(region)) {
    const Vec2 from = frame.to_cells(edge.from);
    const Vec2 to = frame.to_cells(edge.to);
    const int end = first_centre_from(std::max(from.y(), to.y()), size.y());
    for (int y = first_centre_from(std::min(from.y(), to.y()), size.y()); y < end; ++y) {
      const double x = std::lerp(from.x(), to.x(), (y + 0.5 - from.y()) / (to.y() - from.y()));
      crossings.emplace_back(y, first_centre_from(x, size.x()), to.y() < from.y() ? 1 : -1);
    }
  }
  std::ranges::sort(crossings);
  int winding = 0;
  int last = 0;
  for (const auto& [y, x, change] : crossings) {
    if (winding != 0 && x > last) visit(y, last, x);
    winding += change;
    last = x;
  }
}

}  // namespace onplan
