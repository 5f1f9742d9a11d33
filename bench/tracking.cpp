// Tracks a whole real log from its true start, by onplan and by MRPT's particle filter, on one
// core. Usage: tracking RAW CORRECTED A row for each: milliseconds an update; the mean error in
// metres and in degrees; the worst in metres; how often it was lost; the poses compared.
#include <fmt/core.h>
#include <mrpt/bayes/CParticleFilter.h>
#include <mrpt/maps/COccupancyGridMap2D.h>
#include <mrpt/obs/CActionCollection.h>
#include <mrpt/obs/CActionRobotMovement2D.h>
#include <mrpt/obs/CSensoryFrame.h>
#include <mrpt/random/RandomGenerators.h>
#include <mrpt/slam/CMonteCarloLocalization2D.h>

#include <ctime>

#include "core/parallel.h"
#include "mrpt.h"
#include "place/live/estimator.h"
#include "real_log.h"

namespace onplan {
namespace {

// Gives the pose at a scan, from the last scan given and this one, unless it is not located.
using Update = std::function<std::optional<Rigid2>(size_t before, size_t now)>;

// Scans at which the wheels stood are left out, since a particle filter must skip them.
void score(const RealLog& log, const Update& update) {
  Vec3 errors(0, 0, 0);
  int updates = 0;
  int compared = 0;
  int losses = 0;
  std::optional<Rigid2> pose;
  const std::clock_t start = std::clock();
  for (size_t before = log.truth.begin()->first, now = before + 1; now <= log.truth.rbegin()->first;
       ++now) {
    const Rigid2 step = log.wheels_at(before).inverse() * log.wheels_at(now);
    if (step.translation().norm() + std::abs(step.angle()) > 1e-6) {
      const bool was_located = pose.has_value();
      pose = update(std::exchange(before, now), now);
      losses += was_located && !pose;
      ++updates;
    }
    if (!pose || !log.truth.contains(now)) continue;
    const Rigid2 error = log.truth.at(now).inverse() * *pose;
    const double metres = error.translation().norm();
    errors = {errors[0] + metres, errors[1] + std::abs(degrees(error.angle())),
              std::max(errors[2], metres)};
    ++compared;
  }
  fmt::print("{:.4f} {:.4f} {:.3f} {:.3f} {} {}\n",
             1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / updates,
             errors[0] / compared, errors[1] / compared, errors[2], losses, compared);
}

void track_by_onplan(const RealLog& log) {
  const Chart chart(log.plan, {});
  const auto estimator = make_estimator(Method::kJoint, chart, 1);
  const Rigid2& start = log.truth.begin()->second;
  estimator->hint({start.translation(), 0.5, start.angle()});
  score(log, [&](size_t /*before*/, size_t now) {
    const Belief& belief = estimator->update(log.scans[now], {});
    return belief.is_located() ? std::optional(belief.rivals[0].pose) : std::nullopt;
  });
}

std::shared_ptr<mrpt::maps::COccupancyGridMap2D> as_grid(const OccupancyMap& map) {
  const Eigen::Vector2f low = map.frame.to_world({0, 0}).cast<float>();
  const Eigen::Vector2f high =
      map.frame.to_world({map.grid.width(), map.grid.height()}).cast<float>();
  auto grid = std::make_shared<mrpt::maps::COccupancyGridMap2D>(low.x(), high.x(), low.y(),
                                                                high.y(), map.frame.resolution);
  for (unsigned y = 0; y < grid->getSizeY(); ++y) {
    for (unsigned x = 0; x < grid->getSizeX(); ++x) {
      constexpr std::array kFreeness{0.5F, 0.99F, 0.01F};
      const Occupancy cell = map.value_or({grid->idx2x(x), grid->idx2y(y)}, Occupancy::kUnknown);
      grid->setCell(static_cast<int>(x), static_cast<int>(y),
                    kFreeness.at(static_cast<size_t>(cell)));
    }
  }
  return grid;
}

// With MRPT's defaults: a cached likelihood field, and every fifth beam.
void track_by_mrpt(const RealLog& log) {
  constexpr size_t kParticles = 2000;
  mrpt::random::getRandomGenerator().randomize(1);
  mrpt::slam::CMonteCarloLocalization2D particles(kParticles);
  particles.options.metricMap = as_grid(log.map);
  const Rigid2& start = log.truth.begin()->second;
  particles.resetDeterministic({start.translation().x(), start.translation().y(), start.angle()},
                               kParticles);
  const mrpt::bayes::CParticleFilter filter;
  score(log, [&](size_t before, size_t now) {
    const Rigid2 step = log.wheels_at(before).inverse() * log.wheels_at(now);
    mrpt::obs::CActionRobotMovement2D movement;
    movement.computeFromOdometry({step.translation().x(), step.translation().y(), step.angle()},
                                 {});
    mrpt::obs::CActionCollection actions;
    actions.insert(movement);
    mrpt::obs::CSensoryFrame frame;
    frame.insert(as_ranges(log.scans[now].sweeps.front(), log.shape));
    filter.executeOn(particles, &actions, &frame);
    const auto mean = particles.getMeanVal();
    return Rigid2(mean.x(), mean.y(), mean.phi());
  });
}

}  // namespace
}  // namespace onplan

int main(int count, char** arguments) try {
  if (count != 3) throw std::runtime_error("give the raw log and the corrected log");
  const onplan::RealLog log(arguments[1], arguments[2]);
  onplan::with_threads(1, [&] { onplan::track_by_onplan(log); });
  onplan::track_by_mrpt(log);
} catch (const std::exception& error) {
  std::fprintf(stderr, "tracking: %s\n", error.what());
  return 1;
}
