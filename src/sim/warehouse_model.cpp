#include "sim/warehouse_model.h"

#include "sim/model_writer.h"

namespace onplan {

std::string warehouse_model() {
  const Polyline outline{{0, 0}, {18, 0}, {18, 12}, {0, 12}};
  ModelWriter model("Warehouse");
  model.begin_storey("Ground floor", outline);
  for (const Segment& edge : edges_of({outline})) model.add_wall("Outer wall", {edge, 0.3, true});
  model.add_wall("Office wall", {{{0, 8}, {4, 8}}, 0.1, false, {2.8}});
  model.add_wall("Office wall", {{{4, 8}, {4, 12}}});
  model.add_column({4, 3.5}, 0.4);
  model.add_rack("Rack A", {Vec2(8, 0.2), Vec2(15.2, 1.3)});
  model.add_rack("Rack B", {Vec2(8, 4.2), Vec2(14, 6.4)});
  model.add_rack("Rack C", {Vec2(9.2, 10.7), Vec2(14, 11.8)});
  model.add_room("Office", {{0.15, 8.05}, {3.95, 8.05}, {3.95, 11.85}, {0.15, 11.85}});
  model.add_room("Goods in",
                 {{0.15, 0.15}, {7, 0.15}, {7, 11.85}, {4.05, 11.85}, {4.05, 7.95}, {0.15, 7.95}});
  model.add_room("Aisle 1", {{7, 0.15}, {17.85, 0.15}, {17.85, 5.3}, {7, 5.3}});
  model.add_room("Aisle 2", {{7, 5.3}, {17.85, 5.3}, {17.85, 11.85}, {7, 11.85}});
  return model.finish();
}

}  // namespace onplan
