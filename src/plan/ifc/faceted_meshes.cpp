#include <algorithm>

#include "plan/ifc/curves.h"
#include "plan/ifc/meshes.h"

namespace onplan::ifc {
namespace {

Loop read_edge(const Entity& oriented, const Units& units, const Trail& trail) {
  const Entity edge = oriented[2].entity();
  const Vec3 from = read_point(edge[0].entity()[0]);
  const Vec3 to = read_point(edge[1].entity()[0]);
  // Both faces of an edge trace it the same way, so that they meet exactly.
  Loop points = edge.is("EDGECURVE")
                    ? read_curve_between(edge[2].entity(), from, to, !edge[3].is("F"), units, trail)
                    : Loop{from, to};
  if (oriented[3].is("F")) std::ranges::reverse(points);
  return points;
}

Loop read_bound(const Entity& bound, const Units& units, const Trail& trail) {
  const Entity loop = bound[0].entity();
  Loop points;
  if (loop.is("POLYLOOP")) {
    points = read_points(loop[0]);
  } else if (loop.is("EDGELOOP")) {
    for (const Entity& oriented : loop[0].entities()) {
      const Loop edge = read_edge(oriented, units, trail);
      points.insert(points.end(), edge.begin(), edge.end() - 1);
    }
  } else if (!loop.is("VERTEXLOOP")) {
    unsupported(loop);
  }
  if (bound[1].is("F")) std::ranges::reverse(points);
  return points;
}

void add_shell(const Entity& shell, const Units& units, const Trail& trail, Mesh& mesh) {
  for (const Value& item : shell[0].items()) {
    const Entity face = item.entity();
    std::vector<Loop> bounds;
    for (const Value& bound : face[0].items()) {
      const Entity entity = bound.entity();
      bounds.insert(entity.is("FACEOUTERBOUND") ? bounds.begin() : bounds.end(),
                    read_bound(entity, units, trail));
    }
    if (face[1] && !face[1].entity().is("PLANE")) {
      add_curved_face(face[1].entity(), bounds, units, trail, mesh);
      continue;
    }
    for (const Loop& loop : bounds)
      &loop == bounds.data() ? mesh.add_face(loop) : mesh.add_hole(loop);
  }
}

// The points of a face set, in the order that its optional second index gives them.
Loop points_of_face_set(const Value& coordinates, const Value& second_index) {
  Loop points = read_point_list(coordinates);
  if (!second_index) return points;
  return points_at(points, second_index);
}

Mesh read_triangles(const Entity& item) {
  // In the first release of IFC4, the fifth attribute indexed the normals with a list of lists.
  const std::vector<Value> fifth = item[4].items();
  const bool indexes_points = !fifth.empty() && !fifth.front().is_list();
  const Loop points = points_of_face_set(item[0], item[indexes_points ? 4 : 99]);
  Mesh mesh;
  for (const Value& triangle : item[3].items()) mesh.add_face(points_at(points, triangle));
  return mesh;
}

Mesh read_polygons(const Entity& item) {
  const Loop points = points_of_face_set(item[0], item[3]);
  Mesh mesh;
  for (const Value& reference : item[2].items()) {
    const Entity face = reference.entity();
    mesh.add_face(points_at(points, face[0]));
    for (const Value& hole : face[1].items()) mesh.add_hole(points_at(points, hole));
  }
  return mesh;
}

}  // namespace

std::optional<Mesh> read_faceted_mesh(const Entity& item, const Units& units, const Trail& trail) {
  if (item.type().starts_with("TRIANGULATED")) return read_triangles(item);
  if (item.is("POLYGONALFACESET")) return read_polygons(item);
  Mesh mesh;
  if (item.type().starts_with("FACETEDBREP") || item.type().starts_with("ADVANCEDBREP")) {
    add_shell(item[0].entity(), units, trail, mesh);
    for (const Entity& hollow : item[1].entities()) add_shell(hollow, units, trail, mesh);
  } else if (item.type().ends_with("BASEDSURFACEMODEL")) {
    for (const Entity& shell : item[0].entities()) add_shell(shell, units, trail, mesh);
  } else {
    return std::nullopt;
  }
  return mesh;
}

}  // namespace onplan::ifc
