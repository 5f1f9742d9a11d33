#include "plan/drawing/drawing.h"

#include <algorithm>

namespace onplan {

Pen& Drawing::pen(const std::string& name) {
  const auto found = std::ranges::find(pens, name, &Pen::name);
  return found != pens.end() ? *found : pens.emplace_back(Pen{name});
}

void Drawing::rescale(double factor) {
  for (Pen& each : pens) {
    each.width *= factor;
    scale_lines(each.strokes, factor);
    for (Region& fill : each.fills) scale_lines(fill, factor);
  }
  for (Caption& label : labels) label.position *= factor;
  if (page) page = Box2(factor * page->min(), factor * page->max());
  blur *= factor;
}

std::vector<Segment> segments_of(const std::vector<Polyline>& strokes) {
  std::vector<Segment> segments;
  for (const Polyline& line : strokes) {
    for (size_t i = 1; i < line.size(); ++i) {
      if (line[i] != line[i - 1]) segments.push_back({line[i - 1], line[i]});
    }
  }
  return segments;
}

}  // namespace onplan
