// Brings a picture into line with the model's view (after Asadi, 2019): its vanishing
// points give the turn, and its edges then the place.
#pragma once

#include "inspect/model_view.h"
#include "perceive/lines.h"

namespace onplan {

/// `rough` may be off by a few degrees, and by `reach` metres. None if too few edges agree.
std::optional<Rigid3> register_picture(std::span<const Arc> arcs, const Camera& camera,
                                       const ModelView& model, const Rigid3& rough, double reach);

}  // namespace onplan
