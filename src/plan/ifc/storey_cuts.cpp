#include "plan/ifc/storey_cuts.h"

#include <algorithm>

#include "core/parallel.h"
#include "plan/vocabulary.h"

namespace onplan::ifc {
namespace {

using enum ElementKind;

// The model's own filing is followed unless the thing stands on quite another floor.
size_t storey_of(const Product& product, const std::vector<Level>& levels) {
  constexpr double kBelowFloor = 0.6;  // Metres: structural levels lie under the finished floor.
  constexpr double kAboveFloor = 2;
  const Solid& body = product.element.body.empty() ? product.opening : product.element.body;
  const double foot = body.empty() ? product.placement.translation().z() : body.bounds().min().z();
  const auto filed = std::ranges::find(levels, product.storey, &Level::id);
  if (product.storey && filed != levels.end() && foot > filed->elevation - kBelowFloor &&
      foot < filed->elevation + kAboveFloor) {
    return filed - levels.begin();
  }
  const auto above = std::ranges::upper_bound(levels, foot + kBelowFloor, {}, &Level::elevation);
  return std::max<std::ptrdiff_t>(above - levels.begin() - 1, 0);
}

// A robot meets a lift at its door. A shaft that has none faces nowhere in particular.
void add_lift(Landmark lift, const Region& shaft, Storey& storey) {
  constexpr double kWall = 0.6;  // Metres from the shaft to its door.
  const Box2 box = bounds_of(shaft);
  const auto is_near = [&](const Landmark& other) {
    return box.exteriorDistance(other.position) < kWall;
  };
  const auto distance_to_door = [&](const Landmark& other) {
    return other.kind == kDoor ? box.exteriorDistance(other.position)
                               : std::numeric_limits<double>::infinity();
  };
  if (std::ranges::any_of(storey.landmarks, [&](const Landmark& other) {
        return other.kind == kLift && is_near(other);
      }))
    return;
  const auto door = std::ranges::min_element(storey.landmarks, {}, distance_to_door);
  if (door != storey.landmarks.end() && distance_to_door(*door) < kWall) {
    const double outwards = std::copysign(1, door->normal.dot(door->position - box.center()));
    lift = {lift.id,     lift.name,   kLift, door->position, outwards * door->normal,
            door->width, door->height};
  }
  storey.landmarks.push_back(std::move(lift));
}

// A door is modelled shut, ajar or not at all. What divides two rooms is its doorway.
Region doorway_of(const Product& door, const Landmark& landmark, double height) {
  constexpr double kLeaf = 0.1;  // Metres.
  Region opening = door.opening.cut(height);
  if (!opening.empty() && rectangle_round(opening.front()).size.y() < 0.8) return opening;
  if (opening.empty() && door.element.body.cut(height).empty()) return {};
  return {Rectangle{{landmark.position, angle_of(landmark.normal)}, {kLeaf, landmark.width + kLeaf}}
              .ring()};
}

struct Placed {
  const Product& product;
  size_t storey;
  std::optional<Landmark> landmark;
};

void add_lifts(const std::vector<Placed>& all, double height, Storey& storey) {
  for (const Placed& placed : all) {
    const Element& element = placed.product.element;
    const Box3 box = element.body.bounds();
    if (element.kind != kLift || !placed.landmark || height < box.min().z() ||
        height > box.max().z())
      continue;
    add_lift(*placed.landmark, {{box.min().head<2>(), box.max().head<2>()}}, storey);
  }
  for (const Room& room : storey.rooms) {
    constexpr double kLargestShaft = 10;  // Square metres. More is the lift's lobby.
    if (!speaks_of(room.name, Subject::kLift) || area_of(room.outline) > kLargestShaft) continue;
    const Rectangle shaft = rectangle_round(room.outline.front());
    add_lift({room.id, room.name, kLift, shaft.pose.translation(), shaft.pose.rotate({0, 1}),
              shaft.size.x()},
             room.outline, storey);
  }
}

// Some storeys are levelled on their foundations, or on a garage some steps down.
double floor_height(const std::vector<Placed>& all, size_t index, double elevation) {
  constexpr double kBuildUp = 0.25;  // Metres.
  constexpr double kHighest = 1;
  std::vector<double> sills;
  for (const Placed& placed : all) {
    const Element& element = placed.product.element;
    if (element.kind != kDoor || placed.storey != index || element.body.empty()) continue;
    if (const double sill = element.body.bounds().min().z(); sill < elevation + kHighest)
      sills.push_back(sill);
  }
  std::ranges::sort(sills);
  return sills.size() >= 3 && sills[sills.size() / 2] > elevation + kBuildUp
             ? sills[sills.size() / 2]
             : elevation;
}

Region hazards_of(const std::vector<Placed>& all, const Region& slabs, double floor_at,
                  double height) {
  constexpr double kStep = 0.1;  // Metres between cuts: less than a riser.
  Region holes;
  for (Polyline ring : slabs) {
    std::ranges::reverse(ring);
    if (area_of(ring) > 0) holes.push_back(std::move(ring));
  }
  Region hazards = subtracted(holes, slabs);
  for (const Placed& placed : all) {
    if (placed.product.element.kind != kStair) continue;
    for (int i = 1; i <= 20 && floor_at + i * kStep < height; ++i)
      append(hazards, placed.product.element.body.cut(floor_at + i * kStep));
  }
  return enclosed_by(hazards);
}

// All that the plane meets counts, wherever the model files it.
Storey cut_storey(const std::vector<Placed>& all, size_t index, const Level& level,
                  const PlanOptions& options) {
  constexpr double kOffTheEdge = 1.3e-4;  // Metres: sills and treads lie at round heights.
  constexpr double kFloorDepth = 0.5;
  const double floor_at =
      options.find_floor ? floor_height(all, index, level.elevation) : level.elevation;
  const double height = floor_at + options.sensor_height + kOffTheEdge;
  Storey storey{level.name, level.elevation, floor_at + options.sensor_height};
  Region floor;
  Region slabs;
  for (const auto& [product, home, landmark] : all) {
    const Element& element = product.element;
    const Box3 box = element.body.bounds();
    if (element.kind == kSlab) {
      if (std::abs(box.max().z() - floor_at) < kFloorDepth)
        append(slabs, element.body.cut(box.max().z() - 0.01));
      continue;
    }
    Region outline = element.kind == kDoor && landmark ? doorway_of(product, *landmark, height)
                                                       : element.body.cut(height);
    if (element.kind == kSpace && outline.empty() && home == index)
      outline = element.body.cut(box.min().z() + 0.01);
    if (landmark && element.kind != kLift &&
        (element.kind == kColumn ? !outline.empty() : home == index))
      storey.landmarks.push_back(*landmark);
    if (outline.empty()) continue;
    if (element.kind == kSpace) {
      append(floor, outline);
      storey.rooms.push_back({element.id, element.name, std::move(outline)});
    } else {
      storey.elements.push_back(element);
      storey.elements.back().outline = std::move(outline);
    }
  }
  add_lifts(all, height, storey);
  storey.hazards = hazards_of(all, slabs, floor_at, height);
  append(floor, slabs);
  complete_storey(storey, floor);
  return storey;
}

// Modellers keep several levels for one floor: the top of the slab, the finish, a sill.
void mark_duplicates(std::vector<Storey>& storeys) {
  constexpr double kSameFloor = 1.5;  // Metres.
  const auto lies_on = [](const Storey& part, const Storey& whole) {
    const Surface& faces = part.faces.points();
    return 10 * std::ranges::count_if(faces,
                                      [&](const SurfacePoint& face) {
                                        return whole.faces.nearest(face, 0.05) != nullptr;
                                      }) >=
           9 * std::ssize(faces);
  };
  for (size_t i = 0; i < storeys.size(); ++i) {
    for (size_t k = i + 1;
         k < storeys.size() && storeys[k].elevation < storeys[i].elevation + kSameFloor; ++k) {
      if (storeys[i].is_duplicate || storeys[k].is_duplicate || !lies_on(storeys[i], storeys[k]) ||
          !lies_on(storeys[k], storeys[i]))
        continue;
      storeys[storeys[k].landmarks.size() > storeys[i].landmarks.size() ? i : k].is_duplicate =
          true;
    }
  }
}

}  // namespace

std::vector<Storey> cut_storeys(const std::vector<Product>& products,
                                const std::vector<Level>& levels, const PlanOptions& options) {
  std::vector<Placed> all;
  all.reserve(products.size());
  for (const Product& product : products) all.push_back({product, storey_of(product, levels)});
  parallel_for(all.size(), [&](size_t i) { all[i].landmark = landmark_of(products[i]); });
  std::vector<Storey> storeys(levels.size());
  parallel_for(levels.size(),
               [&](size_t i) { storeys[i] = cut_storey(all, i, levels[i], options); });
  mark_duplicates(storeys);
  return storeys;
}

}  // namespace onplan::ifc
