#include <fmt/format.h>

#include "core/settings_file.h"
#include "core/text.h"
#include "onplan/error.h"
#include "perceive/tags.h"
#include "robot/mission.h"

namespace onplan {
namespace {

Vec2 read_point(const Entry& entry) {
  constexpr double kFarthest = 1e8;  // Metres.
  const std::vector<YAML::Node> parts = entry.items("[x, y]");
  if (parts.size() != 2)
    entry.fail("does not have two numbers", "Write [x, y], with decimal points");
  const auto metres = [&](size_t i) {
    return entry.with(parts[i]).number(-kFarthest, kFarthest, "metres");
  };
  return {metres(0), metres(1)};
}

Step read_visit(const Entry& entry) {
  if (!entry.value().IsSequence()) return {step::VisitRoom{entry.text()}, entry.line()};
  return {step::VisitPoint{read_point(entry)}, entry.line()};
}

step::SweepRacks read_sweep(const Entry& entry) {
  constexpr double kLongest = 1000;  // Metres.
  if (entry.value().IsNull()) return {};
  if (!entry.value().IsSequence()) return {entry.text()};
  const std::vector<YAML::Node> ends = entry.items("[[x, y], [x, y]]");
  if (ends.size() != 2 || !ends[0].IsSequence())
    entry.fail("does not have two points",
               "Write [[x, y], [x, y]], or give each rack's name a step of its own");
  const Segment front{read_point(entry.with(ends[0])), read_point(entry.with(ends[1]))};
  if (front.length() < 1 || front.length() > kLongest)
    entry.fail("is not between 1 and 1000 m long", "Give metres in the plan's frame");
  return {"", front};
}

step::PickAndPlace read_pick(const std::filesystem::path& file, const Entry& entry) {
  constexpr const char* kExample =
      "Below it, write `from: [x, y]` and a spot such as `brick: [x, y]`";
  if (!entry.value().IsMap()) entry.fail("needs an area and spots", kExample);
  step::PickAndPlace pick;
  bool has_area = false;
  for (const Entry& part : entries_of(file, entry.value())) {
    constexpr std::array kKinds{ThingKind::kBrick, ThingKind::kTimber, ThingKind::kPipe};
    const auto* const kind =
        std::ranges::find(kKinds, part.name(), [](ThingKind each) { return name_of(each); });
    if (kind != kKinds.end()) {
      pick.spots[*kind] = read_point(part);
    } else if (part.name() == "from") {
      std::tie(pick.from, has_area) = std::pair(read_point(part), true);
    } else if (part.name() == "within") {
      pick.within = part.number(0.2, 1.2, "metres");
    } else {
      part.fail("is not a part of `pick`", "Choose from from, within, brick, timber, pipe");
    }
  }
  if (!has_area || pick.spots.empty()) entry.fail("needs an area and spots", kExample);
  for (const auto& [kind, spot] : pick.spots) {
    if (const double least = pick.within + step::PickAndPlace::kStack + 0.3;
        (spot - pick.from).norm() < least)
      entry.fail(fmt::format("would take up again what it lays at the spot for {}", name_of(kind)),
                 fmt::format("Put that {:.1f} m or more from the area's middle", least));
  }
  return pick;
}

EscortOptions read_escort(const std::filesystem::path& file, const Entry& entry) {
  EscortOptions escort;
  if (entry.value().IsScalar())
    entry.fail("is " + excerpt(entry.text()),
               "Write `drone:` alone, or with its settings below it");
  for (const Entry& part :
       entry.value().IsNull() ? std::vector<Entry>() : entries_of(file, entry.value())) {
    if (part.name() == "offset") {
      const std::vector<YAML::Node> axes = part.items("[ahead, left, height]");
      if (axes.size() != 3)
        part.fail("does not have three numbers",
                  "Write [ahead, left, height], with decimal points");
      escort.offset = Vec3{part.with(axes[0]).number(-2, 2, "metres"),
                           part.with(axes[1]).number(-2, 2, "metres"),
                           part.with(axes[2]).number(1.2, 3, "a height in metres")};
    } else if (part.name() == "tag") {
      escort.tag.id = static_cast<int>(part.whole(0, kTagCount - 1));
    } else if (part.name() == "tag_size") {
      escort.tag.size = part.number(0.1, 1, "metres");
    } else if (part.name() == "tag_height") {
      escort.tag.height = part.number(0.05, 0.8, "metres");
    } else {
      part.fail("is not a setting of the drone", "Choose from offset, tag, tag_size, tag_height");
    }
  }
  if (escort.offset.head<2>().norm() > (escort.offset.z() - escort.tag.height) / 2)
    entry.fail("would be too far aside to see the robot's tag below it",
               "Keep the offset within half of its height over the tag");
  return escort;
}

std::vector<std::string> read_team(const Entry& entry) {
  std::vector<std::string> names;
  for (const YAML::Node& item : entry.items("[first, second]")) {
    if (std::ranges::count(names, entry.with(item).text()) > 0)
      entry.fail("has a name twice", "Give each robot its own");
    names.push_back(entry.with(item).text());
  }
  if (names.size() < 2 || names.size() > Mission::kLargestTeam)
    entry.fail("does not have 2 to 8 robots", "Write it as [first, second]");
  return names;
}

Step read_step(const std::filesystem::path& file, const YAML::Node& node) {
  const std::vector<Entry> entries =
      node.IsScalar() ? std::vector{Entry(file, node, {})} : entries_of(file, node);
  if (entries.empty()) Entry(file, node, {}).fail("is an empty step", "Leave it out");
  if (entries.size() > 1)
    entries[1].fail("shares a step with another", "Start each step with a dash");
  const Entry& entry = entries[0];
  const bool is_bare = entry.value().IsNull();
  if (entry.name() == "visit") return read_visit(entry);
  if (entry.name() == "sweep") return {read_sweep(entry), entry.line()};
  if (entry.name() == "pick") return {read_pick(file, entry), entry.line()};
  if (entry.name() == "find_yourself")
    return {is_bare ? step::FindYourself() : step::FindYourself{entry.number(1, 1e4, "metres")},
            entry.line()};
  if (entry.name() == "read")
    return {is_bare ? step::Read() : step::Read{entry.number(0, 3600, "seconds")}, entry.line()};
  if (entry.name() != "cover")
    entry.fail("is not a step", "Choose from find_yourself, visit, read, cover, sweep, pick");
  if (!is_bare) entry.fail("takes no value", "Write `- cover`, which covers the robot's storey");
  return {step::CoverFloor(), entry.line()};
}

void read_setting(const Entry& entry, Mission& mission) {
  const std::string& name = entry.name();
  if (name == "format") {
    entry.check_format(1);
  } else if (name == "plan") {
    mission.plan = mission.file.parent_path() / entry.text();
  } else if (name == "storey") {
    mission.storey = entry.text();
  } else if (name == "radius") {
    mission.body.radius = entry.number(0.05, 1, "metres");
  } else if (name == "speed") {
    mission.body.speed = entry.number(0.05, 1.2, "metres a second");
  } else if (name == "method") {
    mission.method = static_cast<Method>(entry.choice({"joint", "landmarks", "particles"}));
  } else if (name == "explore") {
    mission.exploration = static_cast<Exploration>(entry.choice({"rivals", "walls"}));
  } else if (name == "planner") {
    mission.planner = static_cast<RoutePlanner>(entry.choice({"a_star", "rrt_star"}));
  } else if (name == "drone") {
    mission.escort = read_escort(mission.file, entry);
  } else if (name == "team") {
    mission.team = read_team(entry);
  } else if (name == "arm") {
    mission.arm = mission.file.parent_path() / entry.text();
  } else if (name == "when_lost") {
    mission.explores_when_lost = entry.choice({"stop", "explore"}) == 1;
  } else if (name == "read_every") {
    mission.read_every = entry.number(0.1, 1000, "metres");
  } else if (name == "survey") {
    mission.survey = entry.flag();
  } else if (name == "sensors") {
    for (const YAML::Node& item : entry.items("[/co2, /temperature]"))
      mission.sensors.push_back(entry.with(item).text());
  } else if (name == "locations") {
    for (const YAML::Node& item :
         entry.value().IsSequence() ? entry.items("[RM*, DOCK-?]") : std::vector{entry.value()})
      mission.locations.push_back(entry.with(item).text());
  } else if (name == "expect") {
    mission.expect = mission.file.parent_path() / entry.text();
  } else if (name == "steps") {
    for (const YAML::Node& item : entry.items("lines such as `- find_yourself`"))
      mission.steps.push_back(read_step(mission.file, item));
  } else {
    entry.fail(
        "is not a setting",
        "Choose from format, plan, storey, radius, speed, method, explore, planner, when_lost, "
        "read_every, sensors, survey, locations, expect, drone, team, arm, steps");
  }
}

void check_crew(const Mission& mission) {
  const bool picks = !mission.picks().empty();
  const std::array kinds{mission.sweeps(), picks, mission.escort.has_value(),
                         !mission.team.empty()};
  if (std::ranges::count(kinds, true) > 1)
    throw InputError(mission.file, "",
                     "a mission has only one of `sweep`, `pick`, `drone` and `team`",
                     "Give each a mission of its own");
  if (!picks && !mission.arm.empty())
    throw InputError(mission.file, "`arm`", "no step uses it", "Add a step `pick`");
  if (!mission.team.empty() && mission.method != Method::kJoint)
    throw InputError(mission.file, "`method`", "only `joint` can pool a team's evidence",
                     "Leave that line out");
}

}  // namespace

Mission read_mission(const std::filesystem::path& file) {
  Mission mission{.file = file};
  for (const Entry& entry : read_settings(file)) read_setting(entry, mission);
  if (mission.steps.empty())
    throw InputError(file, "", "the mission has no steps",
                     "Add `steps:`, and below it lines such as `- find_yourself`");
  if (!mission.sweeps() && (!mission.locations.empty() || !mission.expect.empty()))
    throw InputError(file, "", "`locations` and `expect` are for barcodes, and no step reads any",
                     "Add the step `- sweep`");
  check_crew(mission);
  return mission;
}

}  // namespace onplan
