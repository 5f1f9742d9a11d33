// A mission as its file has it. docs/robots.md describes the format.
#pragma once

#include <filesystem>
#include <variant>

#include "robot/explorer.h"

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

}  // namespace step

struct Step {
  std::variant<step::FindYourself, step::VisitPoint, step::VisitRoom, step::Read, step::CoverFloor,
               step::SweepRacks>
      task;
  int line = 0;  ///< Of the file.
};

/// Such as "visit 12.5, 3".
std::string describe(const Step& step);

struct Mission {
  std::filesystem::path file;
  std::filesystem::path plan;  ///< If empty, the bundled clinic.
  std::string storey;          ///< If empty, the robot finds it.
  Body body;
  Method method = Method::kJoint;
  Exploration exploration = Exploration::kRivals;
  bool explores_when_lost = false;
  std::optional<double> read_every;  ///< Metres.
  std::vector<std::string> sensors;  ///< The topics that a real robot's readings come on.
  bool survey = false;
  std::vector<std::string> locations;  ///< Patterns for their labels.
  std::filesystem::path expect;
  std::vector<Step> steps;

  /// Whether it needs a drone.
  bool sweeps() const;
};

Mission read_mission(const std::filesystem::path& file);

/// The rooms that a name or an id stands for.
std::vector<const Room*> rooms_named(const std::string& name, const Storey& storey);

/// Raises an error for a step whose room or point is on none of the chart's storeys.
void check_steps(const Mission& mission, const Chart& chart);

}  // namespace onplan
