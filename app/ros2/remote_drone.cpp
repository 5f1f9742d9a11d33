#include "ros2/remote_drone.h"

#include <fmt/core.h>

#include <utility>

#include "core/motion.h"
#include "core/text.h"

namespace onplan::ros2 {

RemoteDrone::RemoteDrone(const BridgeOptions& options, const EscortOptions& escort)
    : node_(options.interface, options.name_space),
      odometry_{node_.reader("drone/odom", nav_msgs_msg_dds__Odometry__desc, {.depth = 50})},
      static_transforms_{
          node_.reader("/tf_static", tf2_msgs_msg_dds__TFMessage__desc, {true, true, 100})},
      below_(node_, "drone/down"),
      ahead_(node_, "drone/depth"),
      velocities_{
          node_.writer("drone/cmd_vel", geometry_msgs_msg_dds__Twist__desc, {.is_reliable = true})},
      take_offs_{
          node_.writer("drone/takeoff", std_msgs_msg_dds__Empty__desc, {.is_reliable = true})},
      landings_{node_.writer("drone/land", std_msgs_msg_dds__Empty__desc, {.is_reliable = true})},
      keeper_(escort, options.radius),
      thread_([this](const std::stop_token& stop) {
        constexpr int kLongestWait = 50;  // Milliseconds.
        for (; !stop.stop_requested(); node_.wait(kLongestWait)) cycle();
      }) {}

RemoteDrone::~RemoteDrone() {
  thread_.request_stop();
  thread_.join();
  if (is_up_) command({.touches_down = true}, 0);
  dds_wait_for_acks(landings_.entity, DDS_SECS(1));
}

void RemoteDrone::tell(const Beacon& beacon) {
  const std::scoped_lock lock(mutex_);
  beacon_ = beacon;
}

std::vector<AirReport> RemoteDrone::hear() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(reports_, {});
}

std::string RemoteDrone::complaint() const {
  const std::scoped_lock lock(mutex_);
  return complaint_;
}

std::optional<Rigid3> RemoteDrone::pose_of_camera(const std::string& frame, Nanoseconds time) {
  constexpr Nanoseconds kFurthestAhead = kSecond / 5;
  const std::optional<Rigid3> mount = mounts_.rigid_transform(body_frame_, frame);
  if (!mount || frame == unmounted_frame_) unmounted_frame_ = mount ? "" : frame;
  if (!mount || track_.size() < 2 || time < track_.front().time ||
      time > track_.back().time + kFurthestAhead)
    return std::nullopt;
  const auto after =
      std::ranges::lower_bound(track_.begin() + 1, track_.end() - 1, time, {}, &TimedPose::time);
  return interpolate(after[-1].pose, after->pose,
                     to_seconds(time - after[-1].time) / to_seconds(after->time - after[-1].time)) *
         *mount;
}

std::optional<AirSensing> RemoteDrone::sense() {
  constexpr size_t kMostKept = 200;
  static_transforms_.take([&](const Transforms& message) {
    for (const TransformMessage& link : links_of(message)) mounts_.add(link, 0, true);
  });
  const Nanoseconds before = track_.empty() ? 0 : track_.back().time;
  odometry_.take([&](const auto& message) {
    const auto pose = rigid_of(message.pose.pose.position, message.pose.pose.orientation);
    if (!pose || (!track_.empty() && time_of(message.header) <= track_.back().time)) return;
    body_frame_ = frame_named(message.child_frame_id);
    track_.push_back({time_of(message.header), *pose});
    if (track_.size() > kMostKept) track_.pop_front();
  });
  if (track_.empty() || track_.back().time == before) return std::nullopt;
  AirSensing sensing{track_.back().time, track_.back().pose};
  if (auto taken = below_.grey()) {
    if (const auto pose = pose_of_camera(taken->frame, taken->time))
      sensing.below = {std::move(taken->picture), taken->camera, *pose, taken->time};
  }
  if (auto taken = ahead_.depths()) {
    if (const auto pose = pose_of_camera(taken->frame, taken->time))
      sensing.ahead = {std::move(taken->picture), taken->camera, *pose};
  }
  return sensing;
}

std::string RemoteDrone::what_is_lacking() const {
  if (track_.empty()) return fmt::format("No odometry comes on {}.", node_.full_name("drone/odom"));
  if (!unmounted_frame_.empty())
    return fmt::format("/tf_static does not say where {} is on {}.", excerpt(unmounted_frame_),
                       excerpt(body_frame_));
  if (!below_.complaint().empty() || !ahead_.complaint().empty())
    return below_.complaint().empty() ? ahead_.complaint() : below_.complaint();
  for (const dds_entity_t writer : {velocities_.entity, take_offs_.entity, landings_.entity}) {
    if (dds_get_matched_subscriptions(writer, nullptr, 0) <= 0)
      return "Nothing listens to one of the drone's topics cmd_vel, takeoff and land.";
  }
  return "";
}

void RemoteDrone::command(const AirCommand& wanted, double heading) {
  const Vec2 own = Rigid2(0, 0, -heading).rotate(wanted.velocity.head<2>());
  if (!is_landing_)
    velocities_.write({{own.x(), own.y(), wanted.velocity.z()}, {0, 0, wanted.turn}});
  if (wanted.touches_down && !std::exchange(is_landing_, true)) landings_.write({});
}

// No command may stand for long, and a drone that cannot be steered is best on the ground.
void RemoteDrone::wait_for_odometry() {
  constexpr std::chrono::milliseconds kStale(350);
  constexpr std::chrono::seconds kGone(5);
  const auto silence = std::chrono::steady_clock::now() - sensed_;
  if (silence < kStale || is_landing_) return;
  command({.touches_down = silence > kGone}, 0);
  if (!is_landing_) return;
  const std::scoped_lock lock(mutex_);
  reports_.push_back(
      {.time = track_.back().time, .state = FlightState::kLanded, .trouble = "its odometry"});
}

void RemoteDrone::cycle() {
  constexpr Nanoseconds kClocksAgree = kSecond / 2;
  const std::optional<AirSensing> sensing = sense();
  std::unique_lock lock(mutex_);
  const std::optional<Beacon> beacon = beacon_;
  if (!is_up_ && (sensing || track_.empty())) {
    complaint_ = what_is_lacking();
    if (complaint_.empty() && sensing && beacon &&
        std::abs(sensing->time - beacon->time) > kClocksAgree)
      complaint_ = "The stamps of the drone and of the robot differ by more than half a second.";
    is_up_ = complaint_.empty() && beacon && !beacon->calls_down;
    if (is_up_) take_offs_.write({});
  }
  lock.unlock();
  if (!is_up_ || (is_landing_ && !is_steered_down_)) return;
  if (!sensing) return wait_for_odometry();
  sensed_ = std::chrono::steady_clock::now();
  auto [wanted, report] = keeper_.update(*sensing, beacon);
  command(wanted, to_rigid2(sensing->pose).angle());
  is_steered_down_ = wanted.touches_down;
  lock.lock();
  reports_.push_back(std::move(report));
}

}  // namespace onplan::ros2
