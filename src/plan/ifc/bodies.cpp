#include "plan/ifc/bodies.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/text.h"
#include "plan/ifc/curves.h"
#include "plan/ifc/meshes.h"

namespace onplan::ifc {
namespace {

// 2 for the body proper, 1 for a stand-in, and 0 for axes, footprints, boxes and the like.
int rank_as_body(const Entity& representation) {
  const std::string name = lower_case(representation[1].text());
  if (name == "body") return 2;
  if (name == "reference" || name == "clearance" || name == "lighting" || name == "box") return 0;
  const std::string type = lower_case(representation[2].text());
  const bool solid = std::ranges::any_of(
      std::array{"solid", "brep", "clipping", "csg", "tessellation", "surfacemodel"},
      [&](const char* word) { return type.ends_with(word); });
  return solid || name == "facetation" || name == "body-fallback" ||
         (name.empty() && type == "mappedrepresentation");
}

std::vector<Entity> body_representations(const Entity& product) {
  if (!product[6]) return {};
  std::vector<Entity> all = product[6].entity()[2].entities();
  int best = 1;
  for (const Entity& representation : all) best = std::max(best, rank_as_body(representation));
  std::erase_if(all,
                [&](const Entity& representation) { return rank_as_body(representation) < best; });
  return all;
}

bool is_half_space(const Entity& item) {
  return item.type().find("HALFSPACE") != std::string_view::npos;
}

// As much of it as can touch `reach`.
Solid read_half_space(const Entity& item, const Box3& reach, const Units& units,
                      const Trail& trail) {
  const Entity surface = item[0].entity();
  if (!surface.is("PLANE")) unsupported(surface);
  const double radius = reach.diagonal().norm();
  const Affine3 plane = read_axes(surface[0]);
  const Vec3 centre = plane.inverse() * reach.center();
  // The flag says that the normal points away from the material.
  const double depth = (item[1].is("T") ? -1 : 1) * (std::abs(centre.z()) + radius);
  Solid half(extrude({Rectangle{{centre.head<2>(), 0}, {2 * radius, 2 * radius}}.ring()}, plane,
                     {0, 0, depth}));
  if (!item.is("POLYGONALBOUNDEDHALFSPACE")) return half;

  const Affine3 base = read_axes(item[2]);
  const Eigen::Translation3d below(0, 0, (base.inverse() * reach.center()).z() - radius);
  const Polyline bound = seen_from_above(read_curve(item[3].entity(), units, trail));
  return {Solid::kIntersection, {half, Solid(extrude({bound}, base * below, {0, 0, 2 * radius}))}};
}

bool is_boolean(const Entity& item) {
  return item.is("BOOLEANRESULT") || item.is("BOOLEANCLIPPINGRESULT");
}

Solid::Operation operation_of(const Entity& result) {
  if (result[0].is("UNION")) return Solid::kUnion;
  return result[0].is("INTERSECTION") ? Solid::kIntersection : Solid::kDifference;
}

}  // namespace

Solid BodyReader::body_of(const Entity& product) {
  const Trail trail(file_);
  std::vector<Solid> parts;
  for (const Entity& representation : body_representations(product))
    parts.push_back(read_items(representation, trail));
  if (parts.empty()) return {};
  return Eigen::Scaling(units_.metres) * read_object_placement(product[5], trail) *
         Solid(Solid::kUnion, std::move(parts));
}

std::vector<std::uint64_t> BodyReader::items_of(const Entity& product) const {
  std::vector<std::uint64_t> items;
  std::set<std::uint64_t> seen;
  for (std::vector<Entity> open = body_representations(product); !open.empty();) {
    const Entity representation = std::move(open.back());
    open.pop_back();
    if (!seen.insert(representation.id()).second) continue;
    for (const Entity& item : representation[3].entities()) {
      item.is("MAPPEDITEM") ? open.push_back(item[0].entity()[1].entity())
                            : items.push_back(item.id());
    }
  }
  return items;
}

Solid BodyReader::read_items(const Entity& representation, const Trail& trail) {
  std::vector<Solid> parts;
  for (const Value& item : representation[3].items()) parts.push_back(read_item(item, trail));
  return {Solid::kUnion, std::move(parts)};
}

Solid BodyReader::read_item(const Value& reference, const Trail& trail) {
  // Mapped items that map each other ten times over reach any size in a few lines.
  constexpr double kMostCorners = 5e7;
  {
    const std::scoped_lock lock(mutex_);
    if (const auto known = items_.find(reference.id()); known != items_.end()) return known->second;
  }
  const Entity item = reference.entity();
  Solid solid = read_new_item(item, {trail, item});
  if (solid.corner_count() > kMostCorners)
    trail.refuse(item, "this shape has more than 50 million corners");
  // The trail ends at an item that was read before, however deep that is.
  if (solid.depth() > Trail::kDeepest)
    trail.refuse(item, fmt::format("shapes are nested more than {} deep", Trail::kDeepest));
  const std::scoped_lock lock(mutex_);
  return items_.try_emplace(item.id(), std::move(solid)).first->second;
}

Solid BodyReader::read_new_item(const Entity& item, const Trail& trail) {
  if (item.is("MAPPEDITEM")) {
    const Entity map = item[0].entity();
    return read_operator(item[1]) * read_axes(map[0]) * read_items(map[1].entity(), trail);
  }
  if (item.is("CSGSOLID")) return read_item(item[0], trail);
  if (is_boolean(item)) return read_boolean(item, trail);
  if (std::optional<Mesh> mesh = read_faceted_mesh(item, units_, trail))
    return Solid(std::move(*mesh));
  if (std::optional<Mesh> mesh = read_swept_mesh(item, units_, trail))
    return Solid(std::move(*mesh));
  // Lines that are drawn along with a body add nothing to it.
  if (item.type().starts_with("GEOMETRIC") || item.type().ends_with("CURVE") ||
      item.is("POLYLINE") || item.is("BOUNDINGBOX"))
    return {};
  unsupported(item);
}

Solid BodyReader::read_boolean(const Entity& result, const Trail& trail) {
  // A wall under a roof is clipped hundreds of times, each result the first operand of the next.
  const Solid::Operation operation = operation_of(result);
  std::vector<Value> operands{result[2]};
  std::set<std::uint64_t> seen{result.id()};
  Value first = result[1];
  for (Entity inner = first.entity(); is_boolean(inner) && operation_of(inner) == operation;
       inner = first.entity()) {
    if (!seen.insert(inner.id()).second)
      trail.refuse(inner, "this entity is defined through itself, in a cycle");
    operands.push_back(inner[2]);
    first = inner[1];
  }
  std::vector<Solid> parts{read_item(first, trail)};
  if (parts.front().empty() && operation != Solid::kUnion) return {};
  for (const Value& operand : operands) {
    const Entity item = operand.entity();
    parts.push_back(is_half_space(item) && operation != Solid::kUnion
                        ? read_half_space(item, parts.front().bounds(), units_, trail)
                        : read_item(operand, trail));
  }
  return {operation, std::move(parts)};
}

}  // namespace onplan::ifc
