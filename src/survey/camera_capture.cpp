#include "survey/camera_capture.h"

#include <fmt/core.h>

#include <utility>

#include "core/text.h"
#include "slam/visual/camera_evidence.h"
#include "slam/visual/saved_camera_map.h"
#include "survey/settings.h"

namespace onplan {

FootageOptions footage_options(const SurveyOptions& options) {
  return {options.camera,         options.mask,        options.image_topic,
          options.odometry_topic, options.depth_units, options.colour_only};
}

visual::MappingOptions mapping_options(const SurveyOptions& options, const Rig& rig) {
  constexpr std::array kLearnings{"offline", "continuous", "discrete"};
  visual::MappingOptions mapping{.up = axis_named(options.up)};
  if (const auto* const found = std::ranges::find(kLearnings, options.descriptor);
      found != kLearnings.end()) {
    mapping.looks.emplace(PatchNetwork(options.descriptor_weights),
                          static_cast<visual::Learning>(found - kLearnings.begin()));
  } else if ((!options.descriptor.empty() && options.descriptor != "histograms") ||
             !options.descriptor_weights.empty()) {
    throw InputError("", "--descriptor",
                     options.descriptor_weights.empty()
                         ? excerpt(options.descriptor) + " is not known"
                         : "the weights are for a learned one",
                     "Choose offline, continuous or discrete, or leave it out for histograms");
  }
  // The network knows upright pictures of a usual field of view.
  if (!options.no_ground && !rig.has_depth && !rig.camera.sees_all_round() &&
      (options.up.empty() || options.up == "-y")) {
    mapping.ground.emplace(options.ground_weights);
  } else if (!options.ground_weights.empty()) {
    throw InputError("", "--ground-weights",
                     "the ground is sought only for an upright camera with no depths",
                     "Leave the flag out");
  }
  return mapping;
}

std::unique_ptr<Recording> open_laser(const std::filesystem::path& file,
                                      const SurveyOptions& options, Warnings& warnings) {
  const FileKind kind = identify(file);
  if (is_footage(kind) || (kind == FileKind::kBag && !options.image_topic.empty())) return nullptr;
  Warnings told;
  auto recording =
      open_recording(file, {options.scan_topic, options.odometry_topic, options.flip_laser}, told);
  if (recording->summary().is_of_camera() && options.scan_topic.empty()) return nullptr;
  warnings.insert(warnings.end(), told.begin(), told.end());
  return recording;
}

void refuse_camera_flags(const std::filesystem::path& file, const SurveyOptions& options) {
  if (options.camera.empty() && options.mask.empty() && options.image_topic.empty() &&
      !options.depth_units && !options.colour_only && options.descriptor.empty() &&
      options.descriptor_weights.empty() && !options.no_ground && options.ground_weights.empty())
    return;
  throw InputError(file, "", "this is not taken as a camera's recording",
                   "Leave out the flags for cameras; in a bag that has a laser too, --image-topic "
                   "chooses the camera");
}

CameraCapture::CameraCapture(const std::filesystem::path& file, const SurveyOptions& options,
                             Warnings& warnings)
    : files_{file} {
  bool has_wheels = false;
  if (identify(file) == FileKind::kSavedMap) {
    map_ = visual::read_camera_map(file);
    has_wheels = map_.is_by_wheels;
    is_metric_ = map_.is_metric && !has_wheels;
  } else {
    footage_ = open_footage(file, footage_options(options), warnings);
    mapping_ = mapping_options(options, footage_->summary().rig);
    files_ = footage_->summary().files;
    is_metric_ = footage_->summary().rig.is_metric();
    has_wheels = !footage_->summary().odometry.empty();
  }
  // Wheels are off by a per cent or two, so the plan has the last word unless the user says so.
  if (options.scale != SurveyOptions::Scale::kFixed || is_metric_) return;
  if (!has_wheels)
    throw InputError(file, "--scale", "one camera with no depths or odometry measures no lengths",
                     "Leave the flag out");
  is_metric_ = true;
}

void CameraCapture::track(Warnings& warnings, const Progress& progress) {
  map_ = visual::map_footage(*footage_, std::move(mapping_), warnings, progress);
  if (is_metric_ && !map_.is_metric)
    throw InputError(files_.front(), "--scale",
                     "the odometry covers too little of the way to give its scale",
                     "Leave the flag out");
  for (visual::Keyframe& keyframe : map_.map.keyframes) {
    if (keyframe.jpeg.empty()) continue;
    frames_.push_back(
        {keyframe.view.time, pictures_.path() / fmt::format("{}.jpg", frames_.size())});
    write_file(frames_.back().file, std::exchange(keyframe.jpeg, {}));
  }
}

std::vector<Evidence> CameraCapture::parts(double unit, Warnings& warnings,
                                           const Progress& progress) {
  if (map_.map.keyframes.empty()) track(warnings, progress);
  std::vector<Evidence> all;
  for (int piece = 0; piece < map_.count_pieces(); ++piece) {
    for (const visual::Floor& floor : visual::floors_of(map_, piece)) {
      if (Evidence part = evidence_of(map_, floor, unit); !part.path.empty())
        all.push_back(std::move(part));
    }
  }
  if (all.empty())
    throw InputError(files_.front(), "", "the map has no tracked frames",
                     "Map the recording again");
  return all;
}

}  // namespace onplan
