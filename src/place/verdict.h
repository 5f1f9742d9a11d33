// Where on the plan a capture was made, or why that cannot be said.
#pragma once

#include "onplan/status.h"
#include "place/refine.h"

namespace onplan {

struct Ranked {
  Refined refined;
  double probability = 0;
};

/// A mistake in the input that, if undone, would let the capture fit. It is never applied.
struct Diagnosis {
  bool mirror = false;
  std::optional<double> scale;  ///< The plan's units to one of the capture's.
};

struct Verdict {
  Status status = Status::kNotFound;
  std::string reason;
  /// Best first. What their probabilities leave over is that of none being right.
  std::vector<Ranked> placements;
  std::optional<Diagnosis> diagnosis;
  Warnings warnings;
  bool by_hand = false;  ///< A person made the one placement.

  /// That the capture is on this plan at all. No hint raises it, and no placement exceeds it.
  double presence = 0;

  /// Whether the first placement has no rival to speak of, however sure it is itself.
  bool has_one_place() const {
    return placements.size() < 2 || placements[1].probability < 0.01 * placements[0].probability;
  }
};

Verdict place(const Plan& plan, const Evidence& evidence, const PlaceOptions& options,
              const Progress& progress = ignore_progress);

}  // namespace onplan
