// Monte Carlo localization on a likelihood field (Thrun and others, 2005), with as many particles
// as their spread calls for (Fox, 2003).
#pragma once

#include "core/random.h"
#include "place/live/estimator.h"

namespace onplan {

class ParticleFilter {
 public:
  static constexpr size_t kMostParticles = 5000;

  ParticleFilter(const ChartFloor& floor, size_t fewest_particles, std::uint64_t seed);

  void spread_everywhere();
  void spread_about(const PoseHint& hint);

  /// It needs odometry. It is located from when its particles have first drawn together.
  Belief update(const Scan& scan);

 private:
  struct Particle {
    Rigid2 pose;
    double weight = 1;
  };

  void move(const Rigid2& motion);
  void weigh(const Scan& scan);
  void resample();
  void summarise();

  const ChartFloor& floor_;
  size_t fewest_;
  Random random_;
  Raster<float> log_likelihood_;
  std::vector<Particle> particles_;
  std::optional<Rigid2> last_odometry_;  // At the last step of the filter.
  Belief belief_;
};

/// The baseline: 5,000 particles all over the storey.
class ParticleEstimator : public Estimator {
 public:
  ParticleEstimator(const ChartFloor& floor, std::uint64_t seed)
      : filter_(floor, ParticleFilter::kMostParticles, seed) {
    filter_.spread_everywhere();
  }

  const Belief& update(const Scan& scan, std::span<const Glimpse> /*glimpses*/) override {
    return belief_ = filter_.update(scan);
  }
  void hint(const PoseHint& hint) override { filter_.spread_about(hint); }

 private:
  ParticleFilter filter_;
  Belief belief_;
};

}  // namespace onplan
