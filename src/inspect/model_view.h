// A storey as a camera in it would see it, if it were built as designed and stood empty.
#pragma once

#include "core/camera.h"
#include "core/image.h"
#include "core/ray_caster.h"
#include "plan/storey.h"

namespace onplan {

struct ModelEdge {
  Vec3 from{0, 0, 0};
  Vec3 to{0, 0, 0};
};

/// Poses are `plan_from_camera`.
class ModelView {
 public:
  /// Of what is within sight of `walked`.
  ModelView(const Storey& storey, const Box2& walked);

  /// The stretches of its creases and outlines that show from there.
  std::vector<ModelEdge> edges_seen(const Camera& camera, const Rigid3& pose) const;

  /// Shaded, with its edges drawn in blue.
  ColourImage render(const Camera& camera, const Rigid3& pose) const;

 private:
  bool shows_edge(const Vec3& origin, const Vec3& point, const Vec3& along) const;

  RayCaster caster_;
};

}  // namespace onplan
