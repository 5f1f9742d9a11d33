// Every curved surface becomes a net of points. A face's bounds are found on the net, and what lies
// between them is cut into strips across it.
#include <algorithm>

#include "core/bytes.h"
#include "core/spline.h"
#include "plan/ifc/curves.h"
#include "plan/ifc/meshes.h"

namespace onplan::ifc {
namespace {

// Its parameters are the column and the row, with fractions.
class Net {
 public:
  Net(std::vector<Loop> rows, double tolerance) : rows_(std::move(rows)) {
    if (rows_.size() < 2 || rows_.front().size() < 2) throw Malformed("a surface has no extent");
    size_ = Cell(rows_.front().size() - 1, rows_.size() - 1).cast<double>();
    for (const int axis : {0, 1}) {
      Vec2 end = size_ / 2;
      end[axis] = 0;
      const Vec3 start = within(end);
      end[axis] = size_[axis];
      closed_[axis] = (within(end) - start).norm() < tolerance;
    }
  }

  const Vec2& size() const { return size_; }
  bool is_closed(int axis) const { return closed_[axis]; }

  Vec3 at(Vec2 parameters) const {
    for (const int axis : {0, 1}) {
      if (closed_[axis])
        parameters[axis] -= size_[axis] * std::floor(parameters[axis] / size_[axis]);
    }
    return within(parameters);
  }

  // From the nearest knot, by Gauss and Newton.
  Vec2 find(const Vec3& point) const {
    constexpr double kStep = 1e-4;
    Vec2 found(0, 0);
    double least = std::numeric_limits<double>::infinity();
    for (size_t row = 0; row < rows_.size(); ++row) {
      for (size_t column = 0; column < rows_[row].size(); ++column) {
        const double distance = (rows_[row][column] - point).squaredNorm();
        if (distance < least) std::tie(least, found) = std::pair(distance, Vec2(column, row));
      }
    }
    for (int i = 0; i < 6; ++i) {
      const Vec3 here = at(found);
      Eigen::Matrix<double, 3, 2> slope;
      slope << (at(found + Vec2(kStep, 0)) - here) / kStep,
          (at(found + Vec2(0, kStep)) - here) / kStep;
      Eigen::Matrix2d normal = slope.transpose() * slope;
      normal.diagonal().array() += 1e-12 * normal.trace() + 1e-300;
      const Vec2 step = normal.inverse() * slope.transpose() * (point - here);
      if (!step.allFinite() || step.norm() < kStep) break;
      found += step.cwiseMin(1).cwiseMax(-1);
    }
    return found;
  }

 private:
  Vec3 within(const Vec2& parameters) const {
    const Vec2 corner = parameters.array().floor().min(size_.array() - 1).max(0);
    const Vec2 share = parameters - corner;
    const auto along = [&](double row) -> Vec3 {
      const Vec3* from = &rows_[static_cast<size_t>(row)][static_cast<size_t>(corner.x())];
      return from[0] + share.x() * (from[1] - from[0]);
    };
    return (1 - share.y()) * along(corner.y()) + share.y() * along(corner.y() + 1);
  }

  std::vector<Loop> rows_;
  Vec2 size_;
  std::array<bool, 2> closed_{};
};

Loop moved(const Affine3& motion, Loop loop) {
  for (Vec3& point : loop) point = motion * point;
  return loop;
}

// As far as the bounds reach.
std::vector<Loop> extruded_rows(const Loop& curve, const Vec3& direction,
                                const std::vector<Loop>& bounds) {
  Eigen::AlignedBox1d reach;
  for (const Loop& loop : bounds) {
    for (const Vec3& point : loop)
      reach.extend(Eigen::Matrix<double, 1, 1>(direction.dot(point - curve.front())));
  }
  return {moved(Affine3(Eigen::Translation3d(reach.min().x() * direction)), curve),
          moved(Affine3(Eigen::Translation3d(reach.max().x() * direction)), curve)};
}

std::vector<Loop> revolved_rows(const Loop& curve, const Affine3& axis, const Units& units) {
  double radius = 0;
  for (const Vec3& point : moved(axis.inverse(), curve))
    radius = std::max(radius, point.head<2>().norm());
  const int chords = chords_for(radius, 2 * kPi, units.tolerance());
  std::vector<Loop> rows;
  for (int i = 0; i <= chords; ++i)
    rows.push_back(moved(turn_about(axis, 2 * kPi * i / chords), curve));
  return rows;
}

std::vector<Loop> spline_rows(const Entity& surface) {
  const auto degree = [&](size_t index) {
    return static_cast<int>(std::clamp(surface[index].number(), 0.0, 100.0));
  };
  const auto steps_of = [](const Spline& spline) {
    spline.check();
    return spline.steps(
        std::max(2, 16 / (static_cast<int>(spline.controls.size()) - spline.degree)));
  };
  const std::vector<Value> weights = surface[12].items();
  std::vector<Spline> ribs;
  for (const Value& row : surface[2].items()) {
    Spline rib = Spline::of(
        degree(1), read_knots(surface[8], surface[10]), read_points(row),
        ribs.size() < weights.size() ? weights[ribs.size()].numbers() : std::vector<double>());
    rib.check();
    ribs.push_back(std::move(rib));
  }
  std::vector<Loop> rows;
  for (const double v : ribs.empty() ? std::vector<double>() : steps_of(ribs.front())) {
    Spline across{degree(0), read_knots(surface[7], surface[9])};
    for (const Spline& rib : ribs) across.controls.push_back(rib.at(v));
    rows.emplace_back();
    for (const double u : steps_of(across)) rows.back().emplace_back(across.at(u).hnormalized());
  }
  return rows;
}

std::vector<Loop> rows_of(const Entity& surface, const std::vector<Loop>& bounds,
                          const Units& units, const Trail& trail) {
  if (surface.type().ends_with("BSPLINESURFACEWITHKNOTS")) return spline_rows(surface);
  if (surface.is("SURFACEOFLINEAREXTRUSION") || surface.is("SURFACEOFREVOLUTION")) {
    const Affine3 base = read_axes(surface[1]);
    const Loop curve = moved(base, read_curve(surface[0].entity()[2].entity(), units, trail));
    if (surface.is("SURFACEOFREVOLUTION"))
      return revolved_rows(curve, base * read_axes(surface[2]), units);
    return extruded_rows(curve, base.linear() * read_direction(surface[2], Vec3::UnitZ()), bounds);
  }
  if (!surface.is("CYLINDRICALSURFACE") && !surface.is("SPHERICALSURFACE") &&
      !surface.is("TOROIDALSURFACE"))
    unsupported(surface);
  const Affine3 axes = read_axes(surface[0]);
  const double radius = surface[1].number();
  if (surface.is("CYLINDRICALSURFACE")) {
    return extruded_rows(placed(axes, arc({0, 0}, radius, 0, 2 * kPi, units.tolerance())),
                         axes.linear().col(2), bounds);
  }
  const Polyline meridian =
      surface.is("SPHERICALSURFACE")
          ? arc({0, 0}, radius, -kPi / 2, kPi, units.tolerance())
          : arc({radius, 0}, surface[2].number(), 0, 2 * kPi, units.tolerance());
  return revolved_rows(placed(axes * Eigen::AngleAxisd(kPi / 2, Vec3::UnitX()), meridian), axes,
                       units);
}

// The bounds as pieces in the net's parameters. None goes the long way round a closed net.
std::vector<Segment> edges_on(const Net& net, const std::vector<Loop>& bounds) {
  std::vector<Segment> edges;
  for (const Loop& loop : bounds) {
    if (loop.empty()) continue;
    Vec2 from = net.find(loop.back());
    for (const Vec3& point : loop) {
      Vec2 to = net.find(point);
      for (const int axis : {0, 1}) {
        if (net.is_closed(axis))
          to[axis] = from[axis] + std::remainder(to[axis] - from[axis], net.size()[axis]);
      }
      edges.push_back({from, to});
      from = to;
    }
  }
  return edges;
}

struct Rung {
  double left = 0;  // Where an edge crosses the two sides of a strip.
  double right = 0;
};

// In order along the strip. `period` is 0 if the net is open across the strips.
std::vector<Rung> rungs_between(double left, double right, const std::vector<Segment>& edges,
                                double period) {
  std::vector<Rung> rungs;
  for (const auto& [from, to] : edges) {
    const double middle = (left + right) / 2;
    const double lap =
        period > 0 ? period * std::round(((from.x() + to.x()) / 2 - middle) / period) : 0;
    if ((from.x() < middle + lap) == (to.x() < middle + lap)) continue;
    const double slope = (to.y() - from.y()) / (to.x() - from.x());
    rungs.push_back(
        {from.y() + slope * (left + lap - from.x()), from.y() + slope * (right + lap - from.x())});
  }
  std::ranges::sort(rungs, {}, [](const Rung& rung) { return rung.left + rung.right; });
  return rungs;
}

std::vector<double> strip_sides(const std::vector<Segment>& edges, double size, bool closed) {
  std::vector<double> sides;
  for (int i = 0; i <= size; ++i) sides.push_back(i);
  for (const Segment& edge : edges)
    sides.push_back(edge.to.x() - (closed ? size * std::floor(edge.to.x() / size) : 0));
  std::ranges::sort(sides);
  sides.erase(
      std::unique(sides.begin(), sides.end(), [](double a, double b) { return b - a < 1e-3; }),
      sides.end());
  return sides;
}

}  // namespace

void add_curved_face(const Entity& surface, const std::vector<Loop>& bounds, const Units& units,
                     const Trail& trail, Mesh& mesh) {
  const Net net(rows_of(surface, bounds, units, trail), units.tolerance() / 10);
  std::vector<Segment> edges = edges_on(net, bounds);
  // A strip must have two ends, so it runs the way in which the bounds do not go round.
  Box2 reach;
  for (const Segment& edge : edges) reach.extend(edge.from).extend(edge.to);
  const bool swapped =
      net.is_closed(1) && (!net.is_closed(0) || reach.sizes().y() > net.size().y() - 0.5);
  const int across = swapped ? 1 : 0;
  if (swapped) {
    for (Segment& edge : edges) edge = {edge.from.reverse(), edge.to.reverse()};
  }
  const auto point = [&](double x, double y) { return net.at(swapped ? Vec2(y, x) : Vec2(x, y)); };
  const double size = net.size()[across];
  const std::vector<double> sides = strip_sides(edges, size, net.is_closed(across));
  for (size_t side = 1; side < sides.size(); ++side) {
    const double left = sides[side - 1];
    const double right = sides[side];
    std::vector<Rung> rungs = rungs_between(left, right, edges, net.is_closed(across) ? size : 0);
    // A dome has one bound and ends in a pole; a whole sphere has none.
    const double length = net.size()[1 - across];
    if (edges.empty()) rungs.push_back({0, 0});
    if (rungs.size() == 1)
      rungs.push_back(rungs[0].left >= length / 2 || edges.empty() ? Rung{length, length}
                                                                   : Rung{0, 0});
    for (size_t i = 1; i < rungs.size(); i += 2) {
      const Rung& low = rungs[i - 1];
      const Rung& high = rungs[i];
      const int steps =
          static_cast<int>(std::clamp(std::abs(high.left - low.left) + 0.9, 1.0, length));
      const auto corner = [&](bool on_left, double step) {
        return on_left ? point(left, std::lerp(low.left, high.left, step / steps))
                       : point(right, std::lerp(low.right, high.right, step / steps));
      };
      for (int step = 0; step < steps; ++step) {
        mesh.add_face(std::array{corner(true, step), corner(false, step), corner(false, step + 1),
                                 corner(true, step + 1)});
      }
    }
  }
}

}  // namespace onplan::ifc
