// A 2D drawing with its meaning not yet known: what DXF, PDF, SVG and scans all come down to.
#pragma once

#include <optional>
#include <string>

#include "core/region.h"

namespace onplan {

/// A CAD layer, or all that a sheet draws in one style.
struct Pen {
  std::string name;
  bool hidden = false;  ///< Frozen or switched off.
  bool dashed = false;  ///< As what lies above is drawn, and often a door's swing.
  bool pale = false;    ///< In colour or light grey, on a sheet.
  double width = 0;     ///< On a sheet.
  std::vector<Polyline> strokes;
  std::vector<Region> fills;
};

struct Caption {
  std::string text;
  Vec2 position{0, 0};
};

struct Drawing {
  std::vector<Pen> pens;
  std::vector<Caption> labels;
  std::optional<Box2> page;
  bool has_scan = false;  ///< A picture covers much of the page.
  /// The width of a scan's thin lines, each of which shows as two edges.
  double blur = 0;

  /// That of this name, which is added if it is new.
  Pen& pen(const std::string& name);

  void rescale(double factor);
};

std::vector<Segment> segments_of(const std::vector<Polyline>& strokes);

}  // namespace onplan
