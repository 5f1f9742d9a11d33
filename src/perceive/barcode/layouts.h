// The bars that the common symbologies allow, as a row of slots that each take one symbol.
#pragma once

#include <Eigen/Core>
#include <vector>

namespace onplan::barcode {

/// Bars are drawn on ticks, of which a module, the narrowest bar, has so many.
inline constexpr int kTicks = 2;
/// The blank that the first slot starts with and the last one ends with.
inline constexpr int kQuietTicks = 5 * kTicks;

/// A column for each symbol, with a row for each tick: 1 in a bar, 0 in a space.
using Alphabet = Eigen::MatrixXf;

struct Layout {
  std::vector<const Alphabet*> slots;
  int ticks = 0;
  int bars = 0;
  double choice = 0;       ///< The logarithm of the number of ways to fill it.
  bool has_check = false;  ///< One wrong symbol is always noticed.
};

/// EAN-13 with UPC-A, EAN-8, and every usual length of Code 128, Code 39 and ITF.
const std::vector<Layout>& all_layouts();

/// A value for each tick, with one symbol chosen in each slot.
Eigen::ArrayXf draw(const Layout& layout, const std::vector<int>& symbols);

}  // namespace onplan::barcode
