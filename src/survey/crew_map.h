// One map from the recordings of a robot and of its drone.
#pragma once

#include "robot/mission_log.h"

namespace onplan {

/// As a saved map, which `survey` takes. Of the drone's scans, only those of its errands are used:
/// elsewhere the laser has seen the same walls better.
std::string encode_crew_map(const std::filesystem::path& robot_recording, const FlightLog& flight,
                            Warnings& warnings, const Progress& progress);

}  // namespace onplan
