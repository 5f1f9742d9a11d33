// A scanned or exported drawing: finds its lettering, its solid walls and its lines.
#pragma once

#include "plan/drawing/drawing.h"

namespace onplan {

class ScannedSheet {
 public:
  /// Dark ink on light paper.
  explicit ScannedSheet(Grid<std::uint8_t> greys);

  /// Whether it bears words, as a drawing does and a map of walls alone does not.
  bool has_lettering() const;

  /// A guess at the metres a pixel, which may be out by a factor of two.
  double likely_resolution() const;

  /// In metres, with the pens "solid" and "lines".
  Drawing drawing(double resolution) const;

 private:
  Grid<std::uint8_t> greys_;  // With the lettering wiped off.
  std::vector<int> letter_heights_;
  double line_width_ = 1;  // Pixels.
  Mask solid_;             // Ink that is much wider than a line. Empty if there is little.
  double solid_width_ = 0;
};

}  // namespace onplan
