#include "survey/capture_source.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/file_kind.h"
#include "slam/lidar/mapper.h"
#include "slam/saved_map.h"

namespace onplan {
namespace {

double known_area(const OccupancyMap& map) {
  const std::vector<Occupancy>& cells = map.grid.cells();
  return square(map.frame.resolution) *
         static_cast<double>(std::ssize(cells) - std::ranges::count(cells, Occupancy::kUnknown));
}

}  // namespace

CaptureSource::CaptureSource(const std::filesystem::path& file, const SurveyOptions& options,
                             Warnings& warnings)
    : files_{file} {
  constexpr double kLargestArea = 500'000;  // Square metres.
  const FileKind kind = identify(file);
  if (kind == FileKind::kPicture || kind == FileKind::kRosMap) {
    map_ = read_map_capture(file, options.map_resolution, warnings);
    files_ = map_->files;
    if (const double area = known_area(map_->map); map_->metric && area > kLargestArea) {
      throw InputError(
          file, "", fmt::format("the map covers {:.0f} square metres, more than any storey", area),
          "Check its resolution; --map-resolution sets it, in metres a pixel");
    }
  } else if (is_design(kind)) {
    throw InputError(file, "", "this is " + describe(kind) + ", not a capture",
                     "Give the plan first, and the capture second");
  } else if (kind != FileKind::kSavedMap) {
    recording_ = open_recording(
        file, {options.scan_topic, options.odometry_topic, options.flip_laser}, warnings);
    files_ = recording_->summary().files;
  }
  if (!map_ && options.map_resolution) {
    throw InputError(file, "--map-resolution",
                     "this is " + describe(kind) + ", which has no pixels",
                     "Leave the flag out; --plan-resolution is the one for the plan");
  }
  if (!recording_ &&
      (options.flip_laser || !options.scan_topic.empty() || !options.odometry_topic.empty())) {
    throw InputError(
        file, "", "this is " + describe(kind) + ", which has no laser or topics to choose",
        "Leave out --scan-topic, --odometry-topic and --flip-laser; --mirror turns a map over");
  }
}

std::optional<double> CaptureSource::resolution() const {
  return map_ ? std::optional(map_->map.frame.resolution) : std::nullopt;
}

std::optional<double> CaptureSource::laser_height() const {
  if (!recording_ || recording_->summary().lasers.empty()) return std::nullopt;
  const std::optional<Rigid3>& mount = recording_->summary().lasers.front().base_from_laser;
  return mount && mount->translation().z() != 0 ? std::optional(mount->translation().z())
                                                : std::nullopt;
}

double CaptureSource::likely_unit() const {
  constexpr double kUsualResolution = 0.05;
  const double pixels = known_area(map_->map);
  return std::clamp(kUsualResolution, std::sqrt(50 / pixels), std::sqrt(1000 / pixels));
}

Evidence CaptureSource::evidence(double unit, Warnings& warnings, const Progress& progress) const {
  if (map_) {
    OccupancyMap map = map_->map;
    map.frame.resolution *= unit;
    return evidence_of(std::move(map));
  }
  const LidarOptions options;
  return evidence_of(recording_ ? map_recording(*recording_, options, warnings, progress)
                                : read_saved_map(files_.front(), options),
                     options);
}

}  // namespace onplan
