// A drawing's curved wall is read as many short straight ones, which are one finding.
#include <fmt/core.h>

#include <algorithm>

#include "inspect/comparison.h"

namespace onplan {
namespace {

bool continues_in_curve(const Rectangle& a, const Rectangle& b) {
  constexpr double kLongestChord = 2.5;  // Metres.
  constexpr double kWidestJoint = 0.15;
  const double turn = std::abs(std::sin(a.pose.angle() - b.pose.angle()));
  if (turn < std::sin(radians(0.5)) || turn > std::sin(radians(35)) ||
      std::max(a.size.x(), b.size.x()) > kLongestChord)
    return false;
  const auto ends_of = [](const Rectangle& box) {
    return std::array<Vec2, 2>{box.pose * Vec2(-box.size.x() / 2, 0),
                               box.pose * Vec2(box.size.x() / 2, 0)};
  };
  return std::ranges::any_of(ends_of(a), [&](const Vec2& end) {
    return std::ranges::any_of(ends_of(b), [&](const Vec2& other) {
      return (end - other).norm() < kWidestJoint + a.size.y();
    });
  });
}

}  // namespace

void join_curved_walls(const Comparison& comparison, std::span<Deviation> of_members) {
  std::vector<Deviation*> left;
  for (size_t i = 0; i < of_members.size(); ++i) {
    if (comparison.members[i].element->is_wall() && !comparison.options.is_model)
      left.push_back(&of_members[i]);
  }
  std::ranges::stable_sort(left, std::greater(),
                           [](const Deviation* each) { return each->box.size.x(); });
  for (Deviation* const leader : std::vector(left)) {
    if (!leader->is_flagged()) continue;
    std::erase(left, leader);
    // The curve runs on through pieces that are not flagged themselves.
    std::vector<Deviation*> curve{leader};
    for (size_t i = 0; i < curve.size(); ++i) {
      const Rectangle& box = curve[i]->box;
      const auto next = std::stable_partition(left.begin(), left.end(), [&](const Deviation* each) {
        return !continues_in_curve(box, each->box);
      });
      curve.insert(curve.end(), next, left.end());
      left.erase(next, left.end());
    }
    for (Deviation* const piece : std::span(curve).subspan(1)) {
      if (!piece->is_flagged()) continue;
      append(leader->planned, piece->planned);
      append(leader->built, piece->built);
      piece->condition = Condition::kUnseen;
      piece->remark =
          fmt::format("It is part of a curved wall, whose finding is on {}.", leader->id);
    }
  }
}

}  // namespace onplan
