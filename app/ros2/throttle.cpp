#include "ros2/throttle.h"

#include "ros2/conversions.h"

namespace onplan::ros2 {

using std::chrono::steady_clock;

Throttle::Throttle(const Node& node, bool is_stamped)
    : is_stamped_(is_stamped),
      writer_(node.writer("cmd_vel",
                          is_stamped ? geometry_msgs_msg_dds__TwistStamped__desc
                                     : geometry_msgs_msg_dds__Twist__desc,
                          {.is_reliable = true})),
      renewed_(steady_clock::now()),
      watchdog_([this](const std::stop_token& token) {
        constexpr std::chrono::milliseconds kLongestHold(350);
        for (; !token.stop_requested(); std::this_thread::sleep_for(kLongestHold / 7)) {
          const std::scoped_lock lock(mutex_);
          if (steady_clock::now() - renewed_ > kLongestHold) publish({});
        }
      }) {}

Throttle::~Throttle() {
  const std::scoped_lock lock(mutex_);
  publish({});
  dds_wait_for_acks(writer_, DDS_MSECS(500));
}

void Throttle::set(const Velocity& velocity, Nanoseconds stamp, const std::string& frame) {
  const std::scoped_lock lock(mutex_);
  renewed_ = steady_clock::now();
  stamp_ = stamp;
  frame_ = frame;
  publish(velocity);
}

void Throttle::publish(const Velocity& velocity) const {
  const Nanoseconds since = std::chrono::nanoseconds(steady_clock::now() - renewed_).count();
  const geometry_msgs_msg_dds__TwistStamped_ message{
      header_of(stamp_ + since, frame_.c_str()), {{velocity.forward, 0, 0}, {0, 0, velocity.turn}}};
  is_stamped_ ? dds_write(writer_, &message) : dds_write(writer_, &message.twist);
}

}  // namespace onplan::ros2
