// Reads bars whose edges are lost in blur, by finding the symbols that would look most like the
// profile once blurred (after Gallo and Manduchi, 2011). The blur, the light and the bending of the
// label are solved along with them. The check digit takes no part, and so remains a check.
#pragma once

#include <optional>

#include "perceive/barcode/layouts.h"
#include "perceive/barcode/profile.h"

namespace onplan::barcode {

/// A first idea of a profile's bars.
struct Guess {
  const Layout* layout = nullptr;
  Eigen::ArrayXf places;  ///< In the profile, of each tick.
  double blur = 0;        ///< Its standard deviation in modules.
  double evidence = 0;
};

/// How much shorter a run's description gets by a fit that leaves this share of its variance, in
/// nats (Rissanen, 1978). Many narrow symbols can look like anything, and have to pay for that.
inline double evidence_for(const Layout& layout, const Run& run, double unexplained) {
  return -run.length() / run.module / 2 * std::log(unexplained) - layout.choice;
}

/// The layouts that suit a run best, in either direction. `darkness` has white at 0 and black at 1,
/// and no module is narrower than `narrowest` samples.
std::vector<Guess> guess_layouts(const Profile& darkness, const Run& run, double narrowest);

struct BarFit {
  const Layout* layout = nullptr;
  /// For each slot and symbol, how much worse the best reading with it is than the best of all, in
  /// multiples of the noise. Those of several views of a label add up.
  std::vector<Eigen::ArrayXf> regrets;
  double misfit = 0;  ///< RMS, as a share of that of the bars.
  double evidence = 0;
  double blur = 0;
  Run run;

  std::vector<int> best_symbols() const;
  /// How much worse the runner-up is, in the slot where it comes closest.
  float margin() const;
  /// Print and cloth stay below this.
  bool is_promising() const { return evidence > 50 && misfit < 0.4; }
};

/// `step` is the picture's pixels for each sample.
std::optional<BarFit> fit_bars(const Profile& profile, double step);

}  // namespace onplan::barcode
