#include "sim/sim_drone.h"

#include <utility>
#include "sim/sensors.h"

namespace onplan {
namespace {

constexpr std::uint64_t kDroneStream = 7ULL << 32;

SimOptions with_camera(SimOptions options) {
  options.film = SimOptions::Film::kColour;
  options.picture_width = 640;
  options.exposure = 0.004;
  return options;
}

}  // namespace

SimDrone::SimDrone(std::shared_ptr<const Scene> scene, std::span<const RackFront> fronts,
                   const SimOptions& options)
    : scene_(std::move(scene)),
      options_(with_camera(options)),
      camera_(camera_for(options_)),
      random_(options.seed + kDroneStream),
      stickers_(std::make_shared<Stickers>(Stickers::on_racks(fronts, *scene_, random_))) {}

Rigid3 SimDrone::base_from_camera(const Stance& stance) {
  return Eigen::Translation3d(0, 0, stance.height) * to_rigid3({0, 0, stance.yaw}) *
         kBaseFromOptical;
}

double SimDrone::advance(const Rigid2& plan_from_base, double seconds) {
  constexpr double kClimb = 0.5;            // Metres a second.
  constexpr double kGimbal = 3;             // Radians a second.
  constexpr double kAltimeterNoise = 0.01;  // Metres.
  constexpr double kTremor = 0.003;         // Radians, which the gimbal leaves and does not report.
  state_.height += std::clamp(wanted_.height - height(), -kClimb * seconds, kClimb * seconds);
  state_.yaw +=
      std::clamp(wrap_angle(wanted_.yaw - state_.yaw), -kGimbal * seconds, kGimbal * seconds);
  altimeter_error_ = 0.9 * altimeter_error_ + random_.normal(0.44 * kAltimeterNoise);
  const Vec3 tremor = normal_vector(random_, kTremor);
  last_pose_ = std::exchange(pose_, to_rigid3(plan_from_base) * base_from_camera(state_) *
                                        Eigen::AngleAxisd(tremor.norm(), tremor.normalized()));
  return state_.height;
}

Drone::Photograph SimDrone::photograph() {
  ++options_.seed;
  Film film(scene_, {{0, pose_}, {0, last_pose_}}, {{}, {}}, options_);
  film.show(stickers_);
  return {grey_of(film.frame(0).colour), base_from_camera({height(), state_.yaw})};
}

}  // namespace onplan
