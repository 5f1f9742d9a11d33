// Explores towards the places from which the rivals would look most different, and else towards
// those where the robot has not been. All is in the frame of the odometry.
#pragma once

#include <deque>

#include "robot/explorer.h"
#include "robot/pilot.h"
#include "robot/routes.h"

namespace onplan {

class RivalExplorer : public Explorer {
 public:
  RivalExplorer(const Chart& chart, const Body& body) : chart_(chart), body_(body), pilot_(body) {}

  Velocity steer(const Look& look, const Belief& belief) override;
  void part_from(const Vec2& teammate) override;

 private:
  struct Station {
    Rigid2 base_from_odometry;
    Vec2 position;
    Outlook outlook;
    double travelled = 0;
  };

  void remember(const Look& look, const Rigid2& pose);
  std::optional<Polyline> choose_route(const Rigid2& pose, const Belief& belief) const;
  double novelty_of(const Vec2& point) const;

  const Chart& chart_;
  Body body_;
  Pilot pilot_;
  std::deque<Station> stations_;
  std::optional<Vec2> teammate_;
  double travelled_ = 0;
  double chosen_at_ = 0;
  Nanoseconds turns_until_ = 0;
};

}  // namespace onplan
