// The products of a model that matter to a plan, each with its body.
#pragma once

#include "plan/ifc/frames.h"
#include "plan/ifc/relations.h"
#include "plan/plan.h"

namespace onplan::ifc {

struct Product {
  Element element;
  std::optional<Id> storey;                 ///< The one that the model files it under.
  Affine3 placement = Affine3::Identity();  ///< In metres.
  Vec2 stated_size{0, 0};                   ///< A door's width and height, where it gives them.
  Solid opening;                            ///< That a door fills.
};

/// In the file's order. Those that cannot be read have no body, and are named in `skipped`.
std::vector<Product> read_products(const StepFile& file, const Units& units,
                                   std::vector<Reading::Skipped>& skipped);

/// None for a kind that is no landmark, or where nothing tells its place.
std::optional<Landmark> landmark_of(const Product& product);

}  // namespace onplan::ifc
