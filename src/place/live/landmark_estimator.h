// The method of Zhao and Cheah (2023): the pattern of landmarks gives a coarse pose, walls rectify
// it, and a particle filter tunes and then tracks it.
#pragma once

#include "place/live/particle_filter.h"
#include "place/live/trail.h"

namespace onplan {

class LandmarkEstimator : public Estimator {
 public:
  LandmarkEstimator(const ChartFloor& floor, std::uint64_t seed);

  const Belief& update(const Scan& scan, std::span<const Glimpse> glimpses) override;
  void hint(const PoseHint& hint) override;

 private:
  void match(std::span<const Glimpse> seen, const Rigid2& trail_from_base);

  const ChartFloor& floor_;
  LandmarkFilter landmarks_;
  ParticleFilter particles_;
  Trail trail_;  // For its pose alone: wheels drift too much for the angles of a pattern.
  double travelled_ = 0;
  std::optional<double> tuning_since_;  // The metres travelled by then.
  Belief belief_;
};

}  // namespace onplan
