// Makes a storey of a raster drawing: ink is wall, paper is floor, and grey is outside.
#pragma once

#include "plan/plan.h"

namespace onplan {

Storey raster_storey(std::string name, const OccupancyMap& drawing);

}  // namespace onplan
