#include "match/surface.h"

#include <bit>
#include <nanoflann.hpp>
#include <utility>

#include "core/grid.h"

namespace onplan {
namespace {

// The normal of a rough point is a line of sight, which may graze the surface.
bool face_alike(const SurfacePoint& a, const SurfacePoint& b) {
  constexpr double kCosineOf45Degrees = 0.707;
  return a.normal.dot(b.normal) > (a.flat && b.flat ? kCosineOf45Degrees : 0);
}

// Finds the clusters near a point through a hash of the cells in which they were founded.
class Clusters {
 public:
  Clusters(size_t points, double radius)
      : radius_(radius), first_in_bucket_(std::bit_ceil(points + 1), -1) {}

  int add(const SurfacePoint& point) {
    int index = find(point);
    if (index < 0) {
      index = static_cast<int>(clusters_.size());
      int& first = first_in_bucket_[bucket(floor_cell(point.position / (2 * radius_)))];
      clusters_.push_back({.founder = point, .next = std::exchange(first, index)});
    }
    Cluster& cluster = clusters_[index];
    cluster.positions += point.position;
    cluster.normals += point.normal * (point.flat ? 1 : 1e-3);
    ++cluster.count;
    cluster.flat_count += point.flat;
    return index;
  }

  Surface means() const {
    Surface surface;
    surface.reserve(clusters_.size());
    for (const Cluster& cluster : clusters_) {
      surface.push_back({cluster.positions / cluster.count, cluster.normals.normalized(),
                         3 * cluster.flat_count >= cluster.count, cluster.founder.clearance});
    }
    return surface;
  }

 private:
  struct Cluster {
    SurfacePoint founder;
    Vec2 positions{0, 0};
    Vec2 normals{0, 0};
    int count = 0;
    int flat_count = 0;
    int next = -1;
  };

  size_t bucket(const Cell& cell) const {
    return (static_cast<size_t>(cell.x()) * 73856093 + static_cast<size_t>(cell.y()) * 19349663) &
           (first_in_bucket_.size() - 1);
  }

  int find(const SurfacePoint& point) const {
    const Cell corner = floor_cell(point.position / (2 * radius_) - Vec2(0.5, 0.5));
    int best = -1;
    double least = square(radius_);
    for (const Cell& step : {Cell(0, 0), Cell(1, 0), Cell(0, 1), Cell(1, 1)}) {
      for (int i = first_in_bucket_[bucket(corner + step)]; i >= 0; i = clusters_[i].next) {
        const double distance = (clusters_[i].founder.position - point.position).squaredNorm();
        if (distance < least && face_alike(clusters_[i].founder, point)) {
          least = distance;
          best = i;
        }
      }
    }
    return best;
  }

  double radius_;
  std::vector<int> first_in_bucket_;
  std::vector<Cluster> clusters_;
};

// NOLINTBEGIN(readability-identifier-naming): nanoflann names these members.
struct NearestFacing {
  const Surface& points;
  const SurfacePoint& seen;
  double clearance;
  double least;
  const SurfacePoint* best = nullptr;

  static bool full() { return true; }
  double worstDist() const { return least; }
  bool addPoint(double distance, std::uint32_t index) {
    const SurfacePoint& point = points[index];
    if (distance < least && point.clearance >= clearance &&
        (face_alike(point, seen) || seen.normal.isZero(0))) {
      least = distance;
      best = &point;
    }
    return true;
  }
};

struct AllWithin {
  double squared_radius;
  std::vector<size_t> found;

  static bool full() { return true; }
  double worstDist() const { return squared_radius; }
  bool addPoint(double /*distance*/, std::uint32_t index) {
    found.push_back(index);
    return true;
  }
};
// NOLINTEND(readability-identifier-naming)

}  // namespace

void append(Surface& surface, const Rigid2& surface_from_part, std::span<const SurfacePoint> part) {
  for (const SurfacePoint& point : part) surface.push_back(surface_from_part * point);
}

Box2 bounds_of(std::span<const SurfacePoint> surface) {
  Box2 bounds;
  for (const SurfacePoint& point : surface) bounds.extend(point.position);
  return bounds;
}

Fused fuse(std::span<const SurfacePoint> points, double radius) {
  Clusters clusters(points.size(), radius);
  Fused fused;
  fused.index_of.reserve(points.size());
  for (const SurfacePoint& point : points) fused.index_of.push_back(clusters.add(point));
  fused.surface = clusters.means();
  return fused;
}

struct SurfaceMap::Tree {
  explicit Tree(Surface surface) : points(std::move(surface)) {}

  size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(size_t i, size_t axis) const { return points[i].position.data()[axis]; }
  template <typename Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }

  Surface points;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Tree>, Tree, 2> index{
      2, *this};
};

SurfaceMap::SurfaceMap(Surface surface) : tree_(std::make_shared<Tree>(std::move(surface))) {}

const Surface& SurfaceMap::points() const { return tree_->points; }

const SurfacePoint* SurfaceMap::nearest(const SurfacePoint& seen, double radius,
                                        double clearance) const {
  NearestFacing result{tree_->points, seen, clearance, square(radius)};
  tree_->index.findNeighbors(result, seen.position.data(), {});
  return result.best;
}

std::vector<size_t> SurfaceMap::within(const Vec2& centre, double radius) const {
  AllWithin result{square(radius)};
  tree_->index.findNeighbors(result, centre.data(), {});
  std::ranges::sort(result.found);
  return std::move(result.found);
}

}  // namespace onplan
