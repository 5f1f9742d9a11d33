// The plan's obstacles as an inspection takes them: each with the sides that a sensor could see.
#pragma once

#include "plan/doorways.h"

namespace onplan {

struct Member {
  const Element* element = nullptr;
  Rectangle box;  ///< If it is straight, x runs along it.
  /// Its sides run one way, so that only its place across that way can be measured.
  bool is_straight = false;
  std::vector<Segment> sides;  ///< Without the jambs, and without the ends of a straight one.

  /// Glass, stairs and railings explain what was seen of them, and are never at fault.
  bool is_judged() const { return !element->glass && element->is_wall_or_column(); }
  bool is_post() const { return element->kind == ElementKind::kColumn && box.size.x() < 0.36; }
  /// Metres from its middle at which a rotation is weighed against a shift.
  double lever() const { return std::max(box.size.x() / 2, 0.5); }
};

/// Groups of straight members that carry on one line, through junctions and doorways. Such a line
/// is drawn and set out as one, so its members are not witnesses for each other.
std::vector<std::vector<size_t>> lines_among(std::span<const Member> members,
                                             std::vector<size_t> chosen);

/// One for each element, in their order. What is no obstacle has no sides.
std::vector<Member> members_of(const Storey& storey, std::span<const Doorway> doorways);

}  // namespace onplan
