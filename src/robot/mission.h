// A mission as its file has it. docs/robots.md describes the format.
#pragma once

#include <filesystem>
#include <variant>

#include "perceive/things.h"
#include "robot/air/aircraft.h"
#include "robot/explorer.h"
#include "robot/rrt_star.h"

namespace onplan {

namespace step {

struct FindYourself {
  double within = 100;  ///< Metres of driving, after which it gives up.
};
struct VisitPoint {
  Vec2 point{0, 0};
};
struct VisitRoom {
  std::string name;
};
struct Read {
  double seconds = 1;  ///< For which the robot stands first, so that the sensors settle.
};
struct CoverFloor {};
/// With neither, all racks of the storey.
struct SweepRacks {
  std::string name;
  std::optional<Segment> front;  ///< For a plan that does not say what is a rack.
};
struct PickAndPlace {
  static constexpr double kStack = 0.7;  ///< Metres round a spot, within which things are laid.

  Vec2 from{0, 0};
  double within = 1;  ///< Metres round that.
  std::map<ThingKind, Vec2> spots;

  /// The area's middle, and then the spots.
  Polyline places() const;
};

}  // namespace step

struct Step {
  std::variant<step::FindYourself, step::VisitPoint, step::VisitRoom, step::Read, step::CoverFloor,
               step::SweepRacks, step::PickAndPlace>
      task;
  int line = 0;  ///< Of the file.
};

/// Such as "visit 12.5, 3".
std::string describe(const Step& step);

struct Mission {
  static constexpr size_t kLargestTeam = 8;

  std::filesystem::path file;
  std::filesystem::path plan;  ///< If empty, the bundled clinic.
  std::string storey;          ///< If empty, the robot finds it.
  Body body;
  Method method = Method::kJoint;
  Exploration exploration = Exploration::kRivals;
  RoutePlanner planner = RoutePlanner::kAStar;
  std::optional<EscortOptions> escort;
  std::vector<std::string> team;  ///< The robots' names, if there are several.
  bool pools_evidence = true;
  std::filesystem::path arm;  ///< If empty, the bundled one.
  bool explores_when_lost = false;
  std::optional<double> read_every;  ///< Metres.
  std::vector<std::string> sensors;  ///< The topics that a real robot's readings come on.
  bool survey = false;
  std::vector<std::string> locations;  ///< Patterns for their labels.
  std::filesystem::path expect;
  std::vector<Step> steps;

  /// Whether it needs a drone.
  bool sweeps() const;
  std::vector<step::PickAndPlace> picks() const;
};

Mission read_mission(const std::filesystem::path& file);

/// The rooms that a name or an id stands for.
std::vector<const Room*> rooms_named(const std::string& name, const Storey& storey);

/// Whether a wall of the plan stands between a point that is in no wall and another.
bool is_walled_off(const Vec2& point, const Vec2& other, const Storey& storey);

/// Raises an error for a step whose room or point is on none of the chart's storeys.
void check_steps(const Mission& mission, const Chart& chart);

}  // namespace onplan
