#include "ros2/bridge.h"

#include <utility>

#include "plan/navigation_map.h"
#include "ros2/ground_camera.h"
#include "ros2/inbox.h"
#include "ros2/remote_arm.h"
#include "ros2/remote_drone.h"
#include "ros2/throttle.h"

namespace onplan::ros2 {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::string_view kStaleState = "stale";
constexpr Qos kLatched{.is_reliable = true, .is_latched = true};

// A topic of one number, in whichever of the usual types it comes.
class Gauge {
 public:
  Gauge(const Node& node, const std::string& topic) : topic_(topic) {
    listen<std_msgs_msg_dds__Float32_>(node, std_msgs_msg_dds__Float32__desc);
    listen<std_msgs_msg_dds__Float64_>(node, std_msgs_msg_dds__Float64__desc);
    listen<sensor_msgs_msg_dds__Temperature_>(node, sensor_msgs_msg_dds__Temperature__desc);
    listen<sensor_msgs_msg_dds__RelativeHumidity_>(node,
                                                   sensor_msgs_msg_dds__RelativeHumidity__desc);
    listen<sensor_msgs_msg_dds__Illuminance_>(node, sensor_msgs_msg_dds__Illuminance__desc);
    listen<sensor_msgs_msg_dds__FluidPressure_>(node, sensor_msgs_msg_dds__FluidPressure__desc);
  }

  void collect() {
    for (const auto& take : takers_) {
      if (const double value = take(); std::isfinite(value))
        std::tie(value_, heard_) = std::pair(value, Clock::now());
    }
  }

  Measurement measurement() const {
    constexpr std::chrono::seconds kOldest(5);  // Else it is of another place.
    return {topic_, Clock::now() - heard_ < kOldest ? value_ : std::nullopt};
  }

 private:
  template <typename Message>
  void listen(const Node& node, const dds_topic_descriptor_t& type) {
    takers_.emplace_back([reader = Reader<Message>{node.reader(topic_, type, {})}] {
      double value = NAN;
      reader.take([&](const Message& message) { value = message.data; });
      return value;
    });
  }

  std::string topic_;
  std::vector<std::function<double()>> takers_;
  std::optional<double> value_;
  Clock::time_point heard_;
};

class CycloneBridge : public Bridge {
 public:
  CycloneBridge(const Plan& plan, const Chart& chart, const BridgeOptions& options)
      : plan_(plan),
        node_(options.interface, options.name_space),
        inbox_(node_, options),
        maps_{node_.writer("map", nav_msgs_msg_dds__OccupancyGrid__desc, kLatched)},
        poses_{node_.writer("amcl_pose", geometry_msgs_msg_dds__PoseWithCovarianceStamped__desc,
                            kLatched)},
        states_{node_.writer("onplan/state", std_msgs_msg_dds__String__desc, kLatched)},
        transforms_{node_.writer("/tf", tf2_msgs_msg_dds__TFMessage__desc,
                                 {.is_reliable = true, .depth = 100})} {
    for (const std::string& topic : options.sensors) gauges_.emplace_back(node_, topic);
    if (options.drives) throttle_.emplace(node_, options.stamps_commands);
    for (const std::string& name : options.team)
      sightings_.push_back(
          {node_.reader("sees/" + name, geometry_msgs_msg_dds__PoseStamped__desc, {})});
    if (options.watches_ground) ground_.emplace(node_, options.ground_weights);
    if (options.arm) arm_ = std::make_unique<RemoteArm>(node_, *options.arm);
    if (options.escort) drone_ = std::make_unique<RemoteDrone>(options, *options.escort);
    publish_map(chart.floors().front().index);
    publish_state(name_of(RobotState::kSearching));
  }

  std::optional<Sensing> sense() override {
    constexpr std::chrono::milliseconds kStale(500);
    for (const Clock::time_point start = Clock::now(); Clock::now() - start < kStale;
         node_.wait(20)) {
      for (Gauge& gauge : gauges_) gauge.collect();
      if (arm_) arm_->collect();
      collect_sightings();
      std::optional<Sensing> sensing = inbox_.collect();
      if (!sensing) continue;
      is_blind_ = ground_ && !ground_->complete(*sensing, inbox_);
      if (is_blind_) continue;
      sensing->teammates = sightings_at(sensing->ranges.stamp);
      std::tie(stamp_, odometry_, sensed_) = std::tuple(
          sensing->ranges.stamp, sensing->scan.odometry.value_or(Rigid2()), Clock::now());
      return sensing;
    }
    publish_state(kStaleState);
    return std::nullopt;
  }

  void drive(const Velocity& velocity) override {
    if (!throttle_) return;
    const Nanoseconds age =
        stamp_ == 0 ? 0 : std::chrono::nanoseconds(Clock::now() - sensed_).count();
    // After a long search of the plan, what the command rests on is itself stale.
    throttle_->set(age < kSecond / 2 ? velocity : Velocity(), stamp_ + age, inbox_.base_frame());
  }

  std::vector<Measurement> measure() override {
    std::vector<Measurement> all;
    std::ranges::transform(gauges_, std::back_inserter(all), &Gauge::measurement);
    return all;
  }

  void announce(const Belief& belief) override {
    publish_state(name_of(belief.state));
    if (!belief.is_located()) return;
    const Rival& answer = belief.rivals[0];
    if (answer.storey != mapped_storey_) publish_map(answer.storey);
    StampedPose pose{header_of(stamp_, kMapFrame), {pose_of(answer.pose), {}}};
    constexpr std::array kAxes{0, 1, 5};
    Eigen::Map<Eigen::Matrix<double, 6, 6>>(pose.pose.covariance)(kAxes, kAxes) = belief.covariance;
    poses_.write(pose);
    publish_correction(answer.pose * odometry_.inverse());
  }

  AirLink* air_link() override { return drone_.get(); }
  Arm* arm() override { return arm_.get(); }

  std::string complaint() const override {
    if (state_ == kStaleState)
      return ground_ && is_blind_ ? ground_->complaint() : inbox_.complaint();
    return arm_ ? arm_->complaint() : drone_ ? drone_->complaint() : "";
  }

 private:
  void collect_sightings() {
    for (size_t i = 0; i < sightings_.size(); ++i) {
      sightings_[i].take([&](const auto& message) {
        const auto pose = rigid_of(message.pose.position, message.pose.orientation);
        if (pose && frame_named(message.header.frame_id) == inbox_.base_frame())
          sighted_[i] = {time_of(message.header), to_rigid2(*pose)};
      });
    }
  }

  // Both robots move, so an older one would be too far off.
  std::vector<TeammateSighting> sightings_at(Nanoseconds time) const {
    constexpr Nanoseconds kOldest = kSecond / 4;
    std::vector<TeammateSighting> fresh;
    for (const auto& [index, sighting] : sighted_) {
      if (std::abs(time - sighting.first) < kOldest) fresh.push_back({index, sighting.second});
    }
    return fresh;
  }

  void publish_state(std::string_view state) {
    if (std::exchange(state_, state) != state) states_.write({state_.data()});
  }

  void publish_correction(const Rigid2& map_from_odometry) const {
    constexpr Nanoseconds kValidFor = kSecond;  // It is dated ahead, as AMCL's is.
    const auto [place, turn] = pose_of(map_from_odometry);
    geometry_msgs_msg_dds__TransformStamped_ link{header_of(stamp_ + kValidFor, kMapFrame),
                                                  lent(inbox_.odometry_frame().c_str()),
                                                  {{place.x, place.y, 0}, turn}};
    transforms_.write({{1, 1, &link, false}});
  }

  void publish_map(size_t index) {
    const Storey& storey = plan_.storeys[mapped_storey_ = index];
    const OccupancyMap map =
        navigation_map(storey, sheet_for(storey, plan_, kNavigationCell), kNavigationCell);
    Grid<std::int8_t> grid = map.grid.map([](Occupancy cell) {
      return std::array<std::int8_t, 3>{-1, 0, 100}.at(static_cast<size_t>(cell));
    });
    const auto count = static_cast<std::uint32_t>(grid.cells().size());
    const Header header = header_of(stamp_, kMapFrame);
    maps_.write({header,
                 {header.stamp, static_cast<float>(map.frame.resolution),
                  static_cast<std::uint32_t>(grid.width()),
                  static_cast<std::uint32_t>(grid.height()), pose_of(map.frame.world_from_grid)},
                 {count, count, grid.cells().data(), false}});
  }

  const Plan& plan_;
  Node node_;
  Inbox inbox_;
  Writer<nav_msgs_msg_dds__OccupancyGrid_> maps_;
  Writer<StampedPose> poses_;
  Writer<std_msgs_msg_dds__String_> states_;
  Writer<Transforms> transforms_;
  std::vector<Gauge> gauges_;
  std::optional<Throttle> throttle_;
  std::vector<Reader<geometry_msgs_msg_dds__PoseStamped_>> sightings_;
  std::map<size_t, std::pair<Nanoseconds, Rigid2>> sighted_;
  std::optional<GroundCamera> ground_;
  bool is_blind_ = false;  // At the last scan, for want of pictures.
  std::unique_ptr<RemoteArm> arm_;
  std::unique_ptr<RemoteDrone> drone_;
  std::string state_;
  size_t mapped_storey_ = 0;
  Nanoseconds stamp_ = 0;  // Of the last scan, as are the next two.
  Rigid2 odometry_;
  Clock::time_point sensed_;
};

}  // namespace

std::unique_ptr<Bridge> connect(const Plan& plan, const Chart& chart,
                                const BridgeOptions& options) {
  return std::make_unique<CycloneBridge>(plan, chart, options);
}

}  // namespace onplan::ros2
