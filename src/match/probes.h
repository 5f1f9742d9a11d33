// The sample of a capture that the search moves about, and the cells that it lands on.
#pragma once

#include <optional>

#include "match/score_field.h"

namespace onplan {

/// Held about their centre, which keeps the steps in heading as large as they can be.
class Probes {
 public:
  struct Landing {
    Cell offset;  ///< From the cell in which the centre lies.
    int channel = 0;
  };

  /// Takes at most `count` surface points, flat ones first, and half as many free ones.
  Probes(std::span<const SurfacePoint> surface, std::span<const Vec2> free, size_t count);

  /// Adds one that scores in a channel of its own, `weight` times. The centre stays.
  void add(const Vec2& point, int channel, int weight);

  const Vec2& centre() const { return centre_; }
  /// The distance from the centre within which nearly all lie.
  double radius() const { return radius_; }
  size_t size() const { return probes_.size(); }

  /// What they score, as a share of the most, on a floor with no walls.
  double score_on_bare_floor() const;

  std::vector<Landing> landings(double heading, double cell) const;

  /// The root mean square distance between where two poses of the centre put the probes.
  double distance_between(const Rigid2& a, const Rigid2& b) const;

 private:
  struct Probe {
    Vec2 position;
    std::optional<double> facing;
    int channel = ScoreField::kFreeChannel;  // If it has no facing.
  };

  std::vector<Probe> probes_;
  Vec2 centre_{0, 0};
  double radius_ = 0;
  double mean_square_radius_ = 0;
};

}  // namespace onplan
