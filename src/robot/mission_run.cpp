#include "robot/mission_run.h"

#include <fmt/core.h>

#include "robot/covering.h"
#include "robot/picking.h"
#include "robot/sweeping.h"
#include "robot/team.h"

namespace onplan {
namespace {

class Runner {
 public:
  Runner(const Mission& mission, const Plan& plan, const Chart& chart, Robot& robot,
         std::uint64_t seed, const MissionWatch& watch, std::span<Robot* const> teammates)
      : mission_(mission),
        robot_(robot),
        log_{{Journal(plan)}, std::vector<StepResult>(mission.steps.size())},
        driver_(
            mission, plan, chart, robot, seed, [this, &watch] { return watch(*step_); }, log_),
        team_(driver_, mission.pools_evidence, log_) {
    log_.teammates.resize(teammates.size(), {Journal(plan)});
    for (size_t i = 0; i < teammates.size(); ++i)
      team_.add(std::make_unique<Driver>(
          mission, plan, chart, *teammates[i], seed + i + 1,
          [&watch, this] { return watch(*step_); }, log_.teammates[i]));
    if (!teammates.empty()) driver_.take_along(team_);
    if (robot.arm() != nullptr)
      picking_ = std::make_unique<Picking>(Picking{{driver_, *robot.arm(), seed}});
    if (mission.escort && robot.air_link() != nullptr) {
      wingman_ =
          std::make_unique<Wingman>(driver_, *robot.air_link(), *mission.escort, log_.flight);
      driver_.take_along(*wingman_);
    }
  }

  MissionLog run() && {
    bool goes_on = true;
    for (size_t i = 0; i < mission_.steps.size() && goes_on; ++i) {
      step_ = &mission_.steps[i];
      StepResult result{StepResult::Outcome::kFailed, "", now().time, 0, now().travelled};
      try {
        if (log_.scans.empty()) get_ready();
        result.start = now().time;
        result.remark = std::visit([&](const auto& task) { return carry_out(task); }, step_->task);
        result.outcome = StepResult::Outcome::kDone;
      } catch (const StepFailure& failure) {
        result.remark = failure.what();
      } catch (const MissionFailure& failure) {
        result.remark = failure.what();
        goes_on = false;
        if (picking_) picking_->hand.halt();
      }
      robot_.drive({});
      result.end = now().time;
      result.metres = now().travelled - result.metres;
      log_.steps[i] = std::move(result);
    }
    bring_drone_down();
    log_.sweeps.tracks = labels_.finish();
    return std::move(log_);
  }

 private:
  const Journal::Moment& now() const { return driver_.now(); }

  void get_ready() {
    driver_.tick({});
    if (picking_) picking_->hand.fold();
  }

  void bring_drone_down() {
    try {
      if (wingman_) wingman_->call_down();
    } catch (const MissionFailure& /*failure*/) {
      robot_.drive({});  // The beacons stop, and the drone lands by itself.
    }
  }

  std::string carry_out(const step::FindYourself& task) {
    team_.find_all(task.within);
    return "located on " + driver_.storey().name;
  }

  std::string carry_out(const step::VisitPoint& task) {
    constexpr double kNearEnough = 1;  // Metres, where something stands on the point itself.
    driver_.visit({task.point.array() - kNearEnough, task.point.array() + kNearEnough},
                  [&](const Vec2& point, double /*room*/) {
                    return is_walled_off(task.point, point, driver_.storey())
                               ? 0
                               : kNearEnough - (point - task.point).norm();
                  });
    return fmt::format("stopped {:.2f} m from it", (driver_.position() - task.point).norm());
  }

  std::string carry_out(const step::VisitRoom& task) {
    driver_.be_located();
    const std::vector<const Room*> rooms = rooms_named(task.name, driver_.storey());
    if (rooms.empty()) throw StepFailure("that room is not on " + driver_.storey().name);
    const Region& outline = rooms[0]->outline;
    const Box2 box = bounds_of(outline);
    driver_.visit(box, [&](const Vec2& point, double room) {
      return contains(outline, point)
                 ? std::min(room, 0.6) / (1 + 0.2 * (point - box.center()).norm())
                 : 0;
    });
    return "";
  }

  std::string carry_out(const step::Read& task) {
    driver_.stand(task.seconds);
    driver_.be_located();
    const size_t before = log_.readings.size();
    const size_t values = driver_.take_readings();
    if (values == 0 || values < log_.readings.size() - before)
      throw StepFailure(values == 0 ? "no sensor gave a value" : "some sensors gave no value");
    return fmt::format("{} {}", values, values == 1 ? "value" : "values");
  }

  std::string carry_out(const step::CoverFloor& /*task*/) {
    return cover_floor(driver_, wingman_.get());
  }

  std::string carry_out(const step::SweepRacks& task) {
    if (robot_.drone() == nullptr) throw StepFailure("this robot cannot fly");
    return sweep_racks(task, driver_, *robot_.drone(), labels_, log_.sweeps);
  }

  std::string carry_out(const step::PickAndPlace& task) {
    if (!picking_) throw StepFailure("this robot has no arm");
    return pick_and_place(task, driver_, *picking_, log_.handlings);
  }

  const Mission& mission_;
  Robot& robot_;
  MissionLog log_;
  const Step* step_ = nullptr;
  Driver driver_;
  Team team_;
  std::unique_ptr<Wingman> wingman_;
  std::unique_ptr<Picking> picking_;
  barcode::LabelTracker labels_{{.key_frames = false}};
};

}  // namespace

MissionLog run_mission(const Mission& mission, const Plan& plan, const Chart& chart, Robot& robot,
                       std::uint64_t seed, const MissionWatch& watch,
                       std::span<Robot* const> teammates) {
  return Runner(mission, plan, chart, robot, seed, watch, teammates).run();
}

}  // namespace onplan
