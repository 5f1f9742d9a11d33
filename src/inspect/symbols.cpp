// Letters, swings, stairs and furniture in a drawing are read as short or shapeless walls.
#include <fmt/core.h>

#include <algorithm>

#include "inspect/comparison.h"

namespace onplan {
namespace {

// Longer than a door's leaf, no thinner than the wall that it starts from, and square to that.
bool is_spur(const Member& member, std::span<const Member> members) {
  constexpr double kShortestSpur = 1.15;  // Metres.
  constexpr double kJoint = 0.1;
  const Rectangle& box = member.box;
  const Vec2 end(box.size.x() / 2, 0);
  return box.size.x() > kShortestSpur && std::ranges::any_of(members, [&](const Member& other) {
           const Rectangle reach{other.box.pose, other.box.size.array() + 2 * kJoint};
           return other.is_straight && other.box.size.x() > 2 * box.size.x() &&
                  box.size.y() > std::min(0.7 * other.box.size.y(), 0.09) &&
                  std::abs(std::cos(other.box.pose.angle() - box.pose.angle())) < 0.1 &&
                  (reach.contains(box.pose * end) || reach.contains(box.pose * Vec2(-end)));
         });
}

bool may_be_symbol(const Comparison& comparison, size_t index) {
  constexpr double kLargestSymbol = 1.5;  // Metres.
  const Member& member = comparison.members[index];
  const Recognition& recognition = comparison.recognitions[index];
  if (!recognition.pairings.empty() && recognition.found > kLargestSymbol) return false;
  const double filled = area_of(member.element->outline) / member.box.size.prod();
  if (!member.element->is_wall()) return filled < 0.7;
  return !member.is_straight || filled < 0.6 ||
         (member.box.size.x() < kLargestSymbol && !is_spur(member, comparison.members));
}

}  // namespace

void excuse_symbols(const Comparison& comparison, std::span<Deviation> of_members,
                    Warnings& warnings) {
  constexpr size_t kFewestOnMarkedSheet = 3;  // One or two on a bare plan are findings.
  if (comparison.options.is_model || comparison.is_exact()) return;
  std::vector<Deviation*> suspects;
  for (size_t i = 0; i < of_members.size(); ++i) {
    if (of_members[i].is_flagged() && may_be_symbol(comparison, i))
      suspects.push_back(&of_members[i]);
  }
  if (suspects.size() < kFewestOnMarkedSheet) return;
  for (Deviation* const each : suspects) {
    each->condition = Condition::kUnseen;
    each->remark = "It does not stand as drawn, but it may be a symbol that was read as a wall.";
  }
  warnings.push_back(fmt::format(
      "{} short or shapeless pieces of the drawing do not stand as drawn. They are taken for "
      "symbols, and listed as unseen.",
      suspects.size()));
}

}  // namespace onplan
