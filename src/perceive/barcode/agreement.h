// When bars count as read. One line and one decoder can be wrong, even with a check digit.
#pragma once

#include "perceive/barcode/bar_model.h"
#include "perceive/barcode/decoders.h"
#include "perceive/barcode/strip.h"

namespace onplan::barcode {

struct Ballot {
  std::vector<Reading> sure;    ///< Several, if codes lie one above the other.
  std::vector<Reading> unsure;  ///< These need a second witness.
};

/// By the libraries, on several bands, plain and sharpened. A hasty look takes fewer bands.
Ballot read_by_edges(const Strip& strip, bool is_hasty);

/// Along the rows and columns of a picture, where both libraries read the same on two lines.
std::vector<Reading> read_upright_bars(const GreyImage& image);

/// The code that fits of one label stand for together, if they are sure of it. They need not be as
/// sure of one of the `suggested`, which a library has read as well.
std::optional<Code> fuse(std::span<const BarFit> fits, std::span<const Code> suggested = {});

}  // namespace onplan::barcode
