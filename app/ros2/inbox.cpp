#include "ros2/inbox.h"

#include <fmt/core.h>

#include <utility>

#include "core/text.h"

namespace onplan::ros2 {
namespace {

void extend(std::deque<TransformMessage>& track, const TransformMessage& message) {
  constexpr size_t kMostKept = 2000;
  if (!track.empty() && message.stamp < track.back().stamp - kSecond) track.clear();
  if (track.empty() || message.stamp > track.back().stamp) track.push_back(message);
  if (track.size() > kMostKept) track.pop_front();
}

// It interpolates, and goes a little beyond the end at the last speed.
std::optional<Rigid2> odometry_at(const std::deque<TransformMessage>& track, Nanoseconds time) {
  constexpr Nanoseconds kLongestGap = kSecond / 2;
  constexpr Nanoseconds kFurthestAhead = kSecond / 20;
  if (track.size() < 2 || time < track.front().stamp || time > track.back().stamp + kFurthestAhead)
    return std::nullopt;
  const auto after = std::ranges::lower_bound(track.begin() + 1, track.end() - 1, time, {},
                                              &TransformMessage::stamp);
  const Nanoseconds gap = after->stamp - after[-1].stamp;
  if (gap > kLongestGap) return std::nullopt;
  return interpolate(to_rigid2(after[-1].parent_from_child), to_rigid2(after->parent_from_child),
                     std::min(to_seconds(time - after[-1].stamp) / to_seconds(gap), 3.0));
}

}  // namespace

Inbox::Inbox(const Node& node, const BridgeOptions& options)
    : options_(options),
      scan_topic_(node.full_name(options.scan_topic.empty() ? "scan" : options.scan_topic)),
      odometry_topic_(
          node.full_name(options.odometry_topic.empty() ? "odom" : options.odometry_topic)),
      scans_{node.reader(scan_topic_, sensor_msgs_msg_dds__LaserScan__desc, {.depth = 5})},
      odometry_{node.reader(odometry_topic_, nav_msgs_msg_dds__Odometry__desc, {.depth = 200})},
      transforms_{node.reader("/tf", tf2_msgs_msg_dds__TFMessage__desc, {.depth = 500})},
      static_transforms_{
          node.reader("/tf_static", tf2_msgs_msg_dds__TFMessage__desc, {true, true, 100})},
      hints_{node.reader("initialpose", geometry_msgs_msg_dds__PoseWithCovarianceStamped__desc,
                         {.is_reliable = true})},
      complaint_(
          fmt::format("No scans come on {}. If the robot is another machine, name the --interface.",
                      scan_topic_)) {}

void Inbox::take_scan(const sensor_msgs_msg_dds__LaserScan_& message) {
  constexpr size_t kMostWaiting = 10;
  const double span =
      std::abs(static_cast<double>(message.angle_increment)) * message.ranges._length;
  // A simulator was reset, or a bag began anew. A mission would not know where that left it.
  if (time_of(message.header) < last_stamp_ - kSecond && !options_.drives) {
    clock_shift_ += std::exchange(last_stamp_, -1) - time_of(message.header) + kSecond;
    waiting_.clear();
  }
  if (time_of(message.header) <= last_stamp_) {
    complaint_ = fmt::format("The stamps on {} have stopped or gone back.", scan_topic_);
  } else if (!std::isfinite(message.angle_min) || !(span > 0 && span < 3 * kPi)) {
    complaint_ =
        fmt::format("The scans on {} are empty, or their angles are not radians.", scan_topic_);
  } else {
    census_.add(waiting_
                    .emplace_back(LaserMessage{frame_named(message.header.frame_id),
                                               {time_of(message.header),
                                                message.angle_min,
                                                message.angle_increment,
                                                message.time_increment,
                                                message.range_min,
                                                message.range_max,
                                                {message.ranges._buffer,
                                                 message.ranges._buffer + message.ranges._length}}})
                    .scan);
    if (waiting_.size() > kMostWaiting) waiting_.pop_front();
  }
}

void Inbox::take_transforms(const Transforms& message, bool is_static) {
  for (const TransformMessage& link : links_of(message)) {
    if (!is_static && link.parent.find("odom") != std::string::npos) {
      extend(tf_tracks_[link.child], link);
    } else if (link.parent != kMapFrame) {
      mounts_.add(link, 0, true);  // Only the latest is kept.
    }
  }
}

void Inbox::take_hint(const StampedPose& message) {
  const auto& [pose, covariance] = message.pose;
  const std::optional<Rigid3> given = rigid_of(pose.position, pose.orientation);
  if (!given || frame_named(message.header.frame_id) != kMapFrame) return;
  const double sigma = std::sqrt(std::max({0.25, covariance[0], covariance[7]}));
  hint_ = {given->translation().head<2>(), std::min(2 * sigma, 100.0)};
  if (covariance[35] < square(kPi / 4)) hint_->heading = to_rigid2(*given).angle();
}

// Null for a scan that a robot may drive by.
const char* Inbox::fault_of(const RangeScan& scan, const Sweep& sweep, const Rigid2& odometry,
                            Nanoseconds now) {
  constexpr double kNoticeable = 0.15;  // Metres or radians.
  if (now - scan.stamp > kSecond / 2) return "lag more than half a second behind the odometry";
  if (sweep.hits.size() <= scan.ranges.size() / 50) return "show next to nothing";
  if (!std::ranges::equal(scan.ranges, last_ranges_, [](float a, float b) {
        return a == b || (std::isnan(a) && std::isnan(b));
      }))
    std::tie(last_ranges_, ranges_changed_at_) = std::pair(scan.ranges, odometry);
  const Rigid2 since = ranges_changed_at_.inverse() * odometry;
  return since.translation().norm() + std::abs(since.angle()) > kNoticeable
             ? "stay the same while the wheels turn"
             : nullptr;
}

std::optional<Sensing> Inbox::complete(const LaserMessage& laser) {
  const Track* track = &topic_track_;
  for (const auto& [base, own] : tf_tracks_) {
    if (options_.odometry_topic.empty() && mounts_.rigid_transform(base, laser.frame)) track = &own;
  }
  const std::optional<Rigid2> odometry = odometry_at(*track, laser.scan.stamp);
  if (!odometry) {
    complaint_ =
        fmt::format("Scans come, but no odometry for their stamps, on /tf or {}.", odometry_topic_);
    return std::nullopt;
  }
  const std::optional<Rigid3> mount = mounts_.rigid_transform(track->back().child, laser.frame);
  if (!mount) {
    complaint_ = fmt::format("tf does not say where {} is on {}.", excerpt(laser.frame),
                             excerpt(track->back().child));
    return std::nullopt;
  }

  const Rigid3 applied = effective_mount(mount, {.flip_laser = options_.flip_laser});
  const double sweep = std::clamp(
      laser.scan.seconds_per_beam * static_cast<double>(laser.scan.ranges.size()), 0.0, 0.5);
  const std::optional<Rigid2> at_end =
      sweep > 0 ? odometry_at(*track, laser.scan.stamp + std::llround(sweep * kSecond)) : odometry;
  const Sweep hits = to_sweep(laser.scan, census_.no_return_range(), applied,
                              odometry->inverse() * at_end.value_or(*odometry));
  if (const char* fault = fault_of(laser.scan, hits, *odometry, track->back().stamp)) {
    complaint_ = fmt::format("The scans on {} {}.", scan_topic_, fault);
    return std::nullopt;
  }
  track_ = track;
  link_ = track->back();
  return Sensing{laser.scan,
                 applied,
                 {laser.scan.stamp + clock_shift_, odometry, {hits}},
                 {},
                 std::exchange(hint_, {})};
}

std::optional<Rigid2> Inbox::odometry_when(Nanoseconds time) const {
  return odometry_at(*track_, time);
}

std::optional<Rigid3> Inbox::above_floor(const std::string& frame) const {
  std::optional<Rigid3> mount = mounts_.rigid_transform(base_frame(), frame);
  if (const auto foot = mounts_.rigid_transform(base_frame(), "base_footprint"); foot && mount)
    mount->translation().z() -= foot->translation().z();
  return mount;
}

std::optional<Sensing> Inbox::collect() {
  scans_.take([&](const auto& message) { take_scan(message); });
  static_transforms_.take([&](const Transforms& message) { take_transforms(message, true); });
  transforms_.take([&](const Transforms& message) { take_transforms(message, false); });
  hints_.take([&](const StampedPose& message) { take_hint(message); });
  odometry_.take([&](const auto& message) {
    if (const auto pose = rigid_of(message.pose.pose.position, message.pose.pose.orientation))
      extend(topic_track_, {time_of(message.header), frame_named(message.header.frame_id),
                            frame_named(message.child_frame_id), *pose});
  });
  for (auto laser = waiting_.rbegin(); laser != waiting_.rend(); ++laser) {
    const std::string newer = complaint_;
    std::optional<Sensing> sensing = complete(*laser);
    if (!sensing && laser != waiting_.rbegin()) complaint_ = newer;
    if (!sensing) continue;
    last_stamp_ = sensing->ranges.stamp;
    std::erase_if(waiting_,
                  [&](const LaserMessage& each) { return each.scan.stamp <= last_stamp_; });
    complaint_ = fmt::format("The scans on {} have stopped.", scan_topic_);
    return sensing;
  }
  return std::nullopt;
}

}  // namespace onplan::ros2
