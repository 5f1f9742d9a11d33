#include "sim/corridor_model.h"

#include <fmt/core.h>

#include "core/random.h"
#include "sim/model_writer.h"

namespace onplan {
namespace {

constexpr double kThickness = 0.1;  // Metres, as are all lengths.
constexpr double kCorridor = 2.1;   // Between the axes of its walls.
constexpr double kCore = 5;
constexpr double kWidth = 2 * kCorridor + kCore;
constexpr double kBay = 3;
constexpr double kRoomDepth = 4;
constexpr int kSections = 3;

// A wall along a corridor, and the way that leads through it.
struct Side {
  ModelWriter::Wall wall;
  Vec2 behind;
  double depth;
};

std::vector<Side> sides_of(double length, ModelWriter& model) {
  std::vector<Side> sides{{{{{0, 0}, {length, 0}}}, {0, -1}, kRoomDepth},
                          {{{{0, kWidth}, {length, kWidth}}}, {0, 1}, kRoomDepth}};
  const double section = (length - kCorridor) / kSections;
  for (int i = 0; i < kSections; ++i) {
    const double from = kCorridor + i * section;
    const double to = (i + 1) * section;
    sides.push_back({{{{from, kCorridor}, {to, kCorridor}}}, {0, 1}, kCore / 2});
    sides.push_back({{{{from, kCorridor + kCore}, {to, kCorridor + kCore}}}, {0, -1}, kCore / 2});
    model.add_wall("Core", {{{from, kWidth / 2}, {to, kWidth / 2}}});
    for (const double x : {from, to})
      model.add_wall("Passage", {{{x, kCorridor}, {x, kCorridor + kCore}}});
  }
  return sides;
}

}  // namespace

std::string corridor_model(const CorridorOptions& options) {
  const double length = options.length;
  const Polyline outline =
      Rectangle{{length / 2, kWidth / 2, 0}, {length, kWidth + 2 * kRoomDepth}}.ring();
  ModelWriter model("Corridors");
  model.begin_storey("Hallway", outline);
  for (const Segment& edge : edges_of({outline})) model.add_wall("Outer wall", {edge, 0.3, true});
  std::vector<Side> sides = sides_of(length, model);
  std::vector<std::pair<Side*, double>> bays;
  for (Side& side : sides) {
    for (int i = 0; (i + 1) * kBay < side.wall.axis.length(); ++i)
      bays.emplace_back(&side, (i + 0.5) * kBay);
  }
  // What lies between the rooms is cut up, or it would be a larger hall than the corridors.
  for (const Side& side : sides) {
    for (int i = 4; i * kBay < side.wall.axis.length(); i += 4) {
      const Vec2 front = side.wall.axis.from + Vec2(i * kBay, 0);
      model.add_wall("Partition", {{front, front + side.depth * side.behind}, kThickness});
    }
  }
  Random random(options.seed);
  for (int i = 0; i < options.doors + options.lifts && !bays.empty(); ++i) {
    const auto bay = bays.begin() + static_cast<std::ptrdiff_t>(random.index(bays.size()));
    Side& side = *bay->first;
    const Vec2 front = side.wall.axis.from + Vec2(bay->second, 0);
    const Vec2 back = side.depth * side.behind;
    side.wall.doors.push_back(bay->second + (i < options.lifts ? 0 : random.uniform(-0.7, 0.7)));
    for (const Vec2& aside : {Vec2(-kBay / 2, 0), Vec2(kBay / 2, 0)})
      model.add_wall("Partition", {{front + aside, front + aside + back}, kThickness});
    const Rectangle room{{front + back / 2, 0}, Vec2(kBay, side.depth).array() - 2 * kThickness};
    if (i < options.lifts) {
      model.add_lift(bounds_of(room.ring()));
    } else {
      model.add_room(fmt::format("Room {}", i + 1 - options.lifts), room.ring());
    }
    bays.erase(bay);
  }
  for (int i = 0; i < options.stairs; ++i) {
    const Vec2 foot(random.uniform(3, length - 8), i % 2 == 0 ? 0.6 : kWidth - 0.6);
    model.add_stair({foot, foot + Vec2(4, 0)}, 1);
  }
  for (const Side& side : sides) model.add_wall("Corridor wall", side.wall);
  return model.finish();
}

}  // namespace onplan
