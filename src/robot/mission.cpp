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

}  // namespace

std::string describe(const Step& step) {
  if (const auto* visit = std::get_if<step::VisitPoint>(&step.task))
    return fmt::format("visit {}, {}", visit->point.x(), visit->point.y());
  if (const auto* visit = std::get_if<step::VisitRoom>(&step.task)) return "visit " + visit->name;
  if (const auto* sweep = std::get_if<step::SweepRacks>(&step.task))
    return sweep->name.empty() ? "sweep" : "sweep " + sweep->name;
  if (std::holds_alternative<step::Read>(step.task)) return "read";
  return std::holds_alternative<step::CoverFloor>(step.task) ? "cover" : "find yourself";
}

bool Mission::sweeps() const {
  return std::ranges::any_of(
      steps, [](const Step& step) { return std::holds_alternative<step::SweepRacks>(step.task); });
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
