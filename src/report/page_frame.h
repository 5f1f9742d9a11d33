// Browsers draw in single precision, so a plan that lies far out is moved to the origin.
#pragma once

#include "report/bundle.h"
#include "report/pictures.h"

namespace onplan {

struct PageFrame {
  Vec2 origin;

  explicit PageFrame(const Plan& plan) {
    Box2 extent;
    for (const Storey& storey : plan.storeys) extent.extend(bounds_of(storey.faces.points()));
    origin = extent.min().array().round();
  }

  Json operator()(const Vec2& point) const { return to_json(Vec2(point - origin), 3); }
  Json operator()(const Box2& box) const {
    return {{"min", (*this)(box.min())}, {"max", (*this)(box.max())}};
  }
  Json operator()(const PlacedPicture& picture) const {
    return {{"url", data_url("image/png", picture.png)},
            {"corner", (*this)(picture.frame.world_from_grid.translation())},
            {"degrees", degrees(picture.frame.world_from_grid.angle())},
            {"size",
             {picture.size.x() * picture.frame.resolution,
              picture.size.y() * picture.frame.resolution}}};
  }
};

/// What `storeyShapes` in web/shapes.js draws. Null for a storey with no walls.
Json storey_drawing(const Storey& storey, const PageFrame& on_page);

}  // namespace onplan
