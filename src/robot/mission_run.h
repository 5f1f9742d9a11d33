// Carries out a mission, and keeps all that its results are made of.
#pragma once

#include "inspect/label_places.h"
#include "robot/journal.h"
#include "robot/mission.h"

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

/// What a drone's camera saw on its sweeps.
struct SweepLog {
  Camera camera;
  std::vector<barcode::LabelTrack> tracks;
  std::vector<FilmedStorey> storeys;
};

struct MissionLog {
  Journal journal;
  std::vector<StepResult> steps;  ///< One for each of the mission's.
  std::vector<GeoReading> readings;
  Rigid3 base_from_laser = Rigid3::Identity();
  std::vector<RangeScan> scans;
  std::vector<Rigid2> odometry;  ///< At each of those.
  SweepLog sweeps;

  bool is_done() const {
    return std::ranges::count(steps, StepResult::Outcome::kDone, &StepResult::outcome) ==
           std::ssize(steps);
  }
};

/// Told the current step before each scan. Returns whether to go on.
using MissionWatch = std::function<bool(const Step& step)>;

/// The robot stands while it is not located, unless it is finding itself. A place that cannot be
/// reached fails its own step only. Stale data, and a pose that stays lost, end the mission.
MissionLog run_mission(const Mission& mission, const Plan& plan, const Chart& chart, Robot& robot,
                       std::uint64_t seed, const MissionWatch& watch);

}  // namespace onplan
