// Where in a picture a barcode may be, and which way it runs (Xu, 2020, sections 4.3.1 and 4.3.2).
#pragma once

#include "core/image.h"
#include "core/region.h"

namespace onplan::barcode {

/// In pixels. A row of bars runs along the box's x axis.
struct Patch {
  Rectangle box;
  bool is_matrix = false;  ///< It has edges in all directions, as a QR code does.

  const Vec2& centre() const { return box.pose.translation(); }
  double length() const { return box.size.x(); }
  double height() const { return box.size.y(); }
};

/// The contours round dense edges, at every scale. The picture's own noise sets the threshold.
std::vector<Patch> find_patches(const GreyImage& image);

/// The angle of the lines on which the bars end, by a Hough transform of their corners. Seen from
/// the side, it is not square to the bars. If there are no such lines, it is the patch's own.
double direction_of(const GreyImage& image, const Patch& patch);

}  // namespace onplan::barcode
