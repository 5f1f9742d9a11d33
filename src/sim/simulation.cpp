#include "sim/simulation.h"

#include "onplan/error.h"
#include "sim/carried_lidar.h"
#include "sim/helmet.h"
#include "sim/sensors.h"
#include "sim/walk.h"

namespace onplan {
namespace {

// People who each walk a stretch of the robot's route the other way, a step to the side.
class PassersBy {
 public:
  PassersBy(const std::vector<Rigid2>& walk, const SimOptions& options, Random& random)
      : walk_(walk) {
    const double minutes = static_cast<double>(walk.size()) / options.scan_rate / 60;
    meetings_.resize(static_cast<size_t>(std::ceil(options.passers_by * minutes)));
    for (Meeting& meeting : meetings_)
      meeting = {random.index(walk.size()), random.chance(0.5) ? 0.55 : -0.55};
  }

  std::vector<Person> at(size_t scan) const {
    constexpr int kScansInView = 80;
    std::vector<Person> people;
    for (const Meeting& meeting : meetings_) {
      const auto since = static_cast<std::ptrdiff_t>(scan - meeting.scan);
      const size_t place = meeting.scan - 2 * since;
      if (std::abs(since) > kScansInView || place >= walk_.size()) continue;
      people.push_back({walk_[place] * Rigid2(0, meeting.side, 0),
                        0.2 * std::sin(0.6 * static_cast<double>(since))});
    }
    return people;
  }

 private:
  struct Meeting {
    size_t scan = 0;
    double side = 0;
  };

  const std::vector<Rigid2>& walk_;
  std::vector<Meeting> meetings_;
};

std::vector<Rigid2> count_wheels(const std::vector<Rigid2>& walk, double error, Random& random) {
  const Wheels wheels(error, random);
  std::vector<Rigid2> odometry(1);
  for (size_t i = 1; i < walk.size(); ++i)
    odometry.push_back(odometry.back() * wheels.count(walk[i - 1].inverse() * walk[i], random));
  return odometry;
}

// A robot carries its camera level, and looking a little down.
Trajectory mount_on_robot(std::span<const Rigid2> walk, const SimOptions& options) {
  const Rigid3 base_from_camera = Eigen::Translation3d(0, 0, 1) *
                                  Eigen::AngleAxisd(radians(12), Vec3::UnitY()) * kBaseFromOptical;
  Trajectory poses;
  for (const Rigid2& base : walk)
    poses.push_back({time_of_scan(poses.size(), options), to_rigid3(base) * base_from_camera});
  return poses;
}

Simulation film_walk(const Storey& storey, const Site& site, const std::vector<Rigid2>& walk,
                     SimOptions options, Random& random) {
  if (options.film == SimOptions::Film::kAllRound) options.start = 0;  // As a video's clock is.
  Simulation result{
      .truth = options.wheels ? mount_on_robot(walk, options) : wear_helmet(walk, options, random),
      .storey = storey.name,
      .parts = site.parts,
      .seen = std::vector<double>(site.parts.size()),
      .elevation = storey.elevation};
  if (options.wheels) result.log.odometry = count_wheels(walk, options.odometry_error, random);
  const PassersBy passers_by(walk, options, random);
  std::vector<std::vector<Person>> people(walk.size());
  for (size_t i = 0; i < walk.size(); ++i) people[i] = passers_by.at(i);
  const auto scene = std::make_shared<Scene>(site, cut_height_for(options), storey.elevation);
  const auto film = std::make_shared<Film>(scene, result.truth, std::move(people), options);
  film->show(
      std::make_shared<Stickers>(Stickers::along(result.truth, options.labels, *scene, random)));
  result.film = film;
  for (TimedPose& each : result.truth) each.pose.translation().z() += storey.elevation;
  return result;
}

}  // namespace

double cut_height_for(const SimOptions& options) {
  return options.rings > 0 || options.film != SimOptions::Film::kNone ? kCloudCutHeight
                                                                      : options.laser_position.z();
}

const Storey& storey_for(const Plan& plan, const SimOptions& options) {
  const auto fullness = [](const Storey& storey) {
    return std::pair(storey.rooms.size(), storey.faces.points().size());
  };
  return options.storey ? plan.storeys.at(*options.storey)
                        : *std::ranges::max_element(plan.storeys, {}, fullness);
}

Simulation simulate(const Plan& plan, const SimOptions& options) {
  Random random(options.seed);
  const Storey& storey = storey_for(plan, options);
  const Site site = build_site(storey, options);
  const std::vector<Rigid2> walk =
      options.path ? plan_inspection(site, options, random) : plan_walk(site, options, random);
  if (walk.empty()) {
    throw InputError(plan.files.front(), "", "the plan leaves a robot no room to walk",
                     "Check its resolution, and that its floor is white");
  }
  if (options.film != SimOptions::Film::kNone)
    return film_walk(storey, site, walk, options, random);
  if (options.path) {
    Trajectory truth = wear_helmet(walk, options, random);
    for (TimedPose& each : truth) each.pose.translation().z() += storey.elevation;
    return {{.path = track_by_slam(truth, options, random)},
            truth,
            storey.name,
            site.parts,
            std::vector<double>(site.parts.size())};
  }
  const Scene scene(site, cut_height_for(options));
  const PassersBy passers_by(walk, options, random);
  const CarriedLidar lidar(walk, options, random);
  const double bias = random.normal(options.range_bias);
  Exposure exposure(site);
  Simulation result{.storey = storey.name, .parts = site.parts};
  SensorLog& log = result.log;
  if (options.rings == 0) {
    log.base_from_laser = Eigen::Translation3d(options.laser_position);
    log.odometry = count_wheels(walk, options.odometry_error, random);
  }
  for (size_t i = 0; i < walk.size(); ++i) {
    const Nanoseconds time = time_of_scan(i, options);
    const std::vector<Person> people = passers_by.at(i);
    Rigid3 pose = to_rigid3(walk[i]);
    if (options.rings > 0) {
      log.clouds.emplace_back(lidar.take_scan(i, scene, people, exposure, random)).stamp = time;
      pose = lidar.pose_at(static_cast<double>(i));
    } else {
      log.scans.emplace_back(take_scan(scene, people, walk[i], bias, options, &exposure, random))
          .stamp = time;
    }
    result.truth.push_back({time, Eigen::Translation3d(0, 0, storey.elevation) * pose});
  }
  result.seen = exposure.shares();
  return result;
}

}  // namespace onplan
