#include "report/canvas.h"

#include <fmt/core.h>

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"

namespace onplan {
namespace {

constexpr int kLegendHeight = 40;

cv::Point pixel_at(const Vec2& point, const GridFrame& frame) {
  const Cell cell = floor_cell(frame.to_cells(point).cwiseMax(-1e6).cwiseMin(1e6));
  return {cell.x(), cell.y()};
}

}  // namespace

Canvas::Canvas(const Box2& view, double resolution, int least_width, Colour ground) {
  const double side = std::max(least_width * resolution - view.sizes().x(), 0.0) / 2;
  raster_ = Raster<Colour>::covering(
      {view.min() - Vec2(side, kLegendHeight * resolution), view.max() + Vec2(side, 0)}, resolution,
      ground);
}

void Canvas::shade(const std::function<Colour(const Vec2&, Colour)>& colour_at) {
  for (int y = 0; y < raster_.grid.height(); ++y) {
    for (int x = 0; x < raster_.grid.width(); ++x)
      raster_.grid(x, y) = colour_at(raster_.frame.centre({x, y}), raster_.grid(x, y));
  }
}

void Canvas::fill(const Region& region, Colour colour) { paint(region, colour, raster_); }

void Canvas::stroke(const Region& region, Colour colour, int pixels) {
  for (const Segment& edge : edges_of(region)) line(edge, colour, pixels);
}

// NOLINTBEGIN(readability-make-member-function-const): OpenCV draws through the view.
void Canvas::line(const Segment& segment, Colour colour, int pixels) {
  cv::line(view_of(raster_.grid), pixel_at(segment.from, raster_.frame),
           pixel_at(segment.to, raster_.frame), colour, pixels);
}

void Canvas::dot(const Vec2& point, Colour colour, int radius) {
  cv::circle(view_of(raster_.grid), pixel_at(point, raster_.frame), radius, colour, cv::FILLED);
}
// NOLINTEND(readability-make-member-function-const)

std::string Canvas::finish(std::span<const Key> keys, Colour paper, Colour ink,
                           std::span<const Rgba> palette) const {
  cv::Mat strip(kLegendHeight, raster_.grid.width(), CV_8U, cv::Scalar(paper));
  int x = 14;
  const auto entry = [&](int width, int thickness, Colour colour, const std::string& text) {
    cv::rectangle(strip, cv::Rect(x, (kLegendHeight - thickness) / 2, width, thickness), colour,
                  cv::FILLED);
    cv::putText(strip, text, {x + width + 6, kLegendHeight / 2 + 6}, cv::FONT_HERSHEY_SIMPLEX, 0.55,
                ink);
    x += width + 26 + cv::getTextSize(text, cv::FONT_HERSHEY_SIMPLEX, 0.55, 1, nullptr).width;
  };
  const double longest = 0.2 * raster_.frame.resolution * std::min(raster_.grid.width(), 1100);
  const double decade = std::pow(10, std::floor(std::log10(longest)));
  const double metres = decade * (longest >= 5 * decade ? 5 : longest >= 2 * decade ? 2 : 1);
  entry(static_cast<int>(std::lround(metres / raster_.frame.resolution)), 4, ink,
        fmt::format("{:g} m", metres));
  for (const auto& [colour, text] : keys) entry(14, 14, colour, text);
  cv::flip(strip, view_of(raster_.grid).rowRange(0, kLegendHeight), 0);
  return encode_png(raster_.grid, palette);
}

}  // namespace onplan
