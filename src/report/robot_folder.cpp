#include "report/robot_folder.h"

#include <fmt/core.h>

#include "core/trajectory_error.h"
#include "plan/navigation_map.h"
#include "report/crew_json.h"
#include "report/film_folder.h"
#include "report/inventory_folder.h"
#include "report/page_frame.h"
#include "report/plan_preview.h"
#include "sim/ros_log.h"

namespace onplan {
namespace {

double seconds_into(const Journal& journal, Nanoseconds time) {
  return rounded(journal.seconds_to(time), 2);
}

Json rival_json(const Rival& rival, const Plan& plan) {
  return {{"storey", plan.storeys[rival.storey].name},
          {"x", rounded(rival.pose.translation().x(), 3)},
          {"y", rounded(rival.pose.translation().y(), 3)},
          {"heading_deg", rounded(degrees(rival.pose.angle()), 2)},
          {"probability", rounded(rival.probability, 5)}};
}

Json moment_json(const Journal::Moment& moment, const Journal& journal, const PageFrame& on_page) {
  Json json{{"seconds", seconds_into(journal, moment.time)},
            {"metres", rounded(moment.travelled, 1)},
            {"state", name_of(moment.belief.state)},
            {"rivals", Json::array()},
            {"hits", Json::array()},
            {"route", Json::array()}};
  for (const Rival& rival : moment.belief.rivals)
    json["rivals"].push_back(rival_drawing(rival, on_page));
  for (const Vec2& hit : moment.hits) json["hits"].push_back(to_json(hit, 2));
  for (const Vec2& point : moment.route) json["route"].push_back(on_page(point));
  if (Json crew = crew_drawing(moment.crew, on_page); !crew.empty()) json["crew"] = std::move(crew);
  return json;
}

std::string replay_page(const Journal& journal, const Plan& plan, const Json& summary,
                        std::span<const GeoReading> readings,
                        const std::optional<Inventory>& inventory) {
  const PageFrame on_page(plan);
  Json data{{"summary", summary},
            {"origin", to_json(on_page.origin, 0)},
            {"readings", Json::array()},
            {"inventory", inventory ? inventory_json(*inventory, true) : Json()}};
  for (const Storey& storey : plan.storeys)
    data["storeys"].push_back(storey_drawing(storey, on_page));
  for (const Journal::Moment& moment : journal.moments())
    data["moments"].push_back(moment_json(moment, journal, on_page));
  for (const auto& [time, place, sigma, measurement] : readings) {
    data["readings"].push_back({{"seconds", seconds_into(journal, time)},
                                {"storey", place.storey},
                                {"point", on_page(place.pose.translation())},
                                {"sensor", measurement.sensor},
                                {"value", measurement.value ? Json(*measurement.value) : Json()}});
  }
  return bundle("replay", data);
}

std::string readings_table(std::span<const GeoReading> readings, const Plan& plan) {
  std::string text = "time,storey,room,x,y,sigma_m,sensor,value\n";
  for (const auto& [time, place, sigma, measurement] : readings) {
    const Storey& storey = plan.storeys[place.storey];
    const Vec2& point = place.pose.translation();
    const auto room = std::ranges::find_if(
        storey.rooms, [&](const Room& each) { return contains(each.outline, point); });
    text +=
        fmt::format("{},{},{},{:.3f},{:.3f},{:.3f},{},{}\n", format_time(time),
                    csv_cell(storey.name), room == storey.rooms.end() ? "" : csv_cell(room->name),
                    point.x(), point.y(), sigma, csv_cell(measurement.sensor),
                    measurement.value ? fmt::format("{}", *measurement.value) : "");
  }
  return text;
}

std::string drone_bag(const FlightLog& flight) {
  SensorLog log;
  for (const FlightLog::LevelScan& scan : flight.scans) {
    log.scans.push_back(scan.ranges);
    log.odometry.push_back(scan.odometry);
  }
  return encode_bag(log);
}

}  // namespace

Json journal_json(const Journal& journal, const Plan& plan, const Warnings& warnings) {
  const Journal::Moment& last = journal.last();
  Json json{{"format", 1},
            {"plan", plan.files.front().filename()},
            {"state", name_of(last.belief.state)},
            {"warnings", warnings},
            {"scans", journal.scans()},
            {"located_scans", journal.trajectory().size()},
            {"seconds", seconds_into(journal, last.time)},
            {"metres", rounded(last.travelled, 2)},
            {"changes", Json::array()},
            {"rivals", Json::array()}};
  for (const Journal::Moment& change : journal.changes()) {
    json["changes"].push_back(
        {{"seconds", seconds_into(journal, change.time)},
         {"metres", rounded(change.travelled, 2)},
         {"state", name_of(change.belief.state)},
         {"pose",
          change.belief.is_located() ? rival_json(change.belief.rivals[0], plan) : Json()}});
  }
  for (const Rival& rival : last.belief.rivals) json["rivals"].push_back(rival_json(rival, plan));
  return json;
}

void write_journal(const Journal& journal, const Plan& plan, const Json& summary,
                   OutputFolder& folder) {
  folder.add("trajectory.tum", format_tum(journal.trajectory()));
  folder.add("report.html", replay_page(journal, plan, summary, {}, {}));
  folder.add("locate.json", dump(summary));
  folder.commit();
}

Json mission_json(const Mission& mission, const MissionLog& log, const Plan& plan,
                  const SimMission* simulated, const Warnings& warnings) {
  constexpr std::array kOutcomes{"done", "failed", "not_run"};
  Json json = journal_json(log.journal, plan, warnings);
  json.update({{"mission", mission.file.filename()},
               {"status", log.is_done() ? "done" : "failed"},
               {"simulated", simulated != nullptr},
               {"radius", mission.body.radius},
               {"readings", log.readings.size()}});
  for (size_t i = 0; i < log.steps.size(); ++i) {
    const StepResult& result = log.steps[i];
    json["steps"].push_back({{"step", describe(mission.steps[i])},
                             {"outcome", kOutcomes.at(static_cast<size_t>(result.outcome))},
                             {"remark", result.remark},
                             {"start", seconds_into(log.journal, result.start)},
                             {"end", seconds_into(log.journal, result.end)},
                             {"metres", rounded(result.metres, 2)}});
  }
  if (simulated != nullptr) {
    const auto pairs = pair_by_time(log.journal.trajectory(), simulated->leader().truth(), 0);
    json.update(
        {{"collisions", simulated->collisions()},
         {"coverage", rounded(simulated->leader().coverage(), 3)},
         {"worst_error_m",
          pairs.empty() ? Json() : Json(rounded(absolute_error(pairs).translation.max, 3))}});
  }
  json.update(crew_json(mission, log, plan, simulated));
  return json;
}

void write_mission(const MissionLog& log, const Plan& plan, const SimMission* simulated,
                   const Json& summary, const std::optional<Inventory>& inventory,
                   OutputFolder& folder) {
  const auto add_if = [&](bool is_due, const std::string& name, const auto& content) {
    is_due ? folder.add(name, content()) : folder.retire(name);
  };
  add_if(log.scans.size() > 1, "recording.mcap", [&] {
    return encode_bag({log.base_from_laser, log.scans, log.odometry});
  });
  add_if(log.flight.scans.size() > 1, "drone.mcap", [&] { return drone_bag(log.flight); });
  add_if(!log.flight.path.empty(), "drone.tum", [&] { return format_tum(log.flight.path); });
  const SimRobot* robot = simulated != nullptr ? &simulated->leader() : nullptr;
  add_if(robot != nullptr, "truth.tum", [&] { return format_tum(robot->truth()); });
  add_if(robot != nullptr && robot->flight() != nullptr, "labels.csv",
         [&] { return stickers_csv(robot->flight()->stickers(), robot->elevation()); });
  for (size_t i = 0; i + 1 < Mission::kLargestTeam; ++i)
    add_if(i < log.teammates.size(), fmt::format("trajectory-{}.tum", i + 2),
           [&] { return format_tum(log.teammates[i].journal.trajectory()); });
  write_inventory(inventory, folder);
  add_if(!log.readings.empty(), "readings.csv", [&] { return readings_table(log.readings, plan); });
  folder.add("trajectory.tum", format_tum(log.journal.trajectory()));
  folder.add("report.html", replay_page(log.journal, plan, summary, log.readings, inventory));
  folder.add("mission.json", dump(summary));
  folder.commit();
}

Json trip_json(const Trip& trip) {
  const bool is_found = !trip.waypoints.empty();
  Json json{{"format", 1},
            {"status", is_found ? "found" : "not_found"},
            {"reason", trip.reason},
            {"length_m", is_found ? Json(rounded(length_of(trip.waypoints), 3)) : Json()},
            {"clearance_m", is_found ? Json(rounded(trip.clearance, 3)) : Json()},
            {"waypoints", Json::array()}};
  for (const Vec2& point : trip.waypoints) json["waypoints"].push_back(to_json(point, 3));
  return json;
}

void write_trip(const Trip& trip, const Plan& plan, size_t storey, OutputFolder& folder) {
  const Storey& own = plan.storeys[storey];
  std::string table = "x,y\n";
  for (const Vec2& point : trip.waypoints)
    table += fmt::format("{:.3f},{:.3f}\n", point.x(), point.y());
  folder.add("route.png", plan_preview(own, sheet_for(own, plan, kNavigationCell), trip.waypoints));
  folder.add("route.csv", table);
}

}  // namespace onplan
