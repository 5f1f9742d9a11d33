#include "plan/solid.h"

#include <algorithm>
#include <utility>

namespace onplan {
namespace {

struct Crossing {
  Vec2 point;
  bool rising = false;
};

// Along the line in which a face meets the plane, crossings take turns to enter and to leave it.
void pair_up(std::vector<Crossing>& crossings, std::vector<Polyline>& segments) {
  if (crossings.size() > 2) {
    Box2 spread;
    for (const Crossing& crossing : crossings) spread.extend(crossing.point);
    const int axis = spread.sizes().x() > spread.sizes().y() ? 0 : 1;
    std::ranges::sort(crossings, {},
                      [axis](const Crossing& crossing) { return crossing.point[axis]; });
  }
  for (size_t i = 1; i < crossings.size(); i += 2) {
    const auto& [from, to] =
        std::minmax(crossings[i - 1], crossings[i],
                    [](const Crossing& a, const Crossing& b) { return a.rising < b.rising; });
    segments.push_back({from.point, to.point});
  }
  crossings.clear();
}

std::vector<Polyline> segments_at(const Mesh& mesh, const Affine3& world_from_mesh, double height) {
  const Vec3 up = world_from_mesh.linear().row(2);
  const double level = height - world_from_mesh.translation().z();
  std::vector<Polyline> segments;
  std::vector<Crossing> crossings;
  size_t first = 0;
  for (const Mesh::LoopEnd& loop : mesh.loops()) {
    if (loop.is_hole == 0) pair_up(crossings, segments);
    Vec3 from = mesh.corner(loop.corner - 1);
    for (size_t i = first; i < loop.corner; ++i) {
      const Vec3 to = mesh.corner(i);
      const double before = up.dot(from) - level;
      const double after = up.dot(to) - level;
      if ((before > 0) != (after > 0)) {
        const Vec3 point = from + before / (before - after) * (to - from);
        crossings.push_back({(world_from_mesh * point).head<2>(), after > 0});
      }
      from = to;
    }
    first = loop.corner;
  }
  pair_up(crossings, segments);
  return segments;
}

Region cut_mesh(const Mesh& mesh, const Affine3& world_from_mesh, double height) {
  constexpr double kRounding = 2e-5;  // Metres.
  constexpr double kCrack = 0.01;     // Between curved faces that were each cut into facets.
  constexpr double kSheetThickness = 0.01;
  std::vector<Polyline> open = segments_at(mesh, world_from_mesh, height);
  std::vector<Polyline> rings;
  bool consistent = true;
  for (const double tolerance : {kRounding, kCrack}) {
    Joined joined = join_ends(std::exchange(open, {}), tolerance);
    consistent &= !joined.any_reversed;
    for (Polyline& line : joined.lines)
      (line.front() == line.back() ? rings : open).push_back(std::move(line));
  }
  // A face that a solid lacks leaves a gap that is short beside the rest of its outline.
  std::erase_if(open, [&](const Polyline& line) {
    const bool nearly_closed = (line.back() - line.front()).norm() < 0.2 * length_of(line);
    if (nearly_closed) rings.push_back(line);
    return nearly_closed || length_of(line) < kCrack;
  });
  // The faces' sense tells a hole from a second body that overlaps, where it can be trusted.
  Region region = enclosed_by(rings, consistent ? Fill::kNonZero : Fill::kEvenOdd);
  if (open.empty()) return region;
  return united(region, stroked(open, kSheetThickness));
}

}  // namespace

Polyline seen_from_above(const Loop& loop) {
  Polyline line;
  line.reserve(loop.size());
  for (const Vec3& point : loop) line.emplace_back(point.head<2>());
  return line;
}

Loop placed(const Affine3& outer_from_inner, const Polyline& line, double z) {
  Loop loop;
  loop.reserve(line.size());
  for (const Vec2& point : line) loop.push_back(outer_from_inner * Vec3(point.x(), point.y(), z));
  return loop;
}

void Mesh::add_face(std::span<const Vec3> outline) {
  if (outline.empty()) return;
  if (corners_.empty()) origin_ = outline.front();
  for (const Vec3& corner : outline) corners_.emplace_back((corner - origin_).cast<float>());
  loops_.push_back({static_cast<std::uint32_t>(corners_.size()) & 0x7FFF'FFFFU, 0});
}

void Mesh::add_hole(std::span<const Vec3> outline) {
  add_face(outline);
  if (!outline.empty()) loops_.back().is_hole = 1;
}

struct Solid::Node {
  Mesh mesh;  // Of a leaf.
  Operation operation = kUnion;
  std::vector<Solid> parts;
  Box3 bounds;
  double corner_count = 0;
  int depth = 0;

  std::span<const Solid> adding_parts() const {
    return std::span(parts).first(operation == kUnion ? parts.size() : 1);
  }
};

Solid::Solid(Mesh mesh) {
  if (mesh.corner_count() == 0) return;
  const auto node = std::make_shared<Node>();
  for (size_t i = 0; i < mesh.corner_count(); ++i) node->bounds.extend(mesh.corner(i));
  node->corner_count = static_cast<double>(mesh.corner_count());
  node->mesh = std::move(mesh);
  node_ = node;
}

Solid::Solid(Operation operation, std::vector<Solid> parts) {
  if (parts.empty() || (operation == kDifference && parts.front().empty())) return;
  const size_t empty_parts = std::erase_if(parts, [](const Solid& part) { return part.empty(); });
  if (parts.empty() || (operation == kIntersection && empty_parts > 0)) return;
  if (parts.size() == 1) {
    *this = parts.front();
    return;
  }
  const auto node = std::make_shared<Node>();
  node->operation = operation;
  node->parts = std::move(parts);
  for (const Solid& part : node->adding_parts()) node->bounds.extend(part.bounds());
  for (const Solid& part : node->parts) {
    node->corner_count += part.corner_count();
    node->depth = std::max(node->depth, part.depth() + 1);
  }
  node_ = node;
}

double Solid::corner_count() const { return empty() ? 0 : node_->corner_count; }

int Solid::depth() const { return empty() ? 0 : node_->depth; }

Box3 Solid::bounds() const {
  return empty() ? Box3() : node_->bounds.transformed(outer_from_node_);
}

std::vector<Vec3> Solid::corners() const {
  std::vector<Vec3> all;
  if (empty()) return all;
  for (size_t i = 0; i < node_->mesh.corner_count(); ++i)
    all.push_back(outer_from_node_ * node_->mesh.corner(i));
  for (const Solid& part : node_->adding_parts()) {
    const std::vector<Vec3> more = (outer_from_node_ * part).corners();
    all.insert(all.end(), more.begin(), more.end());
  }
  return all;
}

Region Solid::cut(double height) const {
  if (const Box3 box = bounds(); height < box.min().z() || height > box.max().z()) return {};
  if (node_->parts.empty()) return cut_mesh(node_->mesh, outer_from_node_, height);

  Region first = (outer_from_node_ * node_->parts.front()).cut(height);
  if (first.empty() && node_->operation != kUnion) return first;
  Region others;
  for (const Solid& part : std::span(node_->parts).subspan(1)) {
    const Region section = (outer_from_node_ * part).cut(height);
    if (node_->operation == kIntersection) {
      first = intersected(first, section);
    } else {
      append(others, section);
    }
  }
  if (others.empty()) return first;
  // An opening is often just as deep as its wall, and rounding would leave a film across it.
  constexpr double kFilm = 1e-4;  // Metres.
  return node_->operation == kUnion ? united(first, others)
                                    : subtracted(first, grown(others, kFilm));
}

}  // namespace onplan
