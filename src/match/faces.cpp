#include "match/faces.h"

#include "core/outlines.h"

namespace onplan {
namespace {

using Outline = std::vector<Cell>;  // Corners of cells, the first repeated at the end.

// The indices at which the outline bends, by Douglas and Peucker (1973).
std::vector<size_t> find_bends(const Outline& outline, double roughness) {
  std::vector<size_t> bends{0};
  std::vector<size_t> ends{outline.size() - 1};
  while (!ends.empty()) {
    const Vec2 from = outline[bends.back()].cast<double>();
    const Vec2 chord = outline[ends.back()].cast<double>() - from;
    size_t farthest = 0;
    double most = square(roughness);
    for (size_t i = bends.back() + 1; i < ends.back(); ++i) {
      const Vec2 offset = outline[i].cast<double>() - from;
      const double along = std::clamp(offset.dot(chord) / (chord.squaredNorm() + 1e-9), 0.0, 1.0);
      const double distance = (offset - along * chord).squaredNorm();
      if (distance > most) std::tie(most, farthest) = std::pair(distance, i);
    }
    if (farthest != 0) {
      ends.push_back(farthest);
    } else {
      bends.push_back(ends.back());
      ends.pop_back();
    }
  }
  return bends;
}

void add_faces(const Outline& outline, const FaceOptions& options, Surface& faces) {
  const std::vector<size_t> bends = find_bends(outline, options.roughness);
  size_t next = 0;
  for (size_t i = 0; i + 1 < outline.size(); i += options.stride) {
    while (bends[next] <= i) ++next;
    const Vec2 edge = (outline[i + 1] - outline[i]).cast<double>();
    const Vec2 chord = (outline[bends[next]] - outline[bends[next - 1]]).cast<double>();
    // The stub of a thin line, or a speck, has no stretch of its own.
    const Vec2 along = chord.dot(edge) > 0.1 * chord.norm() ? chord : edge;
    faces.push_back({outline[i].cast<double>() + edge / 2, -left_of(along.normalized()),
                     along.norm() >= options.shortest_flat});
  }
}

}  // namespace

Surface trace_faces(const Mask& solid, const FaceOptions& options) {
  Surface faces;
  for (const Outline& outline : trace_outlines(solid)) add_faces(outline, options, faces);
  return faces;
}

}  // namespace onplan
