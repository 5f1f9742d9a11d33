// Runs the 3D odometry alone on a bag, with no levelling or loops. Prints the seconds that tracking
// took, and then the pose at the end of each scan, in the TUM format.
#include "slam/cloud/cloud_odometry.h"

#include <fmt/core.h>

#include <chrono>

#include "capture/recording.h"
#include "core/trajectory.h"

int main(int count, char** words) try {
  using namespace onplan;
  if (count != 2) throw std::invalid_argument("Give a bag.");
  Warnings warnings;
  CloudOdometry odometry;
  Trajectory path;
  std::chrono::duration<double> spent{};
  open_recording(words[1], {}, warnings)->for_each_cloud([&](const CloudScan& cloud) {
    const auto start = std::chrono::steady_clock::now();
    path.push_back({cloud.stamp, odometry.track(PhasedScan(cloud)).motion.end});
    spent += std::chrono::steady_clock::now() - start;
  });
  fmt::print("{}\n{}", spent.count(), format_tum(path));
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
