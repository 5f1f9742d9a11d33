// What an inspection says of one element, one room, and the capture as a whole.
#pragma once

#include <optional>

#include "plan/element.h"

namespace onplan {

enum class Condition { kOk, kMoved, kMissing, kExtra, kUnseen };

inline constexpr std::array<std::string_view, 5> kConditionNames{"ok", "moved", "missing", "extra",
                                                                 "unseen"};

inline std::string_view name_of(Condition condition) {
  return kConditionNames.at(static_cast<size_t>(condition));
}

/// What is wrong with an element that is moved.
enum class Fault { kOffset, kRotation, kWidth, kLean };

/// A value and its standard deviation, which includes that of the placement.
struct Measured {
  double value = 0;
  double sigma = 0;

  /// Whether it differs from zero by more than so many standard deviations, and by more than
  /// `least`.
  bool exceeds(double least, double sigmas = 2) const {
    return std::abs(value) > std::max(least, sigmas * sigma);
  }

  /// The smallest value that is a fault. It is past the tolerance with a probability of 95%, and
  /// only one in a thousand elements that stand exactly as planned reaches it by chance. That
  /// takes more than a normal distribution's 3.3 deviations, as real maps have heavy tails.
  double least_fault(double tolerance) const {
    return std::max(tolerance + 1.645 * sigma, 4.5 * sigma);
  }
  bool is_fault(double tolerance) const { return std::abs(value) > least_fault(tolerance); }
};

struct Deviation {
  std::string id;
  std::string name;
  ElementKind kind = ElementKind::kWall;
  Condition condition = Condition::kUnseen;
  Fault fault = Fault::kOffset;
  std::string remark;  ///< A sentence on what the figures do not say.
  double seen = 0;     ///< The share of its length. For a column, of its outline.

  Rectangle box;   ///< As planned; for an extra, as found.
  Region planned;  ///< Empty for an extra.
  Region built;    ///< Empty unless it was found.

  Vec2 direction{1, 0};              ///< In which `offset` is measured.
  std::optional<Measured> offset;    ///< Of its middle. Never negative.
  std::optional<double> resolves;    ///< The smallest offset that would have been a fault.
  std::optional<Measured> rotation;  ///< Counter-clockwise.
  std::optional<Measured> width;     ///< Of a door's opening. `box` has the planned one.
  Vec2 lean_direction{1, 0};
  std::optional<Measured> lean;  ///< Metres out of plumb for each metre of height.

  const Region& outline() const { return built.empty() ? planned : built; }
  /// One that is missing only in part still has an offset.
  bool is_gone() const { return condition == Condition::kMissing && !offset; }
  bool is_flagged() const { return condition != Condition::kOk && condition != Condition::kUnseen; }
};

/// From wall to wall.
struct RoomSize {
  std::string id;
  std::string name;
  Segment planned;
  Measured built;
};

/// How far the capture, laid on the plan with no bending, is from the spots that it shows.
struct Discrepancy {
  struct Spot {
    Vec2 on_plan{0, 0};
    double error = 0;
    Vec2 offset{0, 0};  ///< To where the capture has it. The error is its length.
  };

  std::vector<Spot> spots;
  double mean = 0;
  Spot worst;
  bool anchored = false;
};

}  // namespace onplan
