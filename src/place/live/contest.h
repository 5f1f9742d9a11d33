// The places where a trail may lie, and the odds between them.
#pragma once

#include "place/live/estimator.h"
#include "place/live/trail.h"

namespace onplan {

class Contest {
 public:
  explicit Contest(const Chart& chart) : chart_(&chart) {}

  /// Enters a pose that the robot may have now, which need not be fine.
  void enter(size_t storey, const Rigid2& plan_from_base, const Trail& trail);
  void hint(const PoseHint& hint, double log_odds, const Trail& trail);

  /// Weighs the entries by all that the trail now shows, and searches for more when that is due.
  void review(const Trail& trail);

  /// As of the last review, and moved on with the robot. The likeliest first.
  std::vector<Rival> rivals(const Trail& trail) const;
  /// Whether the first is the answer.
  bool is_decided(const Trail& trail) const;
  /// The probability that any is right.
  double presence() const { return presence_; }

 private:
  struct Entry {
    size_t storey;
    Rigid2 plan_from_trail;  // As it holds where the robot is.
    double reach;            // About how far off it may be.
    double probability;      // Given that one of them is right.
  };
  struct Favour {
    PoseHint hint;
    Rigid2 trail_from_base;
    double log_odds = 0;
  };

  static bool is_same_place(const Entry& a, const Entry& b, const Rigid2& robot);

  // Enters at most so many places. Returns whether that was all that it found.
  bool search_all(const Evidence& evidence, std::span<const Glimpse> landmarks, size_t most);
  void weigh(const Evidence& evidence, const Trail& trail);
  void judge_presence(const Evidence& evidence, const Trail& trail);
  bool stands_out(const Trail& trail) const;

  const Chart* chart_;
  std::vector<Entry> entries_;
  std::optional<Favour> favour_;
  std::optional<Entry> favourite_;  // At the last review, if there was a clear one.
  double assurance_ = 0;            // Of the first.
  double presence_ = 0;
  size_t searched_with_ = 0;   // The trail's points at the last search.
  double searched_at_ = -1e9;  // And its progress.
  size_t searched_landmarks_ = 0;
};

}  // namespace onplan
