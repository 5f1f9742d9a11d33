#include "robot/manipulator.h"

#include <fmt/core.h>

#include <utility>

#include "arm/kinematics.h"

namespace onplan {
namespace {

constexpr double kFingerRoom = 0.014;  // Metres to each side of a thing.

// With z down, and x at that angle.
Rigid3 pointing_down(const Vec3& position, double angle) {
  return Eigen::Translation3d(position) * Eigen::AngleAxisd(angle, Vec3::UnitZ()) *
         Eigen::AngleAxisd(kPi, Vec3::UnitX());
}

std::array<Rigid3, 2> either_way_round(const Vec3& position, double angle) {
  return {pointing_down(position, angle), pointing_down(position, angle + kPi)};
}

Block block_of(const Thing& thing) {
  return {Eigen::Translation3d(0, 0, thing.height / 2) * to_rigid3(thing.footprint.pose),
          {thing.footprint.size.x(), thing.footprint.size.y(), thing.height}};
}

Block post_at(const Rigid2& pose, double width) {
  constexpr double kHeight = 3;  // Metres.
  return block_of({.footprint = {pose, {width, width}}, .height = kHeight});
}

// A picture that is blank, or askew, must not pass for one of an empty floor.
bool shows_floor(const DepthPicture& picture) {
  constexpr int kSamples = 20;  // Each way.
  int on_floor = 0;
  for (int i = 0; i < kSamples * kSamples; ++i) {
    const std::optional<Vec3> point =
        picture.point_at(i % kSamples * picture.depth.width() / kSamples,
                         i / kSamples * picture.depth.height() / kSamples);
    on_floor += point && std::abs(point->z()) < 0.04;
  }
  return on_floor > kSamples * kSamples / 5;
}

ArmMotion reversed(ArmMotion motion) {
  std::ranges::reverse(motion.postures);
  return motion;
}

}  // namespace

Manipulator::Manipulator(Driver& driver, Arm& arm, std::uint64_t seed)
    : driver_(driver), arm_(arm), planner_(arm.description(), seed) {}

ArmState Manipulator::state() {
  constexpr double kPatience = 5;  // Seconds.
  std::optional<ArmState> now;
  driver_.stand(kPatience, [&] { return (now = arm_.state()).has_value(); });
  if (!now) throw MissionFailure("the arm does not report its joints");
  last_joints_ = now->joints;
  return *now;
}

void Manipulator::halt() {
  if (const std::optional<ArmState> now = arm_.state()) last_joints_ = now->joints;
  if (last_joints_) arm_.move({{*last_joints_, *last_joints_}});
}

void Manipulator::show() {
  const Posture posture = posture_at(arm_.description(), state().joints);
  std::vector<Vec3>& points = driver_.crew().arm;
  points.assign(posture.anchors.begin(), posture.anchors.end());
  points.emplace_back(posture.tool.translation());
  driver_.crew().held = held_;
  if (held_)
    driver_.crew().held = {
        held_->kind, {to_rigid2(posture.tool), held_->footprint.size}, held_->height};
}

Surroundings Manipulator::surroundings(double opening) const {
  constexpr double kPost = 0.15;  // Metres.
  constexpr double kArmsLength = 1.5;
  Surroundings around{.opening = opening};
  std::ranges::transform(things_, std::back_inserter(around.blocks), block_of);
  for (const SurfacePoint& point : fuse(driver_.look().surface, kPost * 0.7).surface) {
    if (point.position.norm() < kArmsLength)
      around.blocks.push_back(post_at({point.position, angle_of(point.normal)}, kPost));
  }
  if (held_) around.held = {Rigid3::Identity(), block_of(*held_).size};
  return around;
}

void Manipulator::carry_out(const ArmMotion& motion) {
  constexpr double kSettling = 0.3;  // Seconds.
  constexpr double kLongestLag = 3;
  constexpr double kReached = 0.01;  // Radians.
  const auto has_arrived = [&] {
    return (state().joints - motion.postures.back()).cwiseAbs().maxCoeff() < kReached;
  };
  arm_.move(motion);
  driver_.stand(motion.seconds(), [&] {
    show();
    return false;
  });
  driver_.stand(kLongestLag, has_arrived);
  driver_.stand(kSettling);
  show();
  if (!has_arrived()) throw MissionFailure("the arm did not get where it was sent");
}

void Manipulator::set_fingers(double opening) {
  constexpr double kLongest = 5;    // Seconds.
  constexpr double kAtRest = 5e-4;  // Metres.
  const auto is_open = [&] { return std::abs(state().opening - opening) < kFingerRoom / 4; };
  arm_.grip(opening);
  if (opening > 0) {
    driver_.stand(kLongest, is_open);
    if (!is_open()) throw MissionFailure("the gripper did not open as it was told");
    return;
  }
  // Fingers that have stopped on something take a moment more to press.
  double last = INFINITY;
  for (const double start = driver_.clock(); driver_.clock() - start < kLongest;) {
    driver_.stand(0.5);
    const double now = state().opening;
    if (std::abs(now - std::exchange(last, now)) < kAtRest) break;
  }
}

bool Manipulator::reach_any(std::span<const Rigid3> tools, const Surroundings& around) {
  const Joints from = state().joints;
  planner_.surround(around);
  const std::vector<Joints> goals = planner_.postures_for(tools, from);
  planner_.surround(surroundings(around.opening));
  const std::optional<ArmMotion> motion =
      goals.empty() ? std::nullopt : planner_.between(from, goals[0]);
  if (motion) carry_out(*motion);
  return motion.has_value();
}

std::optional<std::vector<Thing>> Manipulator::look_from(std::span<const Rigid3> cameras) {
  constexpr double kPatience = 5;  // Seconds.
  const ArmDescription& arm = arm_.description();
  std::vector<Rigid3> tools;
  for (const Rigid3& camera : cameras) tools.push_back(camera * arm.camera.inverse() * arm.tool);
  if (!reach_any(tools, surroundings(state().opening))) return std::nullopt;
  std::optional<DepthPicture> picture;
  driver_.stand(kPatience, [&] { return (picture = arm_.photograph()).has_value(); });
  if (!picture) throw MissionFailure("the arm's camera gives no depth pictures");
  picture->frame_from_camera = posture_at(arm, state().joints).camera;
  if (!shows_floor(*picture))
    throw MissionFailure(
        "the arm's camera does not show the floor; check its mount and its depths");
  return find_things(*picture, driver_.body().radius);
}

std::optional<std::vector<Thing>> Manipulator::look_at(const Vec2& point) {
  for (const double height : {1.1, 0.9, 0.7}) {
    const Vec2 over = 0.45 * point.normalized();
    const double tilt = std::atan2((point - over).norm(), height);
    std::array<Rigid3, 2> cameras =
        either_way_round({over.x(), over.y(), height}, angle_of(point) + kPi / 2);
    cameras[0].rotate(Eigen::AngleAxisd(-tilt, Vec3::UnitX()));
    cameras[1].rotate(Eigen::AngleAxisd(tilt, Vec3::UnitX()));
    if (auto things = look_from(cameras)) return things;
  }
  return std::nullopt;
}

std::optional<Thing> Manipulator::examine(Thing thing) {
  constexpr double kHeight = 0.55;  // Metres, from which half a metre of timber fits the picture.
  constexpr double kCentred = 0.04;
  constexpr double kSameThing = 0.25;
  constexpr int kMostLooks = 3;
  const std::vector<Thing> others = things_;
  for (int i = 0; i < kMostLooks; ++i) {
    const Rigid2 aim = thing.footprint.pose;
    const std::optional<std::vector<Thing>> seen = look_from(either_way_round(
        {aim.translation().x(), aim.translation().y(), kHeight + 0.05 * i}, aim.angle()));
    if (!seen || seen->empty()) return std::nullopt;
    const auto offset_of = [&](const Thing& each) {
      return (each.footprint.pose.translation() - aim.translation()).norm();
    };
    const auto nearest = std::ranges::min_element(*seen, {}, offset_of);
    if (offset_of(*nearest) > kSameThing) return std::nullopt;
    thing = *nearest;
    // What lies beside it is now known far better than from the distance.
    things_ = others;
    std::erase_if(things_, [&](const Thing& each) { return offset_of(each) < 2 * kSameThing; });
    for (const Thing& each : *seen) {
      if (&each != &*nearest) things_.push_back(each);
    }
    if (thing.is_whole && offset_of(thing) < kCentred) break;
  }
  return thing;
}

bool Manipulator::can_open_for(const Thing& thing) const {
  return thing.footprint.size.y() + kFingerRoom < arm_.description().widest();
}

// Goes to above the thing, and returns the way from there straight down to its middle.
std::optional<ArmMotion> Manipulator::descend_to(const Thing& thing, double opening, double above) {
  constexpr double kHover = 0.18;  // Metres, at which a brick clears another.
  const Joints from = state().joints;
  const Surroundings around = surroundings(opening);
  planner_.surround(around);
  for (const Joints& goal :
       planner_.postures_for(either_way_round(thing.middle() + (kHover + above) * Vec3::UnitZ(),
                                              thing.footprint.pose.angle()),
                             from)) {
    planner_.surround({around.blocks, std::nullopt, opening});
    std::optional<ArmMotion> descent = planner_.shifted(goal, {0, 0, -kHover});
    planner_.surround(around);
    const std::optional<ArmMotion> approach = descent ? planner_.between(from, goal) : std::nullopt;
    if (!approach) continue;
    carry_out(*approach);
    return descent;
  }
  return std::nullopt;
}

bool Manipulator::grasp(const Thing& thing) {
  const double opening =
      std::min(thing.footprint.size.y() + 2 * kFingerRoom, arm_.description().widest());
  set_fingers(opening);
  const std::optional<ArmMotion> descent = descend_to(thing, opening, 0);
  if (!descent) return false;
  carry_out(*descent);
  set_fingers(0);
  held_ = thing;
  carry_out(reversed(*descent));
  return true;
}

bool Manipulator::is_holding() {
  constexpr double kSlack = 0.012;  // Metres.
  const double opening = state().opening;
  return held_ && std::abs(opening - held_->footprint.size.y()) < kSlack;
}

bool Manipulator::put_down(const Rigid2& pose) {
  constexpr double kDrop = 0.002;  // Metres, so as not to press it into the floor.
  Thing thing = held_.value_or(Thing());
  thing.footprint.pose = pose;
  const double opening =
      std::min(thing.footprint.size.y() + 2 * kFingerRoom, arm_.description().widest());
  const std::optional<ArmMotion> descent = descend_to(thing, opening, kDrop);
  if (!descent) return false;
  carry_out(*descent);
  set_fingers(opening);
  held_.reset();
  carry_out(reversed(*descent));
  things_.push_back(thing);
  return true;
}

void Manipulator::let_go() {
  set_fingers(arm_.description().widest());
  held_.reset();
}

void Manipulator::fold() {
  constexpr int kPosts = 32;
  constexpr double kPost = 0.1;  // Metres.
  const double radius = driver_.body().radius;
  Surroundings pen = surroundings(state().opening);
  pen.blocks.clear();
  for (int i = 0; i < kPosts; ++i)
    pen.blocks.push_back(
        post_at(Rigid2(0, 0, 2 * kPi * i / kPosts) * Rigid2(radius + kPost / 2, 0, 0), kPost));
  for (const double height : {0.9, 1.0, 1.1, 0.8, 1.2, 0.7, 1.3, 0.6, 0.5}) {
    for (const double ahead : {0.55 * radius, 0.35 * radius, 0.75 * radius}) {
      if (reach_any(either_way_round({ahead, 0, height}, kPi / 2), pen)) return;
    }
  }
  throw MissionFailure(fmt::format("the arm{} does not fold within the robot's `radius` of {} m",
                                   held_ ? " with its load" : "", radius));
}

}  // namespace onplan
