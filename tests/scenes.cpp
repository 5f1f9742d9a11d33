#include "scenes.h"

#include "core/trajectory_error.h"
#include "plan/picture/raster_storey.h"
#include "sim/ros_log.h"
#include "sketch.h"
#include "slam/lidar/mapper.h"
#include "support.h"

namespace onplan {

Plan plan_of(const OccupancyMap& drawing) {
  Plan plan{.files = {"sketch"}};
  plan.storeys.push_back(raster_storey("ground", drawing));
  return plan;
}

OccupancyMap half_turn_building() {
  Sketch sketch({20, 12});
  sketch.hall({0, 0}, {20, 12});
  for (const Rigid2& half : {Rigid2(), Rigid2(20, 12, kPi)}) {
    sketch.wall(half * Vec2(0, 4), half * Vec2(13, 4), {2, 4.5, 11.5});
    for (const double x : {3.0, 8.0, 13.0}) sketch.wall(half * Vec2(x, 0), half * Vec2(x, 4));
    sketch.column(half * Vec2(16, 3), 0.4);
  }
  return sketch.drawing();
}

OccupancyMap ring_building() {
  Sketch sketch({44, 28});
  sketch.hall({0, 0}, {44, 28});
  const std::array<Vec2, 5> corners{{{2, 2}, {42, 2}, {42, 26}, {2, 26}, {2, 2}}};
  Random random(5);
  for (size_t i = 0; i < 4; ++i) {
    sketch.wall(corners[i], corners[i + 1]);
    const Vec2 along = corners[i + 1] - corners[i];
    for (double at = 1; at < along.norm(); at += random.uniform(2, 6)) {
      sketch.column(corners[i] + at * along.normalized(), random.uniform(0.5, 0.9));
    }
  }
  OccupancyMap drawing = sketch.drawing();
  paint({Rectangle{{22, 14, 0}, {40, 24}}.ring()}, Occupancy::kOccupied, drawing);
  return drawing;
}

LidarMap map_of(const SensorLog& log, const RecordingOptions& options, Warnings* warnings) {
  Warnings ignored;
  Warnings& told = warnings != nullptr ? *warnings : ignored;
  const Scratch scratch;
  return map_recording(*open_recording(scratch.write("log.mcap", encode_bag(log)), options, told),
                       {}, told);
}

double worst_error(const Trajectory& estimate, const Trajectory& truth) {
  const std::vector<PosePair> pairs = pair_by_time(estimate, truth, 0);
  EXPECT_EQ(pairs.size(), truth.size());
  return absolute_error(pairs).translation.max;
}

}  // namespace onplan
