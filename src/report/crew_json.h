// What mission.json and the replay say of a drone, a team and an arm.
#pragma once

#include "report/page_frame.h"
#include "robot/mission_run.h"
#include "sim/sim_mission.h"

namespace onplan {

/// The fields that such a mission adds, with its score if it is `simulated`.
Json crew_json(const Mission& mission, const MissionLog& log, const Plan& plan,
               const SimMission* simulated);

/// Storey, point, heading in degrees and probability, as the replay takes them.
Json rival_drawing(const Rival& rival, const PageFrame& on_page);

/// What `crewShapes` in web/replay_crew.js draws.
Json crew_drawing(const Crew& crew, const PageFrame& on_page);

}  // namespace onplan
