// What became of each element over several visits to one site.
#pragma once

#include "core/time.h"
#include "inspect/deviation.h"
#include "inspect/sightings.h"

namespace onplan {

struct Visit {
  struct Floor {
    std::string storey;
    std::vector<Deviation> deviations;
    OpenSpace open;
    double resolves = 0;  ///< Metres; 0 if the survey does not say.
  };

  std::string name;
  std::optional<Nanoseconds> date;
  std::vector<Floor> floors;
};

enum class Change { kNone, kBuilt, kRemoved, kCorrected, kShifted, kAdded };

inline std::string_view name_of(Change change) {
  constexpr std::array kNames{"", "built", "removed", "corrected", "shifted", "added"};
  return kNames.at(static_cast<size_t>(change));
}

/// One element, planned or extra, with an entry for each visit.
struct Biography {
  std::string storey;
  Deviation latest;  ///< From the last visit that judged it.
  /// The last that is known. An extra is `kUnseen` until it is found, and `kMissing` once it is
  /// gone.
  std::vector<Condition> states;
  std::vector<Change> changes;

  bool is_extra() const { return latest.planned.empty(); }
};

/// The visits are in order. A change belongs to the first visit that saw it.
std::vector<Biography> follow_elements(std::span<const Visit> visits);

/// Counts of the planned elements of one kind on one storey, at one visit.
struct Share {
  std::string storey;
  ElementKind kind = ElementKind::kWall;
  int total = 0;
  std::array<int, kConditionNames.size()> states{};
  std::array<int, 6> changes{};

  int of(Condition state) const { return states.at(static_cast<size_t>(state)); }
  int of(Change change) const { return changes.at(static_cast<size_t>(change)); }
  int standing() const { return of(Condition::kOk) + of(Condition::kMoved); }
};

std::vector<Share> shares_at(std::span<const Biography> elements, size_t visit);

}  // namespace onplan
