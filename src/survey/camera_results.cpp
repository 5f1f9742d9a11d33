#include "survey/camera_results.h"

#include <algorithm>

#include "core/parallel.h"
#include "inspect/registration.h"
#include "slam/visual/saved_camera_map.h"

namespace onplan {
namespace {

// The studio's times have been through doubles.
const TimedPose* pose_at(const Trajectory& path, Nanoseconds time) {
  const auto found = std::ranges::find_if(
      path, [&](const TimedPose& each) { return std::abs(each.time - time) < 10'000; });
  return found == path.end() ? nullptr : &*found;
}

}  // namespace

void write_tracking(const Survey& survey, OutputFolder& folder) {
  folder.retire("frames.csv");
  folder.retire(kTrackingFile);
  if (!survey.camera) return;
  folder.add("frames.csv", frames_table(survey.camera->map()));
  if (identify(survey.capture_files.front()) != FileKind::kSavedMap)
    folder.add(kTrackingFile, encode_camera_map(survey.camera->map()));
}

Trajectory register_pictures(const Survey& survey) {
  constexpr size_t kMostPictures = 100;
  constexpr double kReach = 0.08;  // Metres. With more, pictures would follow misplaced walls.
  const Camera& camera = survey.camera->map().camera;
  Trajectory all;
  for (const InspectedStorey& each : survey.findings.inspected) {
    Box2 walked;
    for (const TimedPose& step : each.path) walked.extend(step.pose.translation().head<2>());
    const ModelView model(survey.findings.storey_of(each.inspection), walked);
    std::vector<std::optional<TimedPose>> found(std::min(survey.frames.size(), kMostPictures));
    parallel_for(found.size(), [&](size_t i) {
      const auto& [time, file] = survey.frames[i * survey.frames.size() / found.size()];
      const TimedPose* rough = pose_at(each.path, time);
      if (rough == nullptr) return;
      const GreyImage image =
          grey_of(resized(decode_colour(read_file(file), file), camera.width, camera.height));
      if (const auto pose =
              register_picture(find_arcs(image, camera), camera, model, rough->pose, kReach))
        found[i] = {rough->time, *pose};
    });
    for (const std::optional<TimedPose>& pose : found) {
      if (pose) all.push_back(*pose);
    }
  }
  return all;
}

std::optional<std::string> model_picture(const Survey& survey, Nanoseconds time) {
  for (const char* name : {kRegisteredFile, "trajectory.tum"}) {
    const std::filesystem::path file = survey.options.output / name;
    if (!survey.camera || !std::filesystem::is_regular_file(std::filesystem::symlink_status(file)))
      continue;
    const Trajectory path = read_tum(file);
    const TimedPose* found = pose_at(path, time);
    if (found == nullptr) continue;
    const Vec3 place = found->pose.translation();
    const auto fitness = [&](const Storey& storey) {
      return std::tuple(!storey.faces.points().empty(), storey.elevation < place.z(),
                        storey.elevation);
    };
    const ModelView model(*std::ranges::max_element(survey.findings.plan.storeys, {}, fitness),
                          Box2(place.head<2>()));
    return encode_jpeg(model.render(survey.camera->map().camera, found->pose));
  }
  return std::nullopt;
}

}  // namespace onplan
