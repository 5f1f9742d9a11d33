#include "sim/demo_model.h"

#include <fmt/core.h>

#include "sim/model_writer.h"

namespace onplan {
namespace {

const Polyline kClinicOutline{{0, 0}, {34, 0}, {34, 22}, {20, 22}, {20, 12}, {0, 12}};

Polyline room_between(const Vec2& low, const Vec2& high) {
  return Rectangle{{(low + high) / 2, 0}, (high - low).array() - 0.1}.ring();
}

void add_shell(ModelWriter& model, const std::string& name, int floor) {
  model.begin_storey(name, kClinicOutline,
                     floor > 0 ? room_between({32.5, 0.15}, {33.85, 5.3}) : Polyline());
  for (const Segment& side : edges_of({kClinicOutline})) {
    ModelWriter::Wall wall{side, 0.3, true};
    for (int bay = 0; 3.75 * bay + 3.5 < side.length(); ++bay)
      wall.windows.push_back(3.75 * bay + 1.9);
    model.add_wall("Outer wall", wall);
  }
  model.add_wall("Stair core", {{{30, 0}, {30, 5.4}}, 0.2, true, {4.2}});
  model.add_wall("Stair core", {{{30, 5.4}, {34, 5.4}}, 0.2, true});
  model.add_room("Stairs", room_between({30, 0}, {34, 5.4}));
  if (floor < 2) model.add_stair({{33.2, 4.2}, {33.2, 0.15}}, 1.2);
  model.add_wall("Lift shaft", {{{31.6, 5.4}, {31.6, 7.8}}, 0.2, true, {1.2}});
  model.add_wall("Lift shaft", {{{31.6, 7.8}, {34, 7.8}}, 0.2, true});
  model.add_lift({Vec2(31.75, 5.55), Vec2(33.8, 7.65)});
  for (const Vec2& middle : {Vec2(23.5, 4), Vec2(27, 4), Vec2(23.5, 8.4)})
    model.add_column(middle, 0.4);
}

// Rooms side by side between a corridor's wall and the outer wall, each with a door.
void add_row(ModelWriter& model, const std::string& name, double corridor, double outer,
             const std::vector<double>& partitions, const std::vector<double>& doors) {
  model.add_wall("Corridor wall",
                 {{{0, corridor}, {partitions.back(), corridor}}, 0.1, false, doors});
  const auto [low, high] = std::minmax(corridor, outer);
  double from = 0;
  for (size_t i = 0; i < partitions.size(); from = partitions[i++]) {
    model.add_wall("Partition", {{{partitions[i], low}, {partitions[i], high}}});
    model.add_room(fmt::format("{}{}", name, i + 1),
                   room_between({from, low}, {partitions[i], high}));
  }
}

void add_ground_floor(ModelWriter& model) {
  add_shell(model, "Ground floor", 0);
  add_row(model, "Consulting room 0.0", 4.8, 0, {3.6, 7.2, 11.2, 15.4, 20},
          {2.8, 4.6, 10.2, 12.2, 18.4});
  add_row(model, "Consulting room 0.1", 7.2, 12, {5.4, 9.4, 13.6, 17.2, 20},
          {1.2, 8.4, 10.4, 15.2, 18.6});
  model.add_wall("Reception", {{{28.4, 12}, {31.6, 8.8}}});
  model.add_wall("Partition", {{{26, 12}, {34, 12}}});
  model.add_wall("Corridor wall", {{{26, 12}, {26, 22}}, 0.1, false, {1.6, 5.4, 8.4}});
  for (const double y : {15.6, 18.6})
    model.add_wall("Partition", {{{26, y}, {34, y}}, 0.1, false, {6.4}});
  model.add_wall("Partition", {{{20, 17.4}, {23.6, 17.4}}});
  model.add_wall("Partition", {{{23.6, 17.4}, {23.6, 22}}, 0.1, false, {1.1}});
}

void add_ward_floor(ModelWriter& model, int floor) {
  add_shell(model, floor == 1 ? "First floor" : "Second floor", floor);
  add_row(model, fmt::format("Ward {}.0", floor), 4.8, 0, {3.75, 7.5, 11.25, 15, 18.75, 22.5},
          {1, 4.75, 8.5, 12.25, 16, 19.75});
  add_row(model, fmt::format("Ward {}.1", floor), 7.2, 12, {5, 10, 15, 20}, {4, 9, 14, 19});
  // The wing has four rooms on the first floor, and two on the second.
  const int rooms = floor == 1 ? 4 : 2;
  ModelWriter::Wall corridor{{{23, 12}, {23, 22}}};
  for (int i = 0; i < rooms; ++i) {
    const double y = 12 + 10.0 * i / rooms;
    corridor.doors.push_back(y - 11);
    model.add_wall("Partition", {{{23, y}, {34, y}}});
    model.add_room(fmt::format("Ward {}.2{}", floor, i + 1),
                   room_between({23, y}, {34, y + 10.0 / rooms}));
  }
  model.add_wall("Corridor wall", corridor);
}

}  // namespace

std::string demo_model() {
  ModelWriter model("Clinic");
  add_ground_floor(model);
  add_ward_floor(model, 1);
  add_ward_floor(model, 2);
  return model.finish();
}

}  // namespace onplan
