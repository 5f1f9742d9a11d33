#include "onplan/localizer.h"

#include "place/live/estimator.h"
#include "survey/settings.h"

namespace onplan {
namespace {

Rigid2 checked(const Pose2& pose, const char* name) {
  if (!std::isfinite(pose.x + pose.y + pose.heading))
    throw InputError("", name, "a number is not finite", "Give metres and radians");
  return {pose.x, pose.y, pose.heading};
}

Plan plan_for(const std::filesystem::path& file, const LocalizerOptions& options,
              Warnings& warnings) {
  return read_metric_plan(file,
                          {.plan_resolution = options.plan_resolution,
                           .plan_units = options.plan_units,
                           .plan_scale = options.plan_scale},
                          options.sensor_height, warnings);
}

}  // namespace

struct Localizer::Parts {
  Parts(const std::filesystem::path& file, const LocalizerOptions& options)
      : plan(plan_for(file, options, warnings)),
        chart(Chart::with_hint(plan, storeys_named(options.storey, plan))),
        estimator(make_estimator(Method::kJoint, chart, 1)) {}

  Warnings warnings;
  Plan plan;
  Chart chart;
  std::unique_ptr<Estimator> estimator;
  RangeCensus census;
  std::vector<Glimpse> glimpses;
  std::optional<Nanoseconds> last_time;
};

Localizer::Localizer(const std::filesystem::path& plan, const LocalizerOptions& options)
    : parts_(std::make_unique<Parts>(plan, options)) {}
Localizer::~Localizer() = default;
Localizer::Localizer(Localizer&& other) noexcept = default;
Localizer& Localizer::operator=(Localizer&& other) noexcept = default;

const std::vector<std::string>& Localizer::warnings() const { return parts_->warnings; }

Localization Localizer::update(const LaserScan& scan) {
  if (parts_->last_time && scan.time < *parts_->last_time)
    throw InputError("", "LaserScan::time", "this scan is older than the last",
                     "Give the scans in order");
  const double span = std::abs(scan.angle_step) * static_cast<double>(scan.ranges.size());
  if (!std::isfinite(scan.first_angle) || (scan.ranges.size() > 1 && !(span > 0 && span < 3 * kPi)))
    throw InputError("", "LaserScan::angle_step", "the beams do not span an angle within a turn",
                     "Give radians");
  const Rigid3 mount = to_rigid3(checked(scan.mount, "LaserScan::mount"));
  Scan own{scan.time};
  if (scan.odometry) own.odometry = checked(*scan.odometry, "LaserScan::odometry");
  const RangeScan ranges{.stamp = scan.time,
                         .first_angle = scan.first_angle,
                         .angle_step = scan.angle_step,
                         .min_range = scan.min_range,
                         .max_range = scan.max_range,
                         .ranges = scan.ranges};
  parts_->census.add(ranges);
  own.sweeps = {to_sweep(ranges, parts_->census.no_return_range(), mount)};
  parts_->last_time = scan.time;
  const Belief& belief = parts_->estimator->update(own, parts_->glimpses);
  parts_->glimpses.clear();

  Localization result{belief.state};
  for (const auto& [storey, pose, probability] : belief.rivals)
    result.rivals.push_back({parts_->plan.storeys[storey].name,
                             {pose.translation().x(), pose.translation().y(), pose.angle()},
                             probability});
  std::ranges::copy(belief.covariance.reshaped(), result.covariance.begin());
  return result;
}

void Localizer::see(LandmarkKind kind, double x, double y) {
  parts_->glimpses.push_back(
      {kSeenKinds.at(static_cast<size_t>(kind)), checked({x, y}, "see").translation()});
}

void Localizer::hint(const Pose2& pose, double radius) {
  if (!(radius > 0 && radius < 1e4))
    throw InputError("", "hint", "the radius is not a length", "Give metres above 0");
  parts_->estimator->hint({checked(pose, "hint").translation(), radius, pose.heading});
}

}  // namespace onplan
