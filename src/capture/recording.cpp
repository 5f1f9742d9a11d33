#include "capture/recording.h"

#include <fmt/core.h>

#include "capture/bag/bag_recording.h"
#include "capture/carmen.h"
#include "core/file_kind.h"
#include "onplan/error.h"

namespace onplan {

std::unique_ptr<Recording> open_recording(const std::filesystem::path& file,
                                          const RecordingOptions& options, Warnings& warnings) {
  const FileKind kind = identify(file);
  if (kind == FileKind::kBag) return open_bag_recording(file, options, warnings);
  if (kind == FileKind::kCarmenLog) return open_carmen_log(file, options, warnings);
  throw InputError(file, "", "this is " + describe(kind) + ", not a recording",
                   "Give a ROS 1 or ROS 2 bag or a CARMEN log");
}

Rigid3 effective_mount(const std::optional<Rigid3>& base_from_laser,
                       const RecordingOptions& options) {
  return base_from_laser.value_or(Rigid3::Identity()) *
         Eigen::AngleAxisd(options.flip_laser ? kPi : 0, Vec3::UnitX());
}

std::string describe_mount(const std::optional<Rigid3>& base_from_laser) {
  if (!base_from_laser) return "mount not recorded";
  const Rigid3& mount = *base_from_laser;
  const auto shown = [](double value) { return std::abs(value) < 5e-4 ? 0 : value; };
  const double tilt = degrees(std::acos(std::min(std::abs(mount(2, 2)), 1.0)));
  return fmt::format("at ({:.3f}, {:.3f}, {:.3f}) m, turned {:.1f} degrees{}{}", shown(mount(0, 3)),
                     shown(mount(1, 3)), shown(mount(2, 3)),
                     shown(degrees(to_rigid2(mount).angle())),
                     mount(2, 2) < 0 ? ", upside down" : "",
                     tilt >= 0.5 ? fmt::format(", tilted {:.1f} degrees", tilt) : "");
}

}  // namespace onplan
