// Letters, swings, stairs and furniture in a drawing are read as short or shapeless walls.
#include <algorithm>

#include "inspect/comparison.h"

namespace onplan {
namespace {

bool may_be_symbol(const Member& member, const Recognition& recognition) {
  constexpr double kLargestSymbol = 1.5;  // Metres.
  if (!recognition.pairings.empty() && recognition.found > kLargestSymbol) return false;
  const double filled = area_of(member.element->outline) / member.box.size.prod();
  return !member.element->is_wall()
             ? filled < 0.7
             : !member.is_straight || member.box.size.x() < kLargestSymbol || filled < 0.6;
}

}  // namespace

void excuse_symbols(const Comparison& comparison, std::span<Deviation> of_members) {
  constexpr size_t kFewestOnMarkedSheet = 3;  // One or two on a bare plan are findings.
  constexpr double kExactFit = 0.02;          // Metres of slack.
  const bool is_exact = comparison.storey.grain == 0 && comparison.site.slack < kExactFit;
  if (comparison.options.is_model || is_exact) return;
  std::vector<Deviation*> suspects;
  for (size_t i = 0; i < of_members.size(); ++i) {
    if (of_members[i].is_flagged() &&
        may_be_symbol(comparison.members[i], comparison.recognitions[i]))
      suspects.push_back(&of_members[i]);
  }
  if (suspects.size() < kFewestOnMarkedSheet) return;
  for (Deviation* const each : suspects) {
    each->condition = Condition::kUnseen;
    each->remark = "It does not stand as drawn, but it may be a symbol that was read as a wall.";
  }
}

}  // namespace onplan
