#include "capture/bag/bag_recording.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "capture/bag/bag_contents.h"
#include "capture/bag/cloud_topics.h"
#include "capture/bag/odometry_track.h"
#include "core/bytes.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

namespace fs = std::filesystem;

// Delivery takes less than this, so two streams whose stamps differ by more have different clocks.
constexpr Nanoseconds kLongestLatency = kSecond;

bool is_level(const Laser& laser) {
  constexpr double kSteepestTilt = radians(25);
  return !laser.base_from_laser ||
         std::abs((*laser.base_from_laser)(2, 2)) > std::cos(kSteepestTilt);
}

// The entry named `wanted`, with or without its leading slash.
template <typename Map>
const typename Map::value_type& find_topic(const Map& topics, const std::string& wanted,
                                           const char* flag, const fs::path& path) {
  std::vector<std::string> names;
  for (const auto& entry : topics) {
    if (entry.first == wanted || entry.first == "/" + wanted) return entry;
    names.push_back(entry.first);
  }
  throw InputError(
      path, flag, "the bag has no such topic as " + excerpt(wanted),
      names.empty() ? "Leave the flag out" : fmt::format("Choose from {}", fmt::join(names, ", ")));
}

class BagRecording : public Recording {
 public:
  BagRecording(const fs::path& path, const RecordingOptions& options, Warnings& warnings)
      : path_(path),
        options_(options),
        bag_(path, warnings),
        contents_(read_contents(bag_, warnings)) {
    summary_ = {.format = bag_.format(),
                .files = bag_.files(),
                .start = contents_.first_recorded,
                .end = contents_.last_recorded,
                .has_pictures = !contents_.pictures.empty(),
                .is_flipped = options.flip_laser};
    for (const auto& [name, topic] : contents_.topics) summary_.topics.push_back(topic);
    summary_.lidars = ranked_lidars(contents_);
    rank_lasers();
    if (choose_lidar(warnings)) return;
    if (summary_.lasers.empty() && !warnings.empty()) damage_ = warnings.back();
    if (summary_.lasers.empty() || !is_level(summary_.lasers.front()) ||
        contents_.lidars.contains(chosen_topic()))
      return;
    choose_lasers(warnings);
    settle_clocks(warnings);
    if (options.odometry_topic != "none") choose_odometry(warnings);
  }

  void for_each_scan(const std::function<void(const Scan&)>& visit) const override {
    require_laser();
    // Scans wait here until none that is older can still come.
    std::multimap<Nanoseconds, std::pair<size_t, RangeScan>> waiting;
    std::vector<Scan> latest(timelines_.size());
    const auto release = [&](Nanoseconds up_to) {
      while (!waiting.empty() && waiting.begin()->first <= up_to) {
        const auto entry = waiting.extract(waiting.begin());
        const size_t laser = entry.mapped().first;
        latest[laser] = to_scan(entry.key(), entry.mapped().second, summary_.lasers[laser]);
        if (laser == 0) visit(merge(latest));
      }
    };
    std::vector<size_t> counts(timelines_.size());
    Warnings reported_on_opening;
    bag_.read(
        [&](const BagMessage& message) {
          auto decoded = decode_used_scan(message);
          if (!decoded) return;
          const Timeline& timeline = timelines_[decoded->first];
          size_t& count = counts[decoded->first];
          if (count == timeline.times.size()) return;  // The bag has grown since it was opened.
          const Nanoseconds time = timeline.times[count++];
          waiting.emplace(time + shift_onto(timelines_[0], timeline), std::move(*decoded));
          release(time - timeline.offset + timelines_[0].offset - timelines_[0].longest_step_back -
                  2 * kLongestLatency);
        },
        reported_on_opening);
    release(std::numeric_limits<Nanoseconds>::max());
  }

  void for_each_cloud(const std::function<void(const CloudScan&)>& visit) const override {
    read_clouds(bag_, summary_.lidars.front(), cloud_timeline_, visit);
  }

 private:
  // The topic that --scan-topic names, or nothing.
  std::string chosen_topic() const {
    std::map<std::string, bool> sensors;
    for (const auto& [name, topic] : contents_.lasers) sensors[name];
    for (const auto& [name, topic] : contents_.lidars) sensors[name];
    return options_.scan_topic.empty()
               ? ""
               : find_topic(sensors, options_.scan_topic, "--scan-topic", path_).first;
  }

  // A level laser comes first: it has the wheels' odometry to help it.
  bool choose_lidar(Warnings& warnings) {
    std::vector<Lidar>& lidars = summary_.lidars;
    const std::string chosen = chosen_topic();
    std::stable_partition(lidars.begin(), lidars.end(),
                          [&](const Lidar& lidar) { return lidar.name == chosen; });
    if (lidars.empty() || !unfitness_of(lidars.front()).empty()) return false;
    Lidar& lidar = lidars.front();
    const bool has_laser = !summary_.lasers.empty() && is_level(summary_.lasers.front());
    if (chosen.empty() && has_laser && lidar.sectors.count() > 4)
      warnings.push_back(fmt::format(
          "The 3D clouds are not used; --scan-topic {} takes them in place of the laser.",
          lidar.name));
    if (chosen.empty() ? has_laser : chosen != lidar.name) return false;
    lidar.used = true;
    lidar.applied_mount = effective_mount(lidar.base_from_lidar, options_);
    summary_.base_frame =
        lidar.base_from_lidar ? contents_.frames.base_of(lidar.frame) : lidar.frame;
    cloud_timeline_ = settle_times(contents_.lidars.at(lidar.name).times, lidar.name, warnings);
    summary_.start = std::ranges::min(cloud_timeline_.times);
    summary_.end = std::ranges::max(cloud_timeline_.times);
    return true;
  }

  // The leading laser is a level one, with a known mount if possible, that sees the most.
  void rank_lasers() {
    std::vector<Laser>& lasers = summary_.lasers;
    for (const auto& [name, topic] : contents_.lasers) {
      Laser& laser = lasers.emplace_back(topic.laser);
      laser.base_from_laser = contents_.frames.mount_of(laser.frame);
    }
    const std::string chosen = chosen_topic();
    std::ranges::stable_sort(lasers, std::greater(), [&](const Laser& laser) {
      return std::tuple(laser.name == chosen, is_level(laser), laser.base_from_laser.has_value(),
                        laser.census.hits());
    });
  }

  void choose_lasers(Warnings& warnings) {
    std::vector<Laser>& lasers = summary_.lasers;
    const Laser& leader = lasers.front();
    summary_.base_frame = contents_.frames.base_of(leader.frame);
    if (!leader.base_from_laser && summary_.base_frame != leader.frame) {
      throw InputError(path_, leader.name, "the laser moves on the robot, as on a pan or tilt unit",
                       "Choose a fixed laser with --scan-topic");
    }
    for (Laser& laser : lasers) {
      // A second topic in the same frame is a filtered copy.
      const bool copy = std::ranges::any_of(
          lasers, [&](const Laser& other) { return other.used && other.frame == laser.frame; });
      const bool on_same_robot = laser.base_from_laser && leader.base_from_laser &&
                                 contents_.frames.base_of(laser.frame) == summary_.base_frame;
      laser.used = &laser == &leader ||
                   (options_.scan_topic.empty() && on_same_robot && is_level(laser) && !copy);
      if (laser.used || !options_.scan_topic.empty() || copy) continue;
      warnings.push_back(fmt::format(
          "{} is not used: {}. --scan-topic chooses the laser.", laser.name,
          is_level(laser) ? "no transform ties it to " + leader.name : "it is not level"));
    }
    std::ranges::stable_sort(lasers, std::greater(), &Laser::used);
  }

  void settle_clocks(Warnings& warnings) {
    for (const Laser& laser : summary_.lasers) {
      if (!laser.used) break;
      timelines_.push_back(
          settle_times(contents_.lasers.at(laser.name).times, laser.name, warnings));
    }
    const Timeline& timeline = timelines_.front();
    const std::string& name = summary_.lasers.front().name;
    summary_.start = std::ranges::min(timeline.times);
    summary_.end = std::ranges::max(timeline.times);
    if (timeline.steps_back > 0) {
      warnings.push_back(fmt::format(
          "{}: the stamps step back {} times, by up to {:.2f} s; scans are put in order.", name,
          timeline.steps_back, to_seconds(timeline.longest_step_back)));
    }
    if (std::abs(timeline.offset) > 60 * kSecond) {
      warnings.push_back(fmt::format(
          "{}: the stamps are {:.2f} days {} the recording times; results carry the stamps.", name,
          std::abs(to_seconds(timeline.offset)) / 86400,
          timeline.offset < 0 ? "behind" : "ahead of"));
    }
  }

  // An odometry topic of this robot, the plainest name first; else the base's link in tf.
  std::pair<std::string, const Link*> find_odometry() const {
    if (!options_.odometry_topic.empty()) {
      const auto& [name, link] =
          find_topic(contents_.odometries, options_.odometry_topic, "--odometry-topic", path_);
      return {name, &link};
    }
    const auto rank = [&](const auto& entry) {
      const auto& [name, link] = entry;
      return std::tuple(link.moves, child_from_base(link).has_value(),
                        name.find("odom") != std::string::npos, -std::ssize(name));
    };
    const auto best = std::ranges::max_element(contents_.odometries, {}, rank);
    const Link* in_tf = contents_.frames.link_of(summary_.base_frame);
    const bool has_topic = best != contents_.odometries.end() && best->second.moves;
    if (in_tf != nullptr && in_tf->moves && !(has_topic && child_from_base(best->second))) {
      return {fmt::format("tf ({} to {})", in_tf->parent, in_tf->child), in_tf};
    }
    if (has_topic) return {best->first, &best->second};
    return {"", nullptr};
  }

  std::optional<Rigid3> child_from_base(const Link& odometry) const {
    return contents_.frames.rigid_transform(odometry.child, summary_.base_frame);
  }

  void choose_odometry(Warnings& warnings) {
    const auto [name, link] = find_odometry();
    if (link == nullptr) return;
    const Laser& leader = summary_.lasers.front();
    Timeline timeline = settle_times(link->times, name, warnings);
    const Nanoseconds shift = shift_onto(timelines_[0], timeline);
    for (Nanoseconds& time : timeline.times) time += shift;
    std::vector<Rigid2> poses = link->poses;
    const Rigid2 offset = to_rigid2(child_from_base(*link).value_or(Rigid3::Identity()));
    for (Rigid2& pose : poses) pose = pose * offset;
    OdometryTrack track(timeline, poses);

    const size_t covered = std::ranges::count_if(
        timelines_[0].times, [&](Nanoseconds time) { return track.at(time).has_value(); });
    if (timeline.invented || timelines_[0].invented || covered == 0) {
      warnings.push_back(name + " is not used: it shares no clock with the scans.");
      return;
    }
    odometry_ = std::move(track);
    summary_.odometry = name;
    if (shift != 0) {
      warnings.push_back(fmt::format(
          "{} and {} have clocks {:.1f} s apart; they are paired through the recording times.",
          name, leader.name, std::abs(to_seconds(shift))));
    }
    if (covered < leader.scans * 9 / 10) {
      warnings.push_back(
          fmt::format("{} covers only {} of {} scans.", name, covered, leader.scans));
    }
    if (!leader.base_from_laser && link->child != leader.frame) {
      warnings.push_back(
          fmt::format("No transform tells where {} sits on the robot; it is taken to face forward "
                      "at the centre.",
                      leader.name));
    }
  }

  // What to add to the times of `other` to have them on the clock of `leading`.
  static Nanoseconds shift_onto(const Timeline& leading, const Timeline& other) {
    const Nanoseconds shift = leading.offset - other.offset;
    return std::abs(shift) > kLongestLatency ? shift : 0;
  }

  void require_laser() const {
    if (!timelines_.empty()) return;
    if (!summary_.lidars.empty() && (summary_.lasers.empty() || !options_.scan_topic.empty())) {
      const Lidar& lidar = summary_.lidars.front();
      if (const std::string cause = unfitness_of(lidar); !cause.empty())
        throw InputError(path_, lidar.name, cause,
                         "Record the lidar's own topic, or give the finished map as PLY or PCD");
    }
    if (!summary_.lasers.empty()) {
      const Laser& laser = summary_.lasers.front();
      throw InputError(path_, laser.name,
                       "the laser is not level: " + describe_mount(laser.base_from_laser),
                       "Record with a laser that sweeps parallel to the floor");
    }
    if (!damage_.empty() && damage_.find("lost") != std::string::npos) {
      throw InputError(path_, "", "no LaserScan message can be read (" + damage_ + ")",
                       "Copy the bag again");
    }
    throw InputError(path_, "",
                     "the bag holds no readable sensor_msgs/LaserScan or PointCloud2 messages",
                     "Record the laser's topic; `onplan info` shows what the bag holds");
  }

  std::optional<std::pair<size_t, RangeScan>> decode_used_scan(const BagMessage& message) const {
    if (!is_laser(message.channel)) return std::nullopt;
    try {
      LaserMessage laser = decode_laser(message);
      const std::string name = laser_name(contents_, message.channel.topic, laser.frame);
      const size_t index =
          std::ranges::find(summary_.lasers, name, &Laser::name) - summary_.lasers.begin();
      if (index >= timelines_.size()) return std::nullopt;
      return std::pair(index, std::move(laser.scan));
    } catch (const Malformed&) {
      return std::nullopt;  // Reported on opening.
    }
  }

  // The robot moves while the laser turns; odometry tells how much.
  Scan to_scan(Nanoseconds time, const RangeScan& ranges, const Laser& laser) const {
    Scan scan{time, odometry_.at(time)};
    Rigid2 motion;
    const double duration = ranges.seconds_per_beam * static_cast<double>(ranges.ranges.size());
    if (scan.odometry && std::abs(duration) < 0.5) {
      if (const auto at_end = odometry_.at(time + std::llround(duration * kSecond))) {
        motion = scan.odometry->inverse() * *at_end;
      }
    }
    scan.sweeps.push_back(to_sweep(ranges, laser.census.no_return_range(),
                                   effective_mount(laser.base_from_laser, options_), motion));
    return scan;
  }

  // The leading laser's scan with the others' unspent sweeps, moved to its moment.
  static Scan merge(std::vector<Scan>& latest) {
    Scan scan = std::move(latest[0]);
    for (size_t i = 1; i < latest.size(); ++i) {
      Scan other = std::exchange(latest[i], {});
      const bool tracked = scan.odometry && other.odometry;
      if (other.sweeps.empty() || scan.time - other.time > (tracked ? kSecond : kSecond / 20)) {
        continue;
      }
      const Rigid2 now_from_then = tracked ? scan.odometry->inverse() * *other.odometry : Rigid2();
      Sweep& sweep = scan.sweeps.emplace_back(std::move(other.sweeps.front()));
      sweep.origin = now_from_then * sweep.origin;
      for (Vec2& hit : sweep.hits) hit = now_from_then * hit;
    }
    return scan;
  }

  fs::path path_;
  RecordingOptions options_;
  Bag bag_;
  BagContents contents_;
  std::vector<Timeline> timelines_;  // Of the lasers in use, which lead `summary_.lasers`.
  Timeline cloud_timeline_;
  OdometryTrack odometry_;
  std::string damage_;  // The last warning on a bag that gives no scans.
};

}  // namespace

std::unique_ptr<Recording> open_bag_recording(const fs::path& path, const RecordingOptions& options,
                                              Warnings& warnings) {
  return std::make_unique<BagRecording>(path, options, warnings);
}

}  // namespace onplan
