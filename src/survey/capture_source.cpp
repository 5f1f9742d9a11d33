#include "survey/capture_source.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/file_kind.h"
#include "core/length_units.h"
#include "slam/cloud/cloud_evidence.h"
#include "slam/cloud/cloud_mapper.h"
#include "slam/level_choice.h"
#include "slam/lidar/mapper.h"
#include "slam/path/path_evidence.h"
#include "slam/saved_map.h"
#include "slam/visual/saved_camera_map.h"
#include "survey/settings.h"

namespace onplan {
namespace {

double known_area(const OccupancyMap& map) {
  const std::vector<Occupancy>& cells = map.grid.cells();
  return square(map.frame.resolution) *
         static_cast<double>(std::ssize(cells) - std::ranges::count(cells, Occupancy::kUnknown));
}

PointCloud read_cloud_of_site(const std::filesystem::path& file, const std::string& units,
                              Warnings& warnings) {
  constexpr double kLargestSite = 1000;  // Metres.
  constexpr double kSmallestRoom = 1.5;
  constexpr double kTallestSite = 200;
  PointCloud cloud = read_point_cloud(
      file, units.empty() ? std::nullopt : std::optional(metres_in(units, "--cloud-units")),
      warnings);
  const Vec3 size = size_of(cloud);
  if (size.maxCoeff() > kLargestSite || size.minCoeff() > kTallestSite ||
      size.maxCoeff() < kSmallestRoom) {
    throw InputError(
        file, "",
        fmt::format("in {}, the cloud measures {:.4g} x {:.4g} x {:.4g} m, which is no building",
                    name_of_unit(cloud.units.x()), size.x(), size.y(), size.z()),
        "Give its unit with --cloud-units; export latitudes and longitudes in a projected system");
  }
  return cloud;
}

std::vector<Evidence> levels_of(const PointCloud& cloud, const std::optional<Vec3>& up,
                                Warnings& warnings) {
  const CloudFloors floors = find_floors(cloud, up, warnings);
  if (floors.levels.empty()) {
    throw InputError(
        cloud.file, "", fmt::format("no walls show among its {} points", cloud.points_in_file),
        "Give a cloud with a point every 15 cm or closer; check --cloud-units and --up");
  }
  std::vector<Evidence> all;
  all.reserve(floors.levels.size());
  for (const FloorLevel& level : floors.levels) all.push_back(evidence_of(cloud, floors, level));
  return all;
}

std::vector<Evidence> parts_of(const CameraPath& path, const PathOptions& options,
                               Warnings& warnings) {
  std::vector<Evidence> all;
  size_t poses_lost = 0;
  for (const PathPart& part : path.parts) {
    if (std::optional<Evidence> evidence = evidence_of(path, part, options, warnings)) {
      all.push_back(std::move(*evidence));
    } else {
      poses_lost += part.poses.size();
    }
  }
  if (all.empty())
    throw InputError(path.files.front(), "", "the path goes no more than a few steps",
                     "Give the path of a walk, with its poses in the order of time");
  if (poses_lost > 0)
    warnings.push_back(fmt::format(
        "{} poses are left out: they lie in scraps of a few steps between restarts.", poses_lost));
  return all;
}

// One of the two.
std::pair<std::unique_ptr<Recording>, std::shared_ptr<CameraCapture>> open_sensor(
    const std::filesystem::path& file, FileKind kind, const SurveyOptions& options,
    Warnings& warnings) {
  if (kind != FileKind::kSavedMap) {
    if (auto recording = open_laser(file, options, warnings))
      return {std::move(recording), nullptr};
  }
  return {nullptr, std::make_shared<CameraCapture>(file, options, warnings)};
}

}  // namespace

CaptureSource::CaptureSource(const std::filesystem::path& file, const SurveyOptions& options,
                             Warnings& warnings)
    : files_{file},
      frames_folder_(options.frames),
      level_(options.level),
      up_(axis_named(options.up)) {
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
  } else if (is_cloud(kind)) {
    cloud_ = read_cloud_of_site(file, options.cloud_units, warnings);
  } else if (is_path(kind)) {
    path_ = read_camera_path(file, warnings);
    files_ = path_->files;
  } else if (is_design(kind)) {
    throw InputError(file, "", "this is " + describe(kind) + ", not a capture",
                     "Give the plan first, and the capture second");
  } else if (kind != FileKind::kSavedMap || visual::is_camera_map(file)) {
    std::tie(recording_, camera_) = open_sensor(file, kind, options, warnings);
    files_ = camera_ ? camera_->files() : recording_->summary().files;
  }
  refuse_idle_flags(file, kind, options);
}

void CaptureSource::refuse_idle_flags(const std::filesystem::path& file, FileKind kind,
                                      const SurveyOptions& options) const {
  if (!camera_) refuse_camera_flags(file, options);
  if (!map_ && options.map_resolution) {
    throw InputError(file, "--map-resolution",
                     "this is " + describe(kind) + ", which has no pixels",
                     "Leave the flag out; --plan-resolution is the one for the plan");
  }
  if (!cloud_ && ((up_ && !path_ && !camera_) || !options.cloud_units.empty())) {
    throw InputError(file, "", "this is " + describe(kind) + ", not a point cloud",
                     "Leave out --up and --cloud-units");
  }
  if (!recording_ && (options.flip_laser || !options.scan_topic.empty() ||
                      (!options.odometry_topic.empty() && !camera_))) {
    throw InputError(
        file, "", "this is " + describe(kind) + ", which has no laser or topics to choose",
        "Leave out --scan-topic, --odometry-topic and --flip-laser; --mirror turns a map over");
  }
}

std::optional<double> CaptureSource::resolution() const {
  return map_ ? std::optional(map_->map.frame.resolution) : std::nullopt;
}

std::optional<double> CaptureSource::cloud_unit() const {
  return cloud_ ? std::optional(cloud_->units.x()) : std::nullopt;
}

std::optional<double> CaptureSource::laser_height() const {
  if (is_3d() || path_ || camera_) return kCloudCutHeight;
  return recording_ ? recording_->summary().laser_height() : std::nullopt;
}

double CaptureSource::likely_unit() const {
  constexpr double kUsualResolution = 0.05;
  if (camera_) return 1;
  const double pixels = known_area(map_->map);
  return std::clamp(kUsualResolution, std::sqrt(50 / pixels), std::sqrt(1000 / pixels));
}

std::optional<Nanoseconds> CaptureSource::date() const {
  constexpr Nanoseconds kYear2000 = 946'684'800 * kSecond;
  const Nanoseconds start = camera_      ? camera_->start()
                            : recording_ ? recording_->summary().start
                            : path_      ? path_->parts[0].poses[0].time
                                         : 0;
  return start < kYear2000 ? std::nullopt : std::optional(start);
}

std::vector<Evidence> CaptureSource::levels(double unit, Warnings& warnings,
                                            const Progress& progress) const {
  if (path_) return parts_of(*path_, {up_, level_}, warnings);
  const LidarOptions options;
  std::vector<Evidence> all;
  if (map_) {
    OccupancyMap map = map_->map;
    map.frame.resolution *= unit;
    all.push_back(evidence_of(std::move(map)));
  } else if (camera_) {
    all = camera_->parts(unit, warnings, progress);
  } else if (cloud_) {
    all = levels_of(*cloud_, up_, warnings);
  } else if (is_3d()) {
    for (LidarMap& map : map_clouds(*recording_, options, warnings, progress))
      all.push_back(evidence_of(std::move(map), options));
  } else {
    all.push_back(evidence_of(recording_ ? map_recording(*recording_, options, warnings, progress)
                                         : read_saved_map(files_.front(), options),
                              options));
  }
  if (level_) {
    std::swap(all.front(), all[index_of_level(*level_, all.size(), files_.front())]);
    all.resize(1);
  }
  return all;
}

std::vector<Evidence> CaptureSource::parts_between_rides(const Evidence& whole, Rides which,
                                                         const Progress& progress) const {
  const auto pose_of = [](const auto& map, const PathPose& pose) {
    return map.poses[pose.piece] * pose.piece_from_base;
  };
  const LidarOptions options;
  std::vector<Evidence> parts;
  for (const Interval& interval :
       recording_ ? stretches_between_rides(whole, which) : std::vector<Interval>()) {
    const std::unique_ptr<Recording> stretch = stretch_of(*recording_, interval);
    Warnings told_already;
    std::vector<LidarMap> maps =
        is_3d() ? map_clouds(*stretch, options, told_already, progress)
                : std::vector{map_recording(*stretch, options, told_already, progress)};
    for (LidarMap& map : maps) {
      const auto same = std::ranges::lower_bound(whole.path.begin(), whole.path.end() - 1,
                                                 map.path[0].time, {}, &PathPose::time);
      const Rigid2 whole_from_part = pose_of(whole, *same) * pose_of(map, map.path[0]).inverse();
      for (Rigid2& pose : map.poses) pose = whole_from_part * pose;
      map.floor = whole.floor;
      parts.push_back(evidence_of(std::move(map), options));
    }
  }
  return parts;
}

std::vector<Frame> CaptureSource::frames(std::span<const Evidence> levels,
                                         Warnings& warnings) const {
  const std::filesystem::path& folder =
      frames_folder_.empty() && path_ ? path_->frames_folder : frames_folder_;
  if (folder.empty()) return camera_ ? camera_->frames() : std::vector<Frame>();
  if (path_ && !path_->frames.empty()) {
    std::vector<Frame> found = find_frames(folder, path_->frames);
    if (const size_t named = path_->frames.size(); found.size() < named) {
      warnings.push_back(fmt::format("Of the {} pictures that the model names, {} are not in {}.",
                                     named, named - found.size(), folder.string()));
    }
    return found;
  }
  std::vector<Nanoseconds> times;
  for (const Evidence& level : levels)
    std::ranges::transform(level.path, std::back_inserter(times), &PathPose::time);
  if (times.empty())
    throw InputError(files_.front(), "--frames", "this capture has no path", "Leave the flag out");
  std::ranges::sort(times);
  return find_frames(folder, times);
}

}  // namespace onplan
