#include "plan/plan.h"

#include "core/file_kind.h"
#include "core/ros_map.h"
#include "core/tones.h"
#include "onplan/error.h"
#include "plan/drawing/raster_storey.h"

namespace onplan {

void Plan::rescale(double factor) {
  for (Storey& storey : storeys) {
    GridFrame& frame = storey.ground.frame;
    frame = {factor * frame.resolution,
             {factor * frame.world_from_grid.translation(), frame.world_from_grid.angle()}};
    Surface faces = storey.faces.points();
    for (SurfacePoint& face : faces) {
      face.position *= factor;
      face.clearance *= static_cast<float>(factor);
    }
    storey.faces = SurfaceMap(std::move(faces));
  }
}

Plan read_plan(const std::filesystem::path& file, const PlanOptions& options, Warnings& warnings) {
  Plan plan{.files = {file}};
  OccupancyMap drawing;
  const FileKind kind = identify(file);
  if (kind == FileKind::kRosMap) {
    RosMap ros = read_ros_map(file, warnings);
    drawing = std::move(ros.map);
    plan.files.push_back(ros.picture);
  } else if (kind == FileKind::kPicture) {
    drawing.grid = read_bare_picture(file, warnings);
    plan.metric = options.resolution.has_value();
  } else {
    throw InputError(file, "", "this is " + describe(kind) + ", not a plan",
                     "Give the plan first, as a picture or a ROS map, and the capture second");
  }
  drawing.frame.resolution = options.resolution.value_or(drawing.frame.resolution);
  plan.storeys.push_back(raster_storey(file.stem(), drawing));
  if (plan.storeys.front().faces.points().empty()) {
    throw InputError(file, "", "the plan shows no walls",
                     "Give a drawing with dark walls on a light floor");
  }
  return plan;
}

}  // namespace onplan
