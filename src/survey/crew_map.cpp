#include "survey/crew_map.h"

#include "slam/lidar/excursions.h"
#include "slam/lidar/mapper.h"
#include "slam/saved_map.h"

namespace onplan {

std::string encode_crew_map(const std::filesystem::path& robot_recording, const FlightLog& flight,
                            Warnings& warnings, const Progress& progress) {
  const LidarOptions options;
  LidarMap map =
      map_recording(*open_recording(robot_recording, {}, warnings), options, warnings, progress);
  std::vector<SideScan> scans;
  for (const FlightLog::LevelScan& scan : flight.scans) {
    if (scan.is_on_errand)
      scans.push_back({scan.ranges.stamp, scan.base_from_drone,
                       to_sweep(scan.ranges, INFINITY, Rigid3::Identity())});
  }
  add_excursions(map, scans, options);
  return encode_saved_map(map);
}

}  // namespace onplan
