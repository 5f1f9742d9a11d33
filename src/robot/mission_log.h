// All that is kept of a mission.
#pragma once

#include "inspect/label_places.h"
#include "robot/journal.h"

namespace onplan {

struct StepResult {
  enum class Outcome { kDone, kFailed, kNotRun };

  Outcome outcome = Outcome::kNotRun;
  std::string remark;
  Nanoseconds start = 0;
  Nanoseconds end = 0;
  double metres = 0;
};

struct GeoReading {
  Nanoseconds time = 0;
  Rival place;
  double sigma = 0;  ///< Metres, of the position.
  Measurement measurement;
};

struct RobotLog {
  Journal journal;
  std::vector<GeoReading> readings;
  Rigid3 base_from_laser = Rigid3::Identity();
  std::vector<RangeScan> scans;
  std::vector<Rigid2> odometry;  ///< At each of those.
};

/// What a drone's camera saw on its sweeps.
struct SweepLog {
  Camera camera;
  std::vector<barcode::LabelTrack> tracks;
  std::vector<FilmedStorey> storeys;
};

/// Of a drone that escorts the robot.
struct FlightLog {
  struct LevelScan {
    RangeScan ranges;
    Rigid2 odometry;
    Rigid2 base_from_drone;
    bool is_on_errand = false;
  };

  std::vector<std::pair<Nanoseconds, FlightState>> changes;
  std::vector<LevelScan> scans;
  Trajectory path;  ///< On the plan.
};

/// One thing that the arm set out to move.
struct Handling {
  Thing thing;  ///< On the plan, as it lay.
  int grasps = 0;
  std::optional<Vec2> put_at;
  std::string remark;  ///< Why it was not put down where it belongs.
};

struct MissionLog : RobotLog {
  std::vector<StepResult> steps;  ///< One for each of the mission's.
  SweepLog sweeps;
  FlightLog flight;
  std::vector<Handling> handlings;
  std::vector<RobotLog> teammates;
  std::optional<Nanoseconds> first_meeting;

  bool is_done() const {
    return std::ranges::count(steps, StepResult::Outcome::kDone, &StepResult::outcome) ==
           std::ssize(steps);
  }
};

}  // namespace onplan
