// The peer of `onplan map`: MRPT's ICP SLAM on a CARMEN log. It gets the scans and the odometry
// from onplan's reader, because MRPT's own converter drops these logs' stamps.
// Usage: mrpt_slam LOG TRAJECTORY.tum
#include <mrpt/maps/CSimplePointsMap.h>
#include <mrpt/obs/CObservationOdometry.h>
#include <mrpt/slam/CMetricMapBuilderICP.h>

#include <fstream>

#include "capture/recording.h"
#include "core/trajectory.h"
#include "mrpt.h"

namespace onplan {
namespace {

// A map of points and classic ICP.
void configure(mrpt::slam::CMetricMapBuilderICP& builder) {
  mrpt::maps::CSimplePointsMap::TMapDefinition points;
  points.insertionOpts.minDistBetweenLaserPoints = 0.05F;
  auto& options = builder.ICP_options;
  options.mapInitializers.push_back(points);
  options.localizationLinDistance = options.localizationAngDistance = 0;
  options.insertionLinDistance = 0.5;
  options.insertionAngDistance = radians(30);
  options.minICPgoodnessToAccept = 0.4;
  builder.ICP_params.maxIterations = 80;
  builder.ICP_params.thresholdDist = 0.3;
  builder.ICP_params.thresholdAng = radians(5);
  builder.ICP_params.ALFA = 0.8;
  builder.ICP_params.smallestThresholdDist = 0.05;
  builder.ICP_params.corresponding_points_decimation = 1;
  builder.setVerbosityLevel(mrpt::system::LVL_ERROR);
  builder.initialize();
}

Trajectory map_with_mrpt(const Recording& log) {
  mrpt::slam::CMetricMapBuilderICP builder;
  configure(builder);
  Trajectory trajectory;
  log.for_each_scan([&](const Scan& scan) {
    const Rigid2 wheels = scan.odometry.value_or(Rigid2());
    auto odometry = mrpt::obs::CObservationOdometry::Create();
    odometry->odometry = {wheels.translation().x(), wheels.translation().y(), wheels.angle()};
    auto ranges = as_ranges(scan.sweeps.front(), log.summary().lasers.front().first_scan);
    odometry->timestamp = ranges->timestamp = mrpt::Clock::fromDouble(to_seconds(scan.time));
    builder.processObservation(odometry);
    builder.processObservation(ranges);
    const auto pose = builder.getCurrentPoseEstimation()->getMeanVal();
    trajectory.push_back({scan.time, to_rigid3({pose.x(), pose.y(), pose.yaw()})});
  });
  return trajectory;
}

}  // namespace
}  // namespace onplan

int main(int argc, char** argv) try {
  if (argc != 3) throw std::runtime_error("give a log and the trajectory to write");
  onplan::Warnings warnings;
  std::ofstream(argv[2]) << format_tum(
      onplan::map_with_mrpt(*onplan::open_recording(argv[1], {}, warnings)));
} catch (const std::exception& error) {
  std::fprintf(stderr, "mrpt_slam: %s\n", error.what());
  return 1;
}
