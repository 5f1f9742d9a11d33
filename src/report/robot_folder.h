// The results of `locate` and `mission`, with the page that replays them.
#pragma once

#include "core/output_folder.h"
#include "report/json.h"
#include "robot/mission_run.h"
#include "robot/trip.h"
#include "sim/sim_mission.h"

namespace onplan {

/// The content of locate.json.
Json journal_json(const Journal& journal, const Plan& plan, const Warnings& warnings);
void write_journal(const Journal& journal, const Plan& plan, const Json& summary,
                   OutputFolder& folder);

/// The content of mission.json. `simulated` is null for a real robot.
Json mission_json(const Mission& mission, const MissionLog& log, const Plan& plan,
                  const SimMission* simulated, const Warnings& warnings);
void write_mission(const MissionLog& log, const Plan& plan, const SimMission* simulated,
                   const Json& summary, const std::optional<Inventory>& inventory,
                   OutputFolder& folder);

Json trip_json(const Trip& trip);
void write_trip(const Trip& trip, const Plan& plan, size_t storey, OutputFolder& folder);

}  // namespace onplan
