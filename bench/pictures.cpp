// What the benchmarks ask of single pictures. Each word prints a line for each picture.
//   pictures places FILE...                 the earlier picture that it is taken to show, if any
//   pictures vertical F CX CY FILE...       the direction of up
//   pictures register MODEL RECORDING TUM   the pose, from the rough one in the TUM file
#include <fmt/core.h>

#include <map>

#include "core/files.h"
#include "core/trajectory.h"
#include "inspect/registration.h"
#include "perceive/vanishing.h"
#include "plan/plan.h"
#include "slam/visual/locating.h"
#include "slam/visual/place_index.h"
#include "slam/visual/two_views.h"

namespace onplan {
namespace {

using Words = std::span<char*>;

ColourImage colour_in(const char* file) { return decode_colour(read_file(file), file); }

// These pictures are too far apart to be mapped, so two views must do where SLAM has points too.
void find_places(Words files) {
  constexpr int kRecent = 10;
  constexpr size_t kTried = 2;
  visual::PlaceIndex index;
  std::vector<visual::View> views;
  for (const char* file : files) {
    const ColourImage image = colour_in(file);
    const int number = static_cast<int>(views.size());
    const visual::View& view = views.emplace_back(visual::make_view(
        0, {image}, {Camera::pinhole(image.width(), image.height(), 0.8 * image.width())}));
    std::pair<size_t, int> best{
        std::max(50.0, visual::kRecognisedShare * static_cast<double>(view.features.size())), -1};
    for (const int other : index.likeliest(view.descriptors, kTried,
                                           [&](int each) { return each + kRecent < number; }))
      best =
          std::max(best, {find_relative_pose(view, views[other], match_by_looks(view, views[other]))
                              .matches.size(),
                          other});
    fmt::print("{}\n", best.second);
    index.add(number, view.descriptors);
  }
}

void find_verticals(Words words) {
  for (const char* file : words.subspan(3)) {
    const GreyImage image = grey_of(colour_in(file));
    Camera camera = Camera::pinhole(image.width(), image.height(), std::stod(words[0]));
    camera.centre = {std::stod(words[1]), std::stod(words[2])};
    const Vec3 up =
        find_building_axes(find_arcs(image, camera), {0, -1, 0}).value_or(Mat3::Identity()).col(2);
    fmt::print("{} {} {}\n", up.x(), up.y(), up.z());
  }
}

void register_frames(Words words) {
  constexpr double kReach = 0.4;  // Metres.
  Warnings warnings;
  const Plan plan = read_plan(words[0], {.sensor_height = 1.2}, warnings);
  const auto footage = open_footage(words[1], {.colour_only = true}, warnings);
  const Camera& camera = footage->summary().rig.camera;
  const ModelView model(plan.storeys[0], bounds_of(plan.storeys[0].faces.points()));
  Trajectory poses = read_tum(words[2]);
  footage->for_each_shot(
      [&](const PendingShot& shot) {
        for (auto& [time, pose] : poses) {
          if (std::abs(time - shot.time) < kSecond / 100)
            pose = register_picture(find_arcs(grey_of(shot.develop().colour), camera), camera,
                                    model, pose, kReach)
                       .value_or(pose);
        }
        return true;
      },
      warnings);
  fmt::print("{}", format_tum(poses));
}

}  // namespace
}  // namespace onplan

int main(int count, char** arguments) try {
  const std::map<std::string, void (*)(onplan::Words)> jobs{{"places", onplan::find_places},
                                                            {"vertical", onplan::find_verticals},
                                                            {"register", onplan::register_frames}};
  if (count < 5) return 2;
  jobs.at(arguments[1])(onplan::Words(arguments, count).subspan(2));
} catch (const std::exception& fault) {
  std::fputs(fault.what(), stderr);
  return 1;
}
