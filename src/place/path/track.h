// The strides of a bare path one way up, and what is known of its size beforehand.
#pragma once

#include "core/polyline.h"
#include "place/options.h"
#include "slam/evidence.h"

namespace onplan {

/// What the walker did at one point. Ground that is passed several times is shared among the
/// passes: a door that is passed twice tells no more.
struct PathStep {
  double length = 0;  ///< Metres of new ground.
  Vec2 way{1, 0};     ///< A unit vector.
  double bend = 0;    ///< Radians to the left, in mid-stride and not at a halt.
  double halt = 0;    ///< Up to 1, where the walker stood, turned back or ended.
};

class Track {
 public:
  Track(const Evidence& evidence, bool turned_over);

  bool is_turned_over() const { return turned_over_; }
  /// In the evidence's frame, reflected if it is turned over.
  const Polyline& points() const { return points_; }
  const Polyline& strides() const { return strides_; }
  /// Where it was at that time, and the index of the point before.
  std::pair<Vec2, size_t> at(Nanoseconds time) const;
  /// Of the strides that count: from their middle, within which nearly all lie.
  double radius() const { return radius_; }

  /// One for each point, at that scale.
  std::vector<PathStep> steps(double scale) const;

  /// The logarithm of the prior density of the logarithm of the scale, unless it is metric.
  double log_density_of(double scale) const;
  /// Whether its clock gives, at that scale, under half or over twice the usual pace.
  bool has_odd_pace(double scale) const;
  /// Whether it is walked at a usual pace if its unit is the metre.
  bool seems_metric() const { return walk_.has_pace && !has_odd_pace(walk_.metric_scale); }
  double log_chance_of_side() const;
  const Evidence& evidence() const { return evidence_; }
  const Walk& walk() const { return walk_; }

 private:
  const Evidence& evidence_;
  Walk walk_;
  bool turned_over_;
  std::vector<bool> paused_;
  Polyline points_;
  Polyline strides_;
  SurfaceMap index_;
  double radius_ = 0;
};

}  // namespace onplan
