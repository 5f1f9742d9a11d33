// What mission.json and the replay say of a drone, a team and an arm.
#pragma once

#include "report/page_frame.h"
#include "robot/mission_run.h"
#include "sim/sim_mission.h"

namespace onplan {

/// The fields that such a mission adds, with its score if it is `simulated`.
Json crew_json(const Mission& mission, const MissionLog& log, const Plan& plan,
               const SimMission* simulated);

/// What `crewShapes` in web/replay_crew.js draws.
Json crew_drawing(const Crew& crew, const PageFrame& on_page);

}  // namespace onplan
