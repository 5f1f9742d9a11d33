#include "capture/bag/bag_contents.h"

#include <fmt/core.h>

#include "core/bytes.h"

namespace onplan {
namespace {

void add_cloud(const BagMessage& message, BagContents& contents) {
  constexpr size_t kSampled = 97;
  const auto [frame, scan] = decode_cloud(message);
  auto& [lidar, times] = contents.lidars[message.channel.topic];
  if (times.empty()) lidar = {message.channel.topic, frame};
  if (frame != lidar.frame) throw Malformed("they are of a second frame, " + frame);
  ++lidar.scans;
  lidar.points += scan.points.size();
  lidar.is_timed |= !scan.delays.empty();
  for (size_t i = 0; i < scan.points.size(); i += kSampled) {
    const Vec3 point = scan.points[i].cast<double>();
    lidar.has_height |= std::abs(point.z() - scan.points[0].z()) > 0.05;
    lidar.sectors.set(static_cast<size_t>(point.x() > 0) + 2 * static_cast<size_t>(point.y() > 0) +
                      4 * static_cast<size_t>(point.z() > 0));
  }
  times.push_back({scan.stamp, message.recorded});
}

void add_message(const BagMessage& message, BagContents& contents) {
  const std::string& topic = message.channel.topic;
  if (is_laser(message.channel)) {
    const auto [frame, scan] = decode_laser(message);
    const std::string name = laser_name(contents, topic, frame);
    auto& [laser, times] = contents.lasers[name];
    if (times.empty()) laser = {.name = name, .frame = frame, .first_scan = scan};
    ++laser.scans;
    laser.census.add(scan);
    times.push_back({scan.stamp, message.recorded});
  } else if (is_cloud(message.channel)) {
    add_cloud(message, contents);
  } else if (is_picture(message.channel)) {
    PictureMessage picture = decode_picture(message);
    auto& [first, times] = contents.pictures[topic];
    times.push_back({picture.stamp, message.recorded});
    if (times.size() == 1) first = std::move(picture);
  } else if (is_camera_info(message.channel)) {
    contents.camera_infos.try_emplace(topic, message.channel, message.data);
  } else if (is_odometry(message.channel)) {
    const TransformMessage odometry = decode_odometry(message);
    contents.odometries[topic].add(odometry, message.recorded);
  } else if (is_transforms(message.channel)) {
    for (const TransformMessage& transform : decode_transforms(message)) {
      contents.frames.add(transform, message.recorded, topic.ends_with("tf_static"));
    }
  }
}

}  // namespace

std::string laser_name(const BagContents& contents, const std::string& topic,
                       const std::string& frame) {
  const auto first = contents.lasers.find(topic);
  const bool shared = first != contents.lasers.end() && first->second.laser.frame != frame;
  return shared ? topic + ":" + frame : topic;
}

BagContents read_contents(const Bag& bag, Warnings& warnings) {
  BagContents contents;
  std::map<std::string, std::pair<size_t, std::string>> faults;
  bag.read(
      [&](const BagMessage& message) {
        if (contents.topics.empty()) contents.first_recorded = message.recorded;
        contents.first_recorded = std::min(contents.first_recorded, message.recorded);
        contents.last_recorded = std::max(contents.last_recorded, message.recorded);
        const Channel& channel = message.channel;
        Topic& topic = contents.topics[channel.topic];
        if (topic.messages++ == 0) topic = {channel.topic, channel.type, 1};
        try {
          add_message(message, contents);
        } catch (const Malformed& fault) {
          auto& [count, cause] = faults[channel.topic];
          ++count;
          cause = fault.what();
        }
      },
      warnings);
  for (const auto& [topic, fault] : faults) {
    warnings.push_back(fmt::format("{}: {} messages cannot be read and are left out ({}).", topic,
                                   fault.first, fault.second));
  }
  return contents;
}

}  // namespace onplan
