#include "robot/coverage.h"

namespace onplan {

void Coverage::add(const Look& look, const Rigid2& plan_from_base) {
  // Towards glass or a far wall no beam comes back, so what the robot drove over counts too.
  constexpr double kUnderfoot = 0.7;  // Metres.
  const Cell low = seen_.frame.cell_at(plan_from_base.translation().array() - kCloseView);
  const Cell high = seen_.frame.cell_at(plan_from_base.translation().array() + kCloseView);
  const Rigid2 base_from_plan = plan_from_base.inverse();
  for (int y = low.y(); y <= high.y(); ++y) {
    for (int x = low.x(); x <= high.x(); ++x) {
      if (seen_.grid.value_or({x, y}, 1) != 0) continue;
      const Vec2 own = base_from_plan * seen_.frame.centre({x, y});
      const bool is_seen = own.norm() < kCloseView && look.outlook.sees_past(own, 0.02);
      seen_.grid(x, y) =
          is_seen || (own.norm() < kUnderfoot && look.outlook.has_nothing_before(own));
    }
  }
  for (const SurfacePoint& own : look.surface) {
    for (const double depth : {0.0, 0.2, 0.4}) {
      const Cell inside =
          seen_.frame.cell_at(plan_from_base * Vec2(own.position - depth * own.normal));
      if (own.position.norm() < kCloseView && seen_.grid.contains(inside)) seen_.grid[inside] = 1;
    }
  }
}

}  // namespace onplan
