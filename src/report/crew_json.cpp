#include "report/crew_json.h"

#include "core/trajectory_error.h"

namespace onplan {
namespace {

Json escort_json(const MissionLog& log, const SimEscort* simulated) {
  Json json{{"changes", Json::array()}};
  for (const auto& [time, state] : log.flight.changes)
    json["changes"].push_back(
        {{"seconds", rounded(log.journal.seconds_to(time), 2)}, {"state", name_of(state)}});
  if (simulated == nullptr) return json;
  const SimEscort::Score& score = simulated->score();
  json.update({{"station_rms_m",
                score.station_samples > 0 ? Json(rounded(score.station_rms(), 3)) : Json()},
               {"metres", rounded(score.metres, 1)},
               {"collisions", score.collisions},
               {"is_down", score.is_down}});
  return json;
}

Json member_json(const std::string& name, const Journal& journal, const Plan& plan,
                 const SimRobot* simulated) {
  Json json{{"name", name}, {"state", name_of(journal.last().belief.state)}};
  const auto found = std::ranges::find_if(
      journal.changes(), [](const Journal::Moment& each) { return each.belief.is_located(); });
  if (found == journal.changes().end()) return json;
  json.update({{"storey", plan.storeys[found->belief.rivals[0].storey].name},
               {"located_after_m", rounded(found->travelled, 2)},
               {"located_after_s", rounded(journal.seconds_to(found->time), 2)}});
  if (simulated != nullptr)
    json["worst_error_m"] = rounded(
        absolute_error(pair_by_time(journal.trajectory(), simulated->truth(), 0)).translation.max,
        3);
  return json;
}

Json handling_json(const Handling& handling) {
  const Rectangle& shape = handling.thing.footprint;
  return {
      {"kind", name_of(handling.thing.kind)},
      {"size",
       {rounded(shape.size.x(), 3), rounded(shape.size.y(), 3), rounded(handling.thing.height, 3)}},
      {"from", to_json(shape.pose.translation(), 3)},
      {"to", handling.put_at ? to_json(*handling.put_at, 3) : Json()},
      {"grasps", handling.grasps},
      {"remark", handling.remark}};
}

Json thing_drawing(const Thing& thing, const Json& middle) {
  return {name_of(thing.kind), middle, rounded(degrees(thing.footprint.pose.angle()), 0),
          to_json(thing.footprint.size, 3)};
}

}  // namespace

Json crew_json(const Mission& mission, const MissionLog& log, const Plan& plan,
               const SimMission* simulated) {
  Json json = Json::object();
  const SimRobot* leader = simulated != nullptr ? &simulated->leader() : nullptr;
  if (mission.escort)
    json["drone"] = escort_json(log, leader != nullptr ? leader->escort() : nullptr);
  if (mission.escort && leader != nullptr) {
    const auto [by_laser, by_both] = leader->whole_coverage();
    json.update({{"coverage", rounded(by_both, 3)}, {"ground_coverage", rounded(by_laser, 3)}});
  }
  for (size_t i = 0; i < mission.team.size(); ++i)
    json["team"].push_back(
        member_json(mission.team[i], i == 0 ? log.journal : log.teammates[i - 1].journal, plan,
                    simulated != nullptr ? simulated->robots[i].get() : nullptr));
  if (!mission.team.empty())
    json["met_after_s"] =
        log.first_meeting ? Json(rounded(log.journal.seconds_to(*log.first_meeting), 2)) : Json();
  if (mission.picks().empty()) return json;
  json["things"] = Json::array();
  for (const Handling& handling : log.handlings) json["things"].push_back(handling_json(handling));
  if (leader == nullptr) return json;
  const SimArm::Score score = leader->sim_arm()->score();
  json.update({{"objects", score.objects},
               {"placed", score.placed},
               {"grasp_errors_m", Json::array()},
               {"arm_collisions", score.collisions}});
  for (const double error : score.grasp_errors) json["grasp_errors_m"].push_back(rounded(error, 4));
  return json;
}

Json rival_drawing(const Rival& rival, const PageFrame& on_page) {
  return {rival.storey, on_page(rival.pose.translation()), rounded(degrees(rival.pose.angle()), 1),
          rounded(rival.probability, 5)};
}

Json crew_drawing(const Crew& crew, const PageFrame& on_page) {
  Json json = Json::object();
  if (const auto& drone = crew.drone)
    json["drone"] = {to_json(drone->pose.translation(), 2),
                     rounded(degrees(drone->pose.angle()), 0), rounded(drone->height, 2),
                     name_of(drone->state)};
  for (const Belief& belief : crew.teammates) {
    Json& mate = json["teammates"].emplace_back(Json{{"state", name_of(belief.state)}});
    if (!belief.rivals.empty()) mate["rival"] = rival_drawing(belief.rivals.back(), on_page);
  }
  for (const Vec3& point : crew.arm)
    json["arm"].push_back({rounded(point.x(), 2), rounded(point.y(), 2), rounded(point.z(), 2)});
  if (const auto& held = crew.held)
    json["held"] = thing_drawing(*held, to_json(held->footprint.pose.translation(), 2));
  for (const Thing& thing : crew.things)
    json["things"].push_back(thing_drawing(thing, on_page(thing.footprint.pose.translation())));
  return json;
}

}  // namespace onplan
