#include "report/plan_preview.h"

#include <fmt/core.h>

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/picture.h"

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
  kHazard
};

constexpr std::array<Rgba, 13> kPalette{{{226, 229, 234, 255},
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
                                         {170, 222, 205, 255}}};

Colour colour_of(ElementKind kind, bool glass) {
  using Kind = ElementKind;
  if (kind == Kind::kDoor) return kDoor;
  if (kind == Kind::kStair || kind == Kind::kRailing) return kStair;
  if (kind == Kind::kLift) return kLift;
  if (kind == Kind::kColumn) return kColumn;
  return glass ? kGlass : kInk;
}

cv::Point pixel_at(const Vec2& point, const GridFrame& frame) {
  const Cell cell = floor_cell(frame.to_cells(point).cwiseMax(-1e6).cwiseMin(1e6));
  return {cell.x(), cell.y()};
}

void draw_element(const Element& element, Raster<std::uint8_t>& canvas) {
  const Colour colour = colour_of(element.kind, element.glass);
  paint<std::uint8_t>(element.outline, colour, canvas);
  for (const Segment& edge : edges_of(element.outline))
    cv::line(view_of(canvas.grid), pixel_at(edge.from, canvas.frame),
             pixel_at(edge.to, canvas.frame), colour);
}

void draw_legend(Raster<std::uint8_t>& canvas, int height) {
  cv::Mat strip(height, canvas.grid.width(), CV_8U, cv::Scalar(kPaper));
  int x = 14;
  const auto entry = [&](int width, int thickness, Colour colour, const std::string& text) {
    cv::rectangle(strip, cv::Rect(x, (height - thickness) / 2, width, thickness), colour,
                  cv::FILLED);
    cv::putText(strip, text, {x + width + 6, height / 2 + 6}, cv::FONT_HERSHEY_SIMPLEX, 0.55, kInk);
    x += width + 26 + cv::getTextSize(text, cv::FONT_HERSHEY_SIMPLEX, 0.55, 1, nullptr).width;
  };
  const double longest = 220 * canvas.frame.resolution;
  const double decade = std::pow(10, std::floor(std::log10(longest)));
  const double metres = decade * (longest >= 5 * decade ? 5 : longest >= 2 * decade ? 2 : 1);
  entry(static_cast<int>(std::lround(metres / canvas.frame.resolution)), 4, kInk,
        fmt::format("{:g} m", metres));
  for (const auto& [colour, text] : {std::pair(kInk, "wall"),
                                     {kColumn, "column"},
                                     {kGlass, "glass"},
                                     {kDoor, "door"},
                                     {kStair, "stair, railing"},
                                     {kLift, "lift"},
                                     {kHazard, "steps, void"}}) {
    entry(14, 14, colour, text);
  }
  cv::flip(strip, view_of(canvas.grid).rowRange(0, height), 0);
}

}  // namespace

std::string plan_preview(const Storey& storey, const Box2& sheet) {
  constexpr int kLegendHeight = 40;
  constexpr double kLegendWidth = 1060;
  const double resolution =
      std::max(std::min(sheet.sizes().maxCoeff() / 1400, 0.04), sheet.sizes().maxCoeff() / 3000);
  const double side = std::max(kLegendWidth * resolution - sheet.sizes().x(), 0.0) / 2;
  auto canvas = Raster<std::uint8_t>::covering(
      {sheet.min() - Vec2(side, kLegendHeight * resolution), sheet.max() + Vec2(side, 0)},
      resolution, kOutside);
  for (int y = 0; y < canvas.grid.height(); ++y) {
    for (int x = 0; x < canvas.grid.width(); ++x)
      canvas.grid(x, y) = storey.is_outside(canvas.frame.centre({x, y})) ? kOutside : kPaper;
  }
  for (size_t i = 0; i < storey.rooms.size(); ++i)
    paint<std::uint8_t>(storey.rooms[i].outline, kTintA + i % 4, canvas);
  paint<std::uint8_t>(storey.hazards, kHazard, canvas);
  for (const bool doors : {true, false}) {
    for (const Element& element : storey.elements) {
      if ((element.kind == ElementKind::kDoor) == doors) draw_element(element, canvas);
    }
  }
  for (const Landmark& mark : storey.landmarks) {
    if (mark.kind == ElementKind::kColumn) continue;
    const Colour colour = colour_of(mark.kind, false);
    cv::circle(view_of(canvas.grid), pixel_at(mark.position, canvas.frame),
               mark.kind == ElementKind::kDoor ? 3 : 6, colour, cv::FILLED);
    cv::line(view_of(canvas.grid), pixel_at(mark.position, canvas.frame),
             pixel_at(mark.position + 0.5 * mark.normal, canvas.frame), colour, 2);
  }
  draw_legend(canvas, kLegendHeight);
  return encode_png(canvas.grid, kPalette);
}

}  // namespace onplan
