#include "sim/site.h"

#include <algorithm>

namespace onplan {

int count_for(double rate, const Raster<Ground>& ground, Random& random) {
  const double area = square(ground.frame.resolution) *
                      static_cast<double>(std::ranges::count(ground.grid.cells(), Ground::kFloor));
  return static_cast<int>(rate * area / 100 + random.uniform());
}

Site build_site(const Storey& storey, const SimOptions& options) {
  Site site{.doorways = doorways_of(storey), .ground = storey.ground};
  for (const Element& element : storey.elements) site.parts.push_back({.element = element});
  misplace_elements(storey, options, site);
  leave_out_walls(storey, options, site);

  std::vector<Element> standing;
  for (size_t i = 0; i < site.parts.size(); ++i) {
    const Part& part = site.parts[i];
    if (part.stands()) standing.push_back(part.element);
    if (part.missing || part.shift.norm() > site.ground.frame.resolution)
      paint(grown(storey.elements[i].outline, 0.03), Ground::kFloor, site.ground);
  }
  paint_obstacles(standing, site.ground);
  add_things(options, site);
  add_barriers(options, site);
  return site;
}

}  // namespace onplan
