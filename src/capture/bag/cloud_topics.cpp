#include "capture/bag/cloud_topics.h"

#include <algorithm>

#include "core/bytes.h"

namespace onplan {

std::string unfitness_of(const Lidar& lidar) {
  constexpr std::array kWorldFrames{"map", "odom", "world", "camera_init"};
  if (std::ranges::find(kWorldFrames, lidar.frame) != kWorldFrames.end())
    return "its clouds are already placed, in the frame " + lidar.frame;
  if (lidar.points == 0) return "its clouds are empty";
  return lidar.has_height ? "" : "its clouds are flat";
}

std::vector<Lidar> ranked_lidars(const BagContents& contents) {
  std::vector<Lidar> lidars;
  for (const auto& [name, topic] : contents.lidars) {
    Lidar& lidar = lidars.emplace_back(topic.lidar);
    lidar.base_from_lidar = contents.frames.mount_of(lidar.frame);
  }
  std::ranges::stable_sort(lidars, std::greater(), [](const Lidar& lidar) {
    return std::tuple(unfitness_of(lidar).empty(), lidar.sectors.count(), lidar.is_timed,
                      lidar.points);
  });
  return lidars;
}

void read_clouds(const Bag& bag, const Lidar& lidar, const Timeline& timeline,
                 const std::function<void(const CloudScan&)>& visit) {
  std::multimap<Nanoseconds, CloudScan> waiting;
  const auto release = [&](Nanoseconds up_to) {
    while (!waiting.empty() && waiting.begin()->first <= up_to)
      visit(waiting.extract(waiting.begin()).mapped());
  };
  size_t count = 0;
  Warnings reported_on_opening;
  bag.read(
      [&](const BagMessage& message) {
        if (!is_cloud(message.channel) || message.channel.topic != lidar.name ||
            count == timeline.times.size())
          return;
        CloudMessage cloud;
        try {
          cloud = decode_cloud(message);
        } catch (const Malformed&) {
          return;
        }
        if (cloud.frame != lidar.frame) return;
        const Nanoseconds time = cloud.scan.stamp = timeline.times[count++];
        waiting.emplace(time, std::move(cloud.scan));
        release(time - timeline.longest_step_back);
      },
      reported_on_opening);
  release(std::numeric_limits<Nanoseconds>::max());
}

}  // namespace onplan
