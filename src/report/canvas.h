// A picture of a part of the plan, drawn in metres with the colours of a palette.
#pragma once

#include "core/picture.h"
#include "core/region.h"

namespace onplan {

class Canvas {
 public:
  using Colour = std::uint8_t;

  struct Key {
    Colour colour;
    std::string text;  ///< ASCII.
  };

  /// It is widened to `least_width` pixels, and has a strip below for the legend.
  Canvas(const Box2& view, double resolution, int least_width, Colour ground);

  /// Gives each pixel the colour of its middle.
  void shade(const std::function<Colour(const Vec2& point, Colour before)>& colour_at);
  void fill(const Region& region, Colour colour);
  void stroke(const Region& region, Colour colour, int pixels = 1);
  void line(const Segment& segment, Colour colour, int pixels);
  void dot(const Vec2& point, Colour colour, int radius);

  /// Draws a scale bar and the keys, and encodes the picture.
  std::string finish(std::span<const Key> keys, Colour paper, Colour ink,
                     std::span<const Rgba> palette) const;

 private:
  Raster<Colour> raster_;
};

}  // namespace onplan
