// The faces of the solid cells of a raster.
#pragma once

#include "core/grid.h"
#include "match/surface.h"

namespace onplan {

struct FaceOptions {
  double roughness = 1;      ///< Cells by which an outline may stray from a line and still be one.
  int stride = 1;            ///< Cell edges from one point to the next.
  double shortest_flat = 0;  ///< Cells. Shorter lines give rough points.
};

/// Points on the edges between solid cells and the others, in cells, in order along each outline.
/// Each has the normal of the straight stretch that it lies on.
Surface trace_faces(const Mask& solid, const FaceOptions& options);

}  // namespace onplan
