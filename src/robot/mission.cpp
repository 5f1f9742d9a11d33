#include "robot/mission.h"

#include <fmt/format.h>

#include <set>

#include "core/text.h"
#include "onplan/error.h"
#include "robot/sweep.h"

namespace onplan {
namespace {

std::string some_rooms(const Chart& chart) {
  constexpr size_t kMostListed = 6;
  std::set<std::string> names;
  for (const ChartFloor& floor : chart.floors()) {
    for (const Room& room : floor.storey->rooms) {
      if (names.size() < kMostListed && !room.name.empty()) names.insert(excerpt(room.name));
    }
  }
  return names.empty() ? "" : fmt::format(", such as {}", fmt::join(names, ", "));
}

void check_places(const step::PickAndPlace& pick, const Chart& chart,
                  const std::filesystem::path& file, const std::string& line) {
  for (const Vec2& place : pick.places()) {
    if (std::ranges::none_of(chart.floors(), [&](const ChartFloor& floor) {
          return floor.storey->ground.value_or(place, {}) == Ground::kFloor;
        }))
      throw InputError(file, line, fmt::format("there is no floor at {}, {}", place.x(), place.y()),
                       "Give metres in the plan's frame; `onplan plan` prints its extent");
  }
}

}  // namespace

std::string describe(const Step& step) {
  if (const auto* visit = std::get_if<step::VisitPoint>(&step.task))
    return fmt::format("visit {}, {}", visit->point.x(), visit->point.y());
  if (const auto* visit = std::get_if<step::VisitRoom>(&step.task)) return "visit " + visit->name;
  if (const auto* sweep = std::get_if<step::SweepRacks>(&step.task))
    return sweep->name.empty() ? "sweep" : "sweep " + sweep->name;
  if (const auto* pick = std::get_if<step::PickAndPlace>(&step.task))
    return fmt::format("pick from {}, {}", pick->from.x(), pick->from.y());
  if (std::holds_alternative<step::Read>(step.task)) return "read";
  return std::holds_alternative<step::CoverFloor>(step.task) ? "cover" : "find yourself";
}

bool Mission::sweeps() const {
  return std::ranges::any_of(
      steps, [](const Step& step) { return std::holds_alternative<step::SweepRacks>(step.task); });
}

Polyline step::PickAndPlace::places() const {
  Polyline all{from};
  for (const auto& [kind, spot] : spots) all.push_back(spot);
  return all;
}

std::vector<step::PickAndPlace> Mission::picks() const {
  std::vector<step::PickAndPlace> all;
  for (const Step& step : steps) {
    if (const auto* pick = std::get_if<step::PickAndPlace>(&step.task)) all.push_back(*pick);
  }
  return all;
}

bool is_walled_off(const Vec2& point, const Vec2& other, const Storey& storey) {
  const auto is_wall = [&](const Vec2& at) {
    return storey.ground.value_or(at, {}) == Ground::kWall;
  };
  return !is_wall(point) && std::ranges::any_of(Segment{other, point}.samples(0.02), is_wall);
}

std::vector<const Room*> rooms_named(const std::string& name, const Storey& storey) {
  std::vector<const Room*> rooms;
  for (const Room& room : storey.rooms) {
    if (room.id == name || lower_case(trim(room.name)) == lower_case(name)) rooms.push_back(&room);
  }
  return rooms;
}

void check_steps(const Mission& mission, const Chart& chart) {
  for (const Step& step : mission.steps) {
    const std::string line = fmt::format("line {}", step.line);
    const auto* point = std::get_if<step::VisitPoint>(&step.task);
    const auto* room = std::get_if<step::VisitRoom>(&step.task);
    const auto* sweep = std::get_if<step::SweepRacks>(&step.task);
    if (const auto* pick = std::get_if<step::PickAndPlace>(&step.task))
      check_places(*pick, chart, mission.file, line);
    size_t most = 0;
    for (const ChartFloor& floor : chart.floors()) {
      if (point != nullptr && !floor.storey->is_outside(point->point)) most = 1;
      if (sweep != nullptr) most += rack_fronts(*sweep, *floor.storey, mission.body.radius).size();
      if (room != nullptr) most = std::max(most, rooms_named(room->name, *floor.storey).size());
    }
    if (sweep != nullptr && most == 0)
      throw InputError(mission.file, line, "the plan has no such rack with room to fly before it",
                       "Give a rack's name, or the two ends of its front as [[x, y], [x, y]]");
    if (point != nullptr && most == 0)
      throw InputError(mission.file, line, "this point is outside the building",
                       "Give metres in the plan's frame; `onplan plan` prints its extent");
    if (room != nullptr && most == 0)
      throw InputError(
          mission.file, line, "there is no room " + excerpt(room->name),
          fmt::format("Give a point as [x, y], or a room of `onplan plan`'s plan.json{}",
                      some_rooms(chart)));
    if (room != nullptr && most > 1)
      throw InputError(mission.file, line,
                       fmt::format("{} rooms are called {}", most, excerpt(room->name)),
                       "Give the room's id from `onplan plan`'s plan.json, or a point as [x, y]");
  }
}

}  // namespace onplan
