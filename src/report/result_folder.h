// The files that `survey`, `map` and `simulate` leave. docs/formats.md describes each.
#pragma once

#include "core/output_folder.h"
#include "report/findings.h"
#include "report/points.h"
#include "sim/simulation.h"
#include "slam/lidar/lidar_map.h"
#include "slam/visual/camera_map.h"

namespace onplan {

/// Each opens a folder for that result, in which all of an earlier one is retired.
OutputFolder survey_folder(std::filesystem::path path, std::vector<std::filesystem::path> inputs);
OutputFolder map_folder(std::filesystem::path path, std::vector<std::filesystem::path> inputs);

/// Adds a warning to the findings for a file that should be there and cannot be made.
void write_survey(Findings& findings, const std::optional<PointTable>& points,
                  OutputFolder& folder);

void write_map(const LidarMap& map, const Evidence& evidence, OutputFolder& folder);

void write_map(const visual::CameraMap& map, const OccupancyMap& grid, OutputFolder& folder);

void write_simulation(const Simulation& simulation, const SimOptions& options, OutputFolder& folder,
                      const Progress& progress = ignore_progress);

}  // namespace onplan
