#include "report/inspection_pictures.h"

#include <fmt/core.h>

#include "report/canvas.h"

namespace onplan {
namespace {

enum Paint : std::uint8_t {
  kBeyond,
  kRoom,
  kFabric,
  kPen,
  kOpenFloor,
  kReturn,
  kAsBuilt,
  kCoolest
};

constexpr int kHeatSteps = 5;

// web/report.css repeats the colours of the heat map.
constexpr std::array<Rgba, kCoolest + kHeatSteps> kPaints{{{226, 229, 234, 255},
                                                           {255, 255, 255, 255},
                                                           {176, 183, 194, 255},
                                                           {31, 37, 48, 255},
                                                           {229, 240, 251, 255},
                                                           {37, 99, 235, 255},
                                                           {220, 38, 38, 255},
                                                           {59, 130, 196, 255},
                                                           {82, 183, 136, 255},
                                                           {240, 200, 60, 255},
                                                           {240, 128, 40, 255},
                                                           {190, 24, 48, 255}}};

void draw_fabric(const Storey& storey, Canvas& canvas) {
  for (const Element& element : storey.elements) {
    if (!element.is_obstacle()) continue;
    canvas.fill(element.outline, kFabric);
    canvas.stroke(element.outline, kFabric);
  }
}

Canvas close_view(const Storey& storey, const OccupancyMap& seen, const Box2& view) {
  constexpr int kWidth = 640;
  Canvas canvas(view, view.sizes().x() / kWidth, 0, kBeyond);
  canvas.shade([&](const Vec2& point, int) {
    if (seen.value_or(point, {}) == Occupancy::kFree) return kOpenFloor;
    return storey.is_outside(point) ? kBeyond : kRoom;
  });
  draw_fabric(storey, canvas);
  canvas.shade([&](const Vec2& point, Canvas::Colour before) -> Canvas::Colour {
    return seen.value_or(point, {}) == Occupancy::kOccupied ? Canvas::Colour{kReturn} : before;
  });
  return canvas;
}

}  // namespace

double hottest_error(const Discrepancy& discrepancy) {
  const double step = std::max(discrepancy.worst.error / kHeatSteps, 0.005);
  const double decade = std::pow(10, std::floor(std::log10(step)));
  return kHeatSteps * decade * std::ceil(step / decade - 1e-9);
}

std::string heat_map(const Storey& storey, const Discrepancy& discrepancy) {
  Box2 view = discrepancy.spots.empty() ? bounds_of(storey.faces.points()) : Box2();
  for (const Discrepancy::Spot& spot : discrepancy.spots) view.extend(spot.on_plan);
  view = {view.min().array() - 1, view.max().array() + 1};
  Canvas canvas(view, view.sizes().maxCoeff() / 1400, 1100, kBeyond);
  canvas.shade([&](const Vec2& point, int) { return storey.is_outside(point) ? kBeyond : kRoom; });
  draw_fabric(storey, canvas);
  const double step = hottest_error(discrepancy) / kHeatSteps;
  std::vector<Canvas::Key> keys;
  for (int level = 0; level < kHeatSteps; ++level) {
    const auto colour = static_cast<Canvas::Colour>(kCoolest + level);
    for (const auto& [point, error, offset] : discrepancy.spots) {
      if (std::min(static_cast<int>(error / step), kHeatSteps - 1) == level)
        canvas.dot(point, colour, 4);
    }
    keys.push_back({colour, fmt::format("to {:g} mm", std::round(1000 * step * (level + 1)))});
  }
  return canvas.finish(keys, kRoom, kPen, kPaints);
}

Box2 view_of(const Deviation& deviation) {
  constexpr double kAspect = 4.0 / 3;
  constexpr double kSurroundings = 2.5;  // Metres.
  const Box2 box = bounds_of(deviation.box.ring());
  const double height = std::max(box.sizes().x() / kAspect, box.sizes().y()) + kSurroundings;
  const Vec2 half(kAspect * height / 2, height / 2);
  return {box.center() - half, box.center() + half};
}

Box2 view_round(const Vec2& spot) { return {spot - Vec2(6, 4.5), spot + Vec2(6, 4.5)}; }

std::string snapshot(const Storey& storey, const OccupancyMap& seen, const Vec2& spot) {
  Canvas canvas = close_view(storey, seen, view_round(spot));
  canvas.dot(spot, kAsBuilt, 9);
  const std::vector<Canvas::Key> keys{{kAsBuilt, "note"}, {kOpenFloor, "seen free"}};
  return canvas.finish(keys, kRoom, kPen, kPaints);
}

std::string snapshot(const Storey& storey, const OccupancyMap& seen, const Deviation& deviation) {
  Canvas canvas = close_view(storey, seen, view_of(deviation));
  canvas.stroke(deviation.planned, kPen, 2);
  canvas.stroke(deviation.built, kAsBuilt, 2);
  std::vector<Canvas::Key> keys{{kReturn, "seen"}, {kOpenFloor, "seen free"}};
  if (!deviation.planned.empty()) keys.push_back({kPen, "planned"});
  if (!deviation.built.empty()) keys.push_back({kAsBuilt, "built"});
  return canvas.finish(keys, kRoom, kPen, kPaints);
}

}  // namespace onplan
