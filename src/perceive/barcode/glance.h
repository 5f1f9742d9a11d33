// A quick look at one frame of a video: what the libraries read at once, and what is left to fit.
#pragma once

#include "perceive/barcode/reader.h"

namespace onplan::barcode {

struct Glance {
  Rectangle box;
  std::optional<Code> code;
  std::vector<Code> suggested;    ///< Read, but by too few.
  std::vector<Profile> profiles;  ///< Of bars.
  double step = 1;                ///< Pixels for each of their samples.
  double clarity = 0;             ///< More for a view that is larger or sharper.
  bool is_cut = false;            ///< The bars may go on outside the frame.
};

std::vector<Glance> glance_at(const GreyImage& image, const Stages& stages);

/// Pixels by which the whole view has moved from one frame to another.
class ShiftFinder {
 public:
  /// Since the frame before.
  Vec2 add(const GreyImage& image);

 private:
  Grid<float> last_;
};

}  // namespace onplan::barcode
