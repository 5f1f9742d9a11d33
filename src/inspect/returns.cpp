#include "inspect/returns.h"

namespace onplan {

Returns returns_near(const Evidence& evidence, const Placement& placement, Surface spots,
                     double reach) {
  const SurfaceMap index(std::move(spots));
  Returns returns;
  Surface near;
  for (int i = 0; i < std::ssize(evidence.pieces); ++i) {
    const Similarity2 plan_from_piece = placement.plan_from_piece(i);
    for (const auto& [origin, hits] : evidence.pieces[i].sweeps) {
      for (const Vec2& hit : hits) {
        const Vec2 point = plan_from_piece * hit;
        if (index.nearest({point, {0, 0}}, reach) != nullptr)
          near.push_back({point, (plan_from_piece * origin - point).normalized()});
      }
    }
    returns.piece_of.resize(near.size(), i);
  }
  returns.points = SurfaceMap(std::move(near));
  return returns;
}

}  // namespace onplan
