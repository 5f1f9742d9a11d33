#include "report/plan_preview.h"

#include "report/canvas.h"

namespace onplan {
namespace {

enum Colour : std::uint8_t {
  kOutside,
  kPaper,
  kTintA,
  kTintB,
  kTintC,
  kTintD,
  kInk,
  kColumn,
  kGlass,
  kDoor,
  kStair,
  kLift,
  kHazard,
  kRoute
};

constexpr std::array<Rgba, 14> kPalette{{{226, 229, 234, 255},
                                         {255, 255, 255, 255},
                                         {255, 248, 228, 255},
                                         {234, 246, 234, 255},
                                         {236, 241, 253, 255},
                                         {251, 237, 241, 255},
                                         {45, 52, 64, 255},
                                         {120, 72, 30, 255},
                                         {30, 150, 230, 255},
                                         {230, 110, 0, 255},
                                         {0, 158, 115, 255},
                                         {160, 60, 190, 255},
                                         {170, 222, 205, 255},
                                         {214, 41, 58, 255}}};

Colour colour_of(ElementKind kind, bool glass) {
  using Kind = ElementKind;
  if (kind == Kind::kDoor) return kDoor;
  if (kind == Kind::kStair || kind == Kind::kRailing || kind == Kind::kRack) return kStair;
  if (kind == Kind::kLift) return kLift;
  if (kind == Kind::kColumn) return kColumn;
  return glass ? kGlass : kInk;
}

}  // namespace

std::string plan_preview(const Storey& storey, const Box2& sheet, const Polyline& route) {
  constexpr int kLegendWidth = 1180;
  const double resolution =
      std::max(std::min(sheet.sizes().maxCoeff() / 1400, 0.04), sheet.sizes().maxCoeff() / 3000);
  Canvas canvas(sheet, resolution, kLegendWidth, kOutside);
  canvas.shade(
      [&](const Vec2& point, int) { return storey.is_outside(point) ? kOutside : kPaper; });
  for (size_t i = 0; i < storey.rooms.size(); ++i)
    canvas.fill(storey.rooms[i].outline, kTintA + i % 4);
  canvas.fill(storey.hazards, kHazard);
  for (const bool doors : {true, false}) {
    for (const Element& element : storey.elements) {
      if ((element.kind == ElementKind::kDoor) != doors) continue;
      canvas.fill(element.outline, colour_of(element.kind, element.glass));
      canvas.stroke(element.outline, colour_of(element.kind, element.glass));
    }
  }
  for (const Landmark& mark : storey.landmarks) {
    if (mark.kind == ElementKind::kColumn) continue;
    const Colour colour = colour_of(mark.kind, false);
    canvas.dot(mark.position, colour, mark.kind == ElementKind::kDoor ? 3 : 6);
    canvas.line({mark.position, mark.position + 0.5 * mark.normal}, colour, 2);
  }
  for (size_t i = 0; i < route.size(); ++i) {
    if (i > 0) canvas.line({route[i - 1], route[i]}, kRoute, 3);
    canvas.dot(route[i], kRoute, i + 1 == route.size() ? 9 : 4);
  }
  std::vector<Canvas::Key> keys{
      {kInk, "wall"},          {kColumn, "column"},        {kGlass, "glass"},
      {kDoor, "door"},         {kStair, "stair, railing"}, {kLift, "lift"},
      {kHazard, "steps, void"}};
  if (!route.empty()) keys.push_back({kRoute, "route"});
  return canvas.finish(keys, kPaper, kInk, kPalette);
}

}  // namespace onplan
