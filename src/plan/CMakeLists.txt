onplan_room(plan
  SOURCES
    drawing/raster_storey.cpp
    plan.cpp
  ROOMS match)
