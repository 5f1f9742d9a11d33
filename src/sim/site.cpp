#include "sim/site.h"

#include <algorithm>

namespace onplan {

double floor_area_of(const Raster<Ground>& ground) {
  return square(ground.frame.resolution) *
         static_cast<double>(std::ranges::count(ground.grid.cells(), Ground::kFloor));
}

Clearance clearance_on(const Raster<Ground>& ground) {
  return clearance_of(Raster<std::uint8_t>{
      ground.grid.map([](Ground cell) -> std::uint8_t { return cell != Ground::kFloor; }),
      ground.frame});
}

int count_for(double rate, const Raster<Ground>& ground, Random& random) {
  return static_cast<int>(rate * floor_area_of(ground) / 100 + random.uniform());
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
  glaze_walls(storey, options, site);
  add_things(options, site);
  add_barriers(options, site);
  return site;
}

}  // namespace onplan
