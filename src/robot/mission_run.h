// Carries out a mission's steps in turn, on any robot.
#pragma once

#include "robot/mission.h"
#include "robot/mission_log.h"

namespace onplan {

/// Told the current step before each scan. Returns whether to go on.
using MissionWatch = std::function<bool(const Step& step)>;

/// The robot stands while it is not located, unless it is finding itself. A place that cannot be
/// reached fails its own step only. Stale data, and a pose that stays lost, end the mission.
/// Teammates find themselves along with it, and then stand.
MissionLog run_mission(const Mission& mission, const Plan& plan, const Chart& chart, Robot& robot,
                       std::uint64_t seed, const MissionWatch& watch,
                       std::span<Robot* const> teammates = {});

}  // namespace onplan
