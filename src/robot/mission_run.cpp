#include "robot/mission_run.h"

#include <fmt/core.h>

#include <utility>

#include "plan/navigation_map.h"
#include "robot/coverage.h"
#include "robot/drone.h"
#include "robot/navigator.h"
#include "robot/sweep.h"

namespace onplan {
namespace {

struct StepFailure : std::runtime_error {
  using runtime_error::runtime_error;
};
struct MissionFailure : std::runtime_error {
  using runtime_error::runtime_error;
};

// The best of the cells in a box that have room for the robot.
std::optional<Vec2> best_spot(const Clearance& clearance, const Box2& box, double radius,
                              const std::function<double(const Vec2&, double room)>& worth) {
  const Cell low = clearance.frame.cell_at(box.min());
  const Cell high = clearance.frame.cell_at(box.max());
  std::optional<Vec2> best;
  double most = 0;
  for (int y = low.y(); y <= high.y(); ++y) {
    for (int x = low.x(); x <= high.x(); ++x) {
      const double room = clearance.grid.value_or({x, y}, 0);
      const Vec2 point = clearance.frame.centre({x, y});
      if (const double value = room < radius ? 0 : worth(point, room); value > most)
        std::tie(best, most) = std::pair(point, value);
    }
  }
  return best;
}

class Runner {
 public:
  Runner(const Mission& mission, const Plan& plan, const Chart& chart, Robot& robot,
         std::uint64_t seed, const MissionWatch& watch)
      : mission_(mission),
        plan_(plan),
        chart_(chart),
        robot_(robot),
        watch_(watch),
        estimator_(make_estimator(mission.method, chart, seed)),
        log_{Journal(plan), std::vector<StepResult>(mission.steps.size())} {}

  MissionLog run() && {
    bool goes_on = true;
    for (size_t i = 0; i < mission_.steps.size() && goes_on; ++i) {
      step_ = &mission_.steps[i];
      StepResult result{StepResult::Outcome::kFailed, "", now().time, 0, now().travelled};
      try {
        if (!look_) tick({});
        result.start = now().time;
        result.remark = std::visit([&](const auto& task) { return carry_out(task); }, step_->task);
        result.outcome = StepResult::Outcome::kDone;
      } catch (const StepFailure& failure) {
        result.remark = failure.what();
      } catch (const MissionFailure& failure) {
        result.remark = failure.what();
        goes_on = false;
      }
      robot_.drive({});
      result.end = now().time;
      result.metres = now().travelled - result.metres;
      log_.steps[i] = std::move(result);
    }
    log_.sweeps.tracks = labels_.finish();
    return std::move(log_);
  }

 private:
  struct OnStorey {
    size_t index = 0;
    Navigator navigator;
    Coverage coverage;
  };

  const Journal::Moment& now() const { return log_.journal.last(); }
  const Vec2& position() const { return now().belief.rivals[0].pose.translation(); }

  Sensing fresh_sensing() {
    constexpr int kMostStaleWaits = 20;
    for (int waits = 0; waits < kMostStaleWaits; ++waits) {
      if (!watch_(*step_)) throw MissionFailure("it was interrupted");
      if (std::optional<Sensing> sensing = robot_.sense()) return std::move(*sensing);
      robot_.drive({});
    }
    throw MissionFailure("scans or odometry stopped coming");
  }

  // Drives until the next scan, and takes that in.
  void tick(const Velocity& velocity) {
    robot_.drive(velocity);
    Sensing sensing = fresh_sensing();
    if (sensing.hint) estimator_->hint(*sensing.hint);
    const Belief& belief = estimator_->update(sensing.scan, sensing.glimpses);
    robot_.announce(belief);
    look_ = std::make_unique<Look>(sensing.scan);
    if (belief.is_located()) {
      observe(belief.rivals[0]);
      if (!sensing.ground.empty()) storey_->navigator.observe(sensing.ground);
    } else if (storey_) {
      storey_->navigator.forget();
    }
    log_.journal.add(sensing.scan, belief, storey_ ? storey_->navigator.route() : Polyline());
    log_.base_from_laser = sensing.base_from_laser;
    log_.scans.push_back(std::move(sensing.ranges));
    log_.odometry.push_back(sensing.scan.odometry.value_or(Rigid2()));
    if (belief.is_located() && mission_.read_every && now().travelled >= next_reading_) {
      next_reading_ = now().travelled + *mission_.read_every;
      take_readings();
    }
  }

  void observe(const Rival& answer) {
    if (!storey_ || storey_->index != answer.storey) {
      const Storey& storey = plan_.storeys[answer.storey];
      const Box2 sheet = sheet_for(storey, plan_, kNavigationCell);
      storey_ = std::make_unique<OnStorey>(OnStorey{
          answer.storey, Navigator(navigation_map(storey, sheet, kNavigationCell), mission_.body),
          Coverage(sheet)});
    }
    storey_->navigator.observe(*look_, answer.pose);
    storey_->coverage.add(*look_, answer.pose);
  }

  void stand(
      double seconds, const std::function<bool()>& until = [] { return false; }) {
    for (const Nanoseconds start = now().time;
         to_seconds(now().time - start) < seconds && !until();)
      tick({});
  }

  void explore(double metres) {
    const std::unique_ptr<Explorer> explorer =
        make_explorer(mission_.exploration, chart_, mission_.body);
    const double seconds = 60 + 3 * metres / mission_.body.speed;
    for (const Journal::Moment start = now(); !now().belief.is_located();) {
      const double driven = now().travelled - start.travelled;
      if (driven > metres || to_seconds(now().time - start.time) > seconds)
        throw MissionFailure(fmt::format("it was not located after {:.0f} m", driven));
      tick(explorer->steer(*look_, now().belief));
    }
  }

  void be_located() {
    constexpr double kPatience = 15;  // Seconds.
    stand(kPatience, [&] { return now().belief.is_located(); });
    if (now().belief.is_located()) return;
    if (!mission_.explores_when_lost)
      throw MissionFailure(
          storey_ ? "it lost its pose, and stopped; `when_lost: explore` lets it search"
                  : "it is not located; begin with `find_yourself`");
    explore(step::FindYourself().within);
  }

  size_t take_readings() {
    const Belief& belief = now().belief;
    const double sigma = std::sqrt(belief.covariance.topLeftCorner<2, 2>().trace());
    size_t values = 0;
    for (Measurement& each : robot_.measure()) {
      values += each.value.has_value();
      log_.readings.push_back({now().time, belief.rivals[0], sigma, std::move(each)});
    }
    return values;
  }

  // Plans anew whenever the route is blocked, or `is_stale` says so. Returns once the planner has
  // no route, or only one that ends where the robot is.
  bool navigate(const Navigator::Planner& planner, const std::function<bool()>& is_stale) {
    constexpr double kArrived = 0.15;     // Metres.
    constexpr double kLongestStall = 40;  // Seconds in which it must come a metre.
    constexpr int kMostWaits = 3;         // For someone to step aside.
    Vec2 anchor(INFINITY, INFINITY);
    Nanoseconds anchored = 0;
    bool has_forgotten = false;
    for (int waits = 0;;) {
      be_located();
      if ((position() - anchor).norm() > 1)
        std::tie(anchor, anchored, waits) = std::tuple(position(), now().time, 0);
      if (to_seconds(now().time - anchored) > kLongestStall)
        throw StepFailure("the robot is stuck");
      if (!storey_->navigator.plan(planner)) {
        if (++waits > kMostWaits && std::exchange(has_forgotten, true)) return false;
        waits > kMostWaits ? storey_->navigator.forget_distant_obstacles() : stand(2.5);
        continue;
      }
      if (length_of(storey_->navigator.route()) < kArrived) return true;
      do {
        const std::optional<Velocity> velocity = storey_->navigator.steer();
        tick(velocity.value_or(Velocity()));
        if (!velocity) break;
      } while (now().belief.is_located() && !is_stale());
    }
  }

  void visit(const Box2& box, const std::function<double(const Vec2&, double room)>& worth) {
    const auto planner = [&](const Clearance& clearance, const Vec2& from, double radius) {
      const std::optional<Vec2> goal = best_spot(clearance, box, radius, worth);
      return goal ? find_route(clearance, from, *goal, radius) : std::nullopt;
    };
    if (!navigate(planner, [] { return false; }))
      throw StepFailure("no way there is wide enough and open");
  }

  std::string carry_out(const step::FindYourself& task) {
    explore(task.within);
    return "located on " + plan_.storeys[storey_->index].name;
  }

  std::string carry_out(const step::VisitPoint& task) {
    constexpr double kNearEnough = 1;  // Metres, where something stands on the point itself.
    visit({task.point.array() - kNearEnough, task.point.array() + kNearEnough},
          [&](const Vec2& point, double /*room*/) {
            const Storey& storey = plan_.storeys[storey_->index];
            const auto is_wall = [&](const Vec2& between) {
              return storey.ground.value_or(between, {}) == Ground::kWall;
            };
            const bool is_cut_off =
                !is_wall(task.point) &&
                std::ranges::any_of(Segment{point, task.point}.samples(0.02), is_wall);
            return is_cut_off ? 0 : kNearEnough - (point - task.point).norm();
          });
    return fmt::format("stopped {:.2f} m from it", (position() - task.point).norm());
  }

  std::string carry_out(const step::VisitRoom& task) {
    be_located();
    const Storey& storey = plan_.storeys[storey_->index];
    const std::vector<const Room*> rooms = rooms_named(task.name, storey);
    if (rooms.empty()) throw StepFailure("that room is not on " + storey.name);
    const Region& outline = rooms[0]->outline;
    const Box2 box = bounds_of(outline);
    visit(box, [&](const Vec2& point, double room) {
      return contains(outline, point)
                 ? std::min(room, 0.6) / (1 + 0.2 * (point - box.center()).norm())
                 : 0;
    });
    return "";
  }

  std::string carry_out(const step::Read& task) {
    stand(task.seconds);
    be_located();
    const size_t before = log_.readings.size();
    const size_t values = take_readings();
    if (values == 0 || values < log_.readings.size() - before)
      throw StepFailure(values == 0 ? "no sensor gave a value" : "some sensors gave no value");
    return fmt::format("{} {}", values, values == 1 ? "value" : "values");
  }

  std::string carry_out(const step::CoverFloor& /*task*/) {
    const auto planner = [&](const Clearance& clearance, const Vec2& from, double radius) {
      return route_to_nearest(clearance, from, radius, [&](const Cell& cell) {
        const Vec2 point = clearance.frame.centre(cell);
        return clearance.grid[cell] > radius + 0.2 && (point - from).norm() > 0.5 &&
               !storey_->coverage.has_seen(point);
      });
    };
    // A goal at the edge of what was seen is seen at once, and a new one each scan would make it
    // dither.
    navigate(planner, [&] {
      const Polyline& route = storey_->navigator.route();
      return storey_->coverage.has_seen(route.back()) && (position() - route.front()).norm() > 1.5;
    });
    const double share = storey_->navigator.share_of_floor(
        [&](const Vec2& point) { return storey_->coverage.has_seen(point); });
    std::string remark = fmt::format(
        "it saw {:.0f}% of the floor from close by, and can reach no more", 100 * share);
    if (share < 0.5) throw StepFailure(remark);
    return remark;
  }

  void photograph(Drone& drone) {
    constexpr double kInterval = 0.35;  // Seconds. Every label is then in several pictures.
    Trajectory& path = log_.sweeps.storeys.back().path;
    if (!now().belief.is_located() ||
        (!path.empty() && to_seconds(now().time - path.back().time) < kInterval))
      return;
    auto [image, base_from_camera] = drone.photograph();
    path.push_back(
        {now().time, Eigen::Translation3d(0, 0, plan_.storeys[storey_->index].elevation) *
                         to_rigid3(now().belief.rivals[0].pose) * base_from_camera});
    labels_.add({now().time, std::move(image)});
  }

  bool fly(const Lane& lane, Drone& drone) {
    constexpr double kLongestClimb = 60;  // Seconds.
    const auto towards = [](const Vec2& goal) {
      return [goal](const Clearance& clearance, const Vec2& from, double radius) {
        const Polyline straight{from, goal};
        return clearance_along(clearance, straight) > radius
                   ? straight
                   : find_route(clearance, from, goal, radius);
      };
    };
    const auto aim = [&] {
      if (now().belief.is_located())
        drone.aim(lane.height, lane.facing - now().belief.rivals[0].pose.angle());
    };
    if (!navigate(towards(lane.way.from), [] { return false; })) return false;
    aim();
    stand(kLongestClimb, [&] { return std::abs(drone.height() - lane.height) < 0.03; });
    return navigate(towards(lane.way.to), [&] {
      aim();
      photograph(drone);
      return false;
    });
  }

  std::string carry_out(const step::SweepRacks& task) {
    Drone* const drone = robot_.drone();
    if (drone == nullptr) throw StepFailure("this robot cannot fly");
    be_located();
    const Storey& storey = plan_.storeys[storey_->index];
    const std::vector<Lane> lanes =
        plan_lanes(rack_fronts(task, storey, mission_.body.radius), drone->camera(), position());
    if (lanes.empty()) throw StepFailure("that rack is not on " + storey.name);
    log_.sweeps.camera = drone->camera();
    log_.sweeps.storeys.push_back({&storey});
    const auto flown =
        std::ranges::count_if(lanes, [&](const Lane& lane) { return fly(lane, *drone); });
    if (flown < std::ssize(lanes))
      throw StepFailure(
          fmt::format("only {} of {} lanes could be flown to their end", flown, lanes.size()));
    return fmt::format("{} lanes, {} pictures", flown, log_.sweeps.storeys.back().path.size());
  }

  const Mission& mission_;
  const Plan& plan_;
  const Chart& chart_;
  Robot& robot_;
  const MissionWatch& watch_;
  std::unique_ptr<Estimator> estimator_;
  MissionLog log_;
  const Step* step_ = nullptr;
  std::unique_ptr<Look> look_;
  std::unique_ptr<OnStorey> storey_;  // Of the last pose.
  double next_reading_ = 0;
  barcode::LabelTracker labels_{{.key_frames = false}};
};

}  // namespace

MissionLog run_mission(const Mission& mission, const Plan& plan, const Chart& chart, Robot& robot,
                       std::uint64_t seed, const MissionWatch& watch) {
  return Runner(mission, plan, chart, robot, seed, watch).run();
}

}  // namespace onplan
