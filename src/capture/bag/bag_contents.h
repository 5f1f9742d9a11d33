// What one reading of a whole bag shows: its topics, lasers, frames and odometry.
#pragma once

#include <map>

#include "capture/bag/bag.h"
#include "capture/bag/frame_tree.h"
#include "capture/bag/picture_messages.h"
#include "capture/recording.h"

namespace onplan {

struct BagContents {
  struct LaserTopic {
    Laser laser;
    std::vector<MessageTime> times;
  };

  struct LidarTopic {
    Lidar lidar;
    std::vector<MessageTime> times;
  };

  struct PictureTopic {
    PictureMessage first;
    std::vector<MessageTime> times;
  };

  std::map<std::string, Topic> topics;
  std::map<std::string, LaserTopic> lasers;
  std::map<std::string, LidarTopic> lidars;
  std::map<std::string, PictureTopic> pictures;
  std::map<std::string, std::pair<Channel, std::string>>
      camera_infos;  ///< The first of each, packed.
  std::map<std::string, Link> odometries;
  FrameTree frames;
  Nanoseconds first_recorded = 0;
  Nanoseconds last_recorded = 0;
};

BagContents read_contents(const Bag& bag, Warnings& warnings);

/// The name under which a scan's laser is listed: its topic, and also its frame where a second
/// laser shares the topic.
std::string laser_name(const BagContents& contents, const std::string& topic,
                       const std::string& frame);

}  // namespace onplan
