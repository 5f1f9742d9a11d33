// The default method. Until it is located, the robot gathers a trail of walls and landmarks and
// holds every place where that fits. It then follows the one, and watches that it still fits.
#pragma once

#include "place/live/contest.h"
#include "place/live/follower.h"

namespace onplan {

class JointEstimator : public Estimator {
 public:
  explicit JointEstimator(const Chart& chart) : chart_(chart), contest_(chart) {}

  const Belief& update(const Scan& scan, std::span<const Glimpse> glimpses) override;
  void hint(const PoseHint& hint) override;
  void meet(const Estimator& other, const Rigid2& sighting) override;

 private:
  /// A scan that disagreed with the last: a passer-by, or a jump to a place that looks alike.
  struct Jolt {
    double conflict = 0;
    double agreement = 0;  // Until then.
  };
  /// It holds for as long as both keep the trails on which they met.
  struct Partner {
    const JointEstimator* other = nullptr;
    size_t others_trail = 0;
    Rigid2 own_from_other;
    double shared_at = -1;  // Of the other's progress.
  };

  void take_word(const Rival& place, double reach, const Trail& trail);
  void hear_partners(Trail& trail);
  void search(const Look& look, std::span<const Glimpse> glimpses);
  void follow(Follower& follower, const Look& look, std::span<const Glimpse> glimpses);
  bool is_outdone(const Rival& followed, const Trail& trail, double lead);
  Rigid2 motion_to(const Look& look, const Look& last, std::span<const Glimpse> glimpses);
  Trail& begin_trail();
  void lose(const Rival& followed, double log_odds);

  const Chart& chart_;
  Belief belief_;
  std::optional<Look> last_look_;
  std::optional<Follower> follower_;
  std::optional<Trail> trail_;  // Also while located, where the plan alone holds too little.
  Contest contest_;
  double next_review_ = 0;  // Of the trail's progress.
  double agreement_ = 1;    // Of the last few scans.
  double doubt_ = 0;
  std::optional<Jolt> jolt_;
  std::vector<Partner> partners_;
  size_t trails_ = 0;                      // How many it has begun.
  std::optional<Rigid2> plan_from_trail_;  // Of the last, if that led to its location.
  bool is_told_ = false;                   // By a partner that is located.
};

}  // namespace onplan
