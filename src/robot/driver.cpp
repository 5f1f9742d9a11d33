#include "robot/driver.h"

#include <fmt/core.h>

#include <utility>

#include "plan/navigation_map.h"

namespace onplan {
namespace {

// The best of the cells in a box that have room for the robot.
std::optional<Vec2> best_spot(const Clearance& clearance, const Box2& box, double radius,
                              const Driver::Worth& worth) {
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

}  // namespace

Driver::Driver(const Mission& mission, const Plan& plan, const Chart& chart, Robot& robot,
               std::uint64_t seed, std::function<bool()> goes_on, RobotLog& log)
    : mission_(mission),
      plan_(plan),
      chart_(chart),
      robot_(robot),
      seed_(seed),
      goes_on_(std::move(goes_on)),
      log_(log),
      estimator_(make_estimator(mission.method, chart, seed)) {}

Sensing Driver::fresh_sensing() {
  constexpr int kMostStaleWaits = 20;
  for (int waits = 0; waits < kMostStaleWaits; ++waits) {
    if (!goes_on_()) throw MissionFailure("it was interrupted");
    if (std::optional<Sensing> sensing = robot_.sense()) return std::move(*sensing);
    robot_.drive({});
  }
  throw MissionFailure("scans or odometry stopped coming");
}

void Driver::step(Velocity velocity) {
  for (Companion* companion : companions_)
    velocity = look_ ? companion->permit(velocity) : velocity;
  robot_.drive(velocity);
  const Sensing sensing = fresh_sensing();
  if (sensing.hint) estimator_->hint(*sensing.hint);
  const Belief& belief = estimator_->update(sensing.scan, sensing.glimpses);
  robot_.announce(belief);
  look_ = std::make_unique<Look>(sensing.scan);
  if (belief.is_located()) {
    explorer_.reset();
    observe(belief.rivals[0]);
  } else if (on_storey_) {
    navigator().forget();
  }
  const bool was_located = !log_.scans.empty() && now().belief.is_located();
  log_.journal.add(sensing.scan, belief, on_storey_ ? navigator().route() : Polyline(), crew_);
  log_.base_from_laser = sensing.base_from_laser;
  log_.scans.push_back(sensing.ranges);
  log_.odometry.push_back(sensing.scan.odometry.value_or(Rigid2()));
  watch_ground(sensing, belief.is_located() != was_located);
  if (belief.is_located() && mission_.read_every && now().travelled >= next_reading_) {
    next_reading_ = now().travelled + *mission_.read_every;
    take_readings();
  }
  for (Companion* companion : companions_) companion->keep_up(sensing);
}

void Driver::tick(const Velocity& velocity) {
  const Nanoseconds before = now().time;
  step(velocity);
  if (log_.scans.size() > 1) clock_ += to_seconds(now().time - before);
  while (std::ranges::any_of(companions_, &Companion::holds_robot)) step({});
}

void Driver::observe(const Rival& answer) {
  if (!on_storey_ || on_storey_->index != answer.storey) {
    const Storey& storey = plan_.storeys[answer.storey];
    const Box2 sheet = sheet_for(storey, plan_, kNavigationCell);
    on_storey_ = std::make_unique<OnStorey>(
        OnStorey{answer.storey,
                 Navigator(navigation_map(storey, sheet, kNavigationCell), mission_.body,
                           mission_.planner, seed_),
                 Coverage(sheet)});
  }
  on_storey_->pose = answer.pose;
  navigator().observe(*look_, answer.pose);
  coverage().add(*look_, answer.pose);
}

// What lies beside the robot is out of view, so the last views are carried into a new frame.
void Driver::watch_ground(const Sensing& sensing, bool has_new_frame) {
  constexpr size_t kMostViews = 60;
  const size_t fresh = sensing.ground.empty() ? 0 : 1;
  if (fresh > 0) ground_views_.push_back({sensing.ground, odometry()});
  if (ground_views_.size() > kMostViews) ground_views_.pop_front();
  for (size_t i = has_new_frame ? 0 : ground_views_.size() - fresh; i < ground_views_.size(); ++i) {
    const GroundView& view = ground_views_[i];
    if (now().belief.is_located()) {
      navigator().observe(view.rays, pose() * odometry().inverse() * view.odometry);
    } else {
      explorer().observe(view.rays, view.odometry);
    }
  }
}

Explorer& Driver::explorer() {
  if (!explorer_) explorer_ = make_explorer(mission_.exploration, chart_, mission_.body);
  return *explorer_;
}

void Driver::avoid(std::vector<Vec2> points) {
  if (now().belief.is_located()) return navigator().avoid(std::move(points));
  explorer().avoid(std::move(points));
}

void Driver::stand(double seconds, const std::function<bool()>& until) {
  for (const double start = clock_; clock_ - start < seconds - 1e-6 && !until();) tick({});
}

Velocity Driver::exploring() { return explorer().steer(*look_, now().belief); }

void Driver::part_from(const Vec2& teammate) {
  if (explorer_) explorer_->part_from(odometry() * teammate);
}

void Driver::explore(double metres) {
  const double deadline = clock_ + 60 + 3 * metres / mission_.body.speed;
  for (const double start = now().travelled; !now().belief.is_located(); tick(exploring())) {
    if (const double driven = now().travelled - start; driven > metres || clock_ > deadline)
      throw MissionFailure(fmt::format("it was not located after {:.0f} m", driven));
  }
}

void Driver::be_located() {
  constexpr double kPatience = 15;  // Seconds.
  stand(kPatience, [&] { return now().belief.is_located(); });
  if (now().belief.is_located()) return;
  if (!mission_.explores_when_lost)
    throw MissionFailure(on_storey_
                             ? "it lost its pose, and stopped; `when_lost: explore` lets it search"
                             : "it is not located; begin with `find_yourself`");
  explore(step::FindYourself().within);
}

size_t Driver::take_readings() {
  const Belief& belief = now().belief;
  const double sigma = std::sqrt(belief.covariance.topLeftCorner<2, 2>().trace());
  size_t values = 0;
  for (Measurement& each : robot_.measure()) {
    values += each.value.has_value();
    log_.readings.push_back({now().time, belief.rivals[0], sigma, std::move(each)});
  }
  return values;
}

bool Driver::navigate(const Navigator::Planner& planner, const std::function<bool()>& is_stale) {
  constexpr double kArrived = 0.15;     // Metres.
  constexpr double kLongestStall = 40;  // Seconds in which it must come a metre.
  constexpr int kMostWaits = 3;         // For someone to step aside.
  Vec2 anchor(INFINITY, INFINITY);
  double anchored = 0;
  bool has_forgotten = false;
  for (int waits = 0;;) {
    be_located();
    if ((position() - anchor).norm() > 1)
      std::tie(anchor, anchored, waits) = std::tuple(position(), clock_, 0);
    if (clock_ - anchored > kLongestStall) throw StepFailure("the robot is stuck");
    if (!navigator().plan(planner)) {
      if (++waits > kMostWaits && std::exchange(has_forgotten, true)) return false;
      waits > kMostWaits ? navigator().forget_distant_obstacles() : stand(2.5);
      continue;
    }
    if (length_of(navigator().route()) < kArrived) return true;
    do {
      const std::optional<Velocity> velocity = navigator().steer();
      tick(velocity.value_or(Velocity()));
      if (!velocity) break;
    } while (now().belief.is_located() && !is_stale());
  }
}

void Driver::visit(const Box2& box, const Worth& worth) {
  const auto planner = [&](const Clearance& clearance, const Vec2& from, double radius) {
    const std::optional<Vec2> goal = best_spot(clearance, box, radius, worth);
    return goal ? find_route(clearance, from, *goal, radius) : std::nullopt;
  };
  if (!navigate(planner, [] { return false; }))
    throw StepFailure("no way there is wide enough and open");
}

void Driver::face(const Vec2& point) {
  constexpr double kLongestTurn = 15;  // Seconds.
  constexpr double kFacing = radians(2);
  for (const double start = clock_; clock_ - start < kLongestTurn;) {
    be_located();
    const double bearing = angle_of(pose().inverse() * point);
    if (std::abs(bearing) < kFacing) break;
    tick({0, std::clamp(3 * bearing, -body().turn_rate, body().turn_rate)});
  }
  stand(0.5);
}

}  // namespace onplan
