#include "sim/sim_arm.h"

#include <fmt/core.h>

#include <set>

#include "arm/physics.h"

namespace onplan {
namespace {

constexpr std::uint64_t kArmStream = 10ULL << 32;
constexpr double kJointDamping = 150;  // Newton metres for each radian a second.
constexpr double kFingerDamping = 200;

struct Load {
  Thing thing;
  Vec2 spot;
  int body = 0;
};

std::string thing_xml(const Thing& thing, size_t number) {
  const Vec3 middle = thing.middle();
  const Vec2 half = thing.footprint.size / 2;
  const double turn = thing.footprint.pose.angle() / 2;
  // A rough floor keeps a pipe from rolling for ever.
  const std::string shape =
      thing.kind == ThingKind::kPipe
          ? fmt::format(R"(type="cylinder" size="{} {}" quat="1 0 1 0" condim="6")", half.y(),
                        half.x())
          : fmt::format(R"(type="box" size="{} {} {}")", half.x(), half.y(), middle.z());
  return fmt::format(R"(<body name="{0} {1}" pos="{2} {3} {4}" quat="{5} 0 0 {6}"><freejoint/>
      <geom {7} mass="{8}" priority="1" friction="0.7 0.004 0.0005" solref="0.008 1"/></body>)",
                     name_of(thing.kind), number, middle.x(), middle.y(), middle.z(),
                     std::cos(turn), std::sin(turn), shape, mass_of(thing));
}

// Only where the arm unfolds. Elsewhere it is within the disc that `SimRobot` watches.
void add_walls(const Site& site, std::span<const Vec2> places, pugi::xml_node world) {
  constexpr double kNear = 4;  // Metres.
  constexpr double kSkin = 0.02;
  for (const Part& part : site.parts) {
    for (const Segment& edge :
         part.stands() ? edges_of(part.element.outline) : std::vector<Segment>()) {
      if (std::ranges::none_of(places,
                               [&](const Vec2& at) { return edge.distance_to(at) < kNear; }))
        continue;
      const Vec2 middle = edge.middle() - kSkin / 2 * edge.outwards();
      const double turn = angle_of(edge.direction()) / 2;
      add_xml(world,
              fmt::format(R"(<geom type="box" pos="{} {} {}" quat="{} 0 0 {}" size="{} {} {}"/>)",
                          middle.x(), middle.y(), part.height / 2, std::cos(turn), std::sin(turn),
                          edge.length() / 2 + 1e-4, kSkin / 2, part.height / 2));
    }
  }
}

Physics site_physics(const ArmDescription& arm, const Site& site, std::span<const Load> loads,
                     std::span<const step::PickAndPlace> tasks) {
  const pugi::xml_document text = world_with(arm);
  const pugi::xml_node world = text.child("mujoco").child("worldbody");
  Polyline places;
  for (const step::PickAndPlace& task : tasks)
    std::ranges::copy(task.places(), std::back_inserter(places));
  add_walls(site, places, world);
  for (size_t i = 0; i < loads.size(); ++i) add_xml(world, thing_xml(loads[i].thing, i + 1));
  const auto gear = [&](const std::string& name, double armature, double damping) {
    pugi::xml_node joint = element_named(text, "joint", name);
    for (const auto& [key, value] : {std::pair("armature", armature), {"damping", damping}}) {
      joint.remove_attribute(key);
      joint.append_attribute(key) = value;
    }
  };
  for (const ArmDescription::Hinge& hinge : arm.hinges) gear(hinge.name, 1, kJointDamping);
  for (const ArmDescription::Finger& finger : arm.fingers) gear(finger.name, 4, kFingerDamping);
  pugi::xml_node link = text.child("mujoco").append_child("equality").append_child("joint");
  link.append_attribute("joint1") = arm.fingers[0].name.c_str();
  link.append_attribute("joint2") = arm.fingers[1].name.c_str();
  link.append_attribute("polycoef") =
      fmt::format("0 {} 0 0 0", arm.fingers[0].open / arm.fingers[1].open).c_str();
  link.append_attribute("solref") = "0.008 1";
  return {text, ""};
}

std::vector<Load> loads_for(std::span<const step::PickAndPlace> tasks, const Site& site, int count,
                            Random& random) {
  std::vector<Load> loads;
  for (const step::PickAndPlace& task : tasks) {
    for (const Thing& thing : strew_things(task, count, site.ground, random))
      loads.push_back({thing, task.spots.at(thing.kind)});
  }
  return loads;
}

class MujocoArm : public SimArm {
 public:
  MujocoArm(const ArmDescription& arm, const Site& site, std::span<const step::PickAndPlace> tasks,
            const SimOptions& options, const Rigid2& base)
      : arm_(arm),
        slips_(options.slips),
        random_(options.seed + kArmStream),
        loads_(loads_for(tasks, site, options.loose_things, random_)),
        physics_(site_physics(arm, site, loads_, tasks)),
        model_(*physics_.model),
        data_(*physics_.data),
        base_(base.translation().x(), base.translation().y(), base.angle()) {
    constexpr double kEncoderError = radians(0.05);
    constexpr double kMountShift = 0.001;  // Metres.
    constexpr double kMountTurn = radians(0.1);
    let_base_glide(physics_);
    Vec3::Map(data_.qpos) = base_;
    Vec6 mount_error;
    for (int i = 0; i < 6; ++i) {
      hinges_.at(i) = physics_.id_of(mjOBJ_JOINT, arm.hinges.at(i).name);
      encoder_errors_[i] = random_.normal(kEncoderError);
      mount_error[i] = random_.normal(i < 3 ? kMountShift : kMountTurn);
    }
    mount_error_ = nudged(Rigid3::Identity(), mount_error);
    depth_scale_ = 1 + random_.normal(0.003);
    for (size_t i = 0; i < 2; ++i)
      fingers_.at(i) = physics_.id_of(mjOBJ_JOINT, arm.fingers.at(i).name);
    for (size_t i = 0; i < loads_.size(); ++i)
      loads_[i].body = model_.nbody - static_cast<int>(loads_.size() - i);
    const Joints start = Joints::Zero().cwiseMax(arm.low).cwiseMin(arm.high);
    for (int i = 0; i < 6; ++i) physics_.position_of(hinges_.at(i)) = start[i];
    motion_.postures = {start};
    mj_forward(&model_, &data_);
  }

  const ArmDescription& description() const override { return arm_; }

  std::optional<ArmState> state() override {
    ArmState state;
    for (int i = 0; i < 6; ++i)
      state.joints[i] = physics_.position_of(hinges_.at(i)) + encoder_errors_[i];
    for (const int finger : fingers_) state.opening += std::abs(physics_.position_of(finger));
    return state;
  }

  void move(const ArmMotion& motion) override {
    motion_ = motion;
    moved_for_ = 0;
  }

  void grip(double opening) override {
    constexpr double kGripForce = 100;  // Newtons.
    wanted_opening_ = opening;
    opening_ = state().value_or(ArmState()).opening;
    force_ = kGripForce;
    if (opening > 0 || loads_.empty()) return;
    const Vec3 tool = physics_.pose_of(physics_.id_of(mjOBJ_BODY, "tool")).translation();
    const auto distance = [&](const Load& load) {
      return (physics_.pose_of(load.body).translation() - tool).norm();
    };
    const Load& nearest = *std::ranges::min_element(loads_, {}, distance);
    aimed_at_ = nearest.body;
    score_.grasp_errors.push_back(distance(nearest));
    // A grip that slips is one that is too feeble for the weight.
    if (random_.chance(slips_)) force_ = 2 * mass_of(nearest.thing);
  }

  std::optional<DepthPicture> photograph() override {
    constexpr double kNearest = 0.2;  // Metres.
    constexpr double kFarthest = 4;
    constexpr double kHousing = 0.03;  // Its own, which it sees out of.
    constexpr double kNoise = 0.002;   // At one metre. It grows with the square.
    DepthPicture picture{{320, 240}, Camera::pinhole(320, 240, 240)};
    const Rigid3 pose = physics_.pose_of(physics_.id_of(mjOBJ_BODY, "camera")) * mount_error_;
    for (int y = 0; y < picture.camera.height; ++y) {
      for (int x = 0; x < picture.camera.width; ++x) {
        const Vec3 bearing = picture.camera.bearing(Vec2(x, y));
        const Vec3 way = pose.linear() * bearing;
        int geom = -1;
        const Vec3 lens = pose.translation() + kHousing * way;
        const double range =
            mj_ray(&model_, &data_, lens.data(), way.data(), nullptr, 1, -1, &geom);
        const double depth = bearing.z() * (kHousing + range);
        if (depth > kNearest && depth < kFarthest)
          picture.depth(x, y) =
              static_cast<float>(depth * depth_scale_ + random_.normal(kNoise * square(depth)));
      }
    }
    return picture;
  }

  void advance(const Rigid2& base, double seconds) override {
    const Vec3 way(base.translation().x() - base_.x(), base.translation().y() - base_.y(),
                   wrap_angle(base.angle() - base_.z()));
    const auto steps = static_cast<int>(std::lround(seconds / model_.opt.timestep));
    std::set<std::pair<int, int>> touching;
    let_far_loads_sleep();
    for (int step = 0; step < steps; ++step) {
      base_ += way / steps;
      drive_base(way / seconds);
      drive_arm();
      drive_fingers();
      mj_step(&model_, &data_);
      note_contacts(touching);
    }
    for (const auto& [one, other] : touching) {
      if (!touching_.contains({one, other}))
        score_.collisions.push_back(fmt::format("{} and {}", body_name(one), body_name(other)));
    }
    touching_ = std::move(touching);
  }

  Score score() const override {
    Score score = score_;
    score.objects = static_cast<int>(loads_.size());
    score.placed = static_cast<int>(std::ranges::count_if(loads_, [&](const Load& load) {
      const Vec3 place = physics_.pose_of(load.body).translation();
      return (place.head<2>() - load.spot).norm() < step::PickAndPlace::kStack &&
             place.z() < load.thing.height / 2 + 0.005 &&
             (load.body != aimed_at_ || wanted_opening_ > 0);
    }));
    return score;
  }

 private:
  std::string body_name(int body) const {
    const char* name = mj_id2name(&model_, mjOBJ_BODY, body);
    return body == 0 ? "the site" : name != nullptr ? name : "the robot";
  }

  // A servo that also makes up for the joint's damping, which MuJoCo integrates stably.
  void servo(int joint, double target, double speed, double stiffness, double most) {
    const int dof = model_.jnt_dofadr[joint];
    data_.qfrc_applied[dof] =
        std::clamp(stiffness * (target - physics_.position_of(joint)), -most, most) +
        model_.dof_damping[dof] * speed + data_.qfrc_bias[dof];
  }

  // Resting contacts take most of the time. A load that lies still, away from the hand, loses its
  // weight and the floor instead. All else still meets it, and so wakes it.
  void let_far_loads_sleep() {
    constexpr double kNear = 0.45;    // Metres.
    constexpr double kStill = 0.005;  // Metres or radians a second.
    const Vec3 tool = physics_.pose_of(physics_.id_of(mjOBJ_BODY, "tool")).translation();
    for (const Load& load : loads_) {
      const int dof = model_.body_dofadr[load.body];
      const int geom = model_.body_geomadr[load.body];
      const Vec3 place = physics_.pose_of(load.body).translation();
      const bool sleeps = (place - tool).norm() > kNear && Vec6(&data_.qvel[dof]).norm() < kStill &&
                          place.z() < load.thing.height / 2 + 0.001;
      if (sleeps) Vec6::Map(&data_.qvel[dof]).setZero();
      data_.qfrc_applied[dof + 2] =
          sleeps ? -model_.body_mass[load.body] * model_.opt.gravity[2] : 0;
      model_.geom_contype[geom] = model_.geom_conaffinity[geom] = sleeps ? 1 : 3;
    }
  }

  void drive_base(const Vec3& speed) {
    for (int i = 0; i < 3; ++i) servo(i, base_[i], speed[i], i < 2 ? 4e5 : 5e4, 5000);
  }

  void drive_arm() {
    constexpr double kStiffness = 12000;  // Newton metres for each radian.
    constexpr double kMostTorque = 150;
    moved_for_ += model_.opt.timestep;
    const size_t last = motion_.postures.size() - 1;
    const double place = moved_for_ / ArmMotion::kStep;
    const Joints& from = motion_.postures[std::min(static_cast<size_t>(place), last)];
    const Joints step = motion_.postures[std::min(static_cast<size_t>(place) + 1, last)] - from;
    const Joints target = from + std::fmod(place, 1) * step - encoder_errors_;
    for (int i = 0; i < 6; ++i)
      servo(hinges_.at(i), target[i], step[i] / ArmMotion::kStep, kStiffness, kMostTorque);
  }

  void drive_fingers() {
    constexpr double kSpeed = 0.1;  // Metres a second, of the opening.
    constexpr double kStiffness = 20000;
    const double step = std::clamp(wanted_opening_ - opening_, -kSpeed * model_.opt.timestep,
                                   kSpeed * model_.opt.timestep);
    opening_ += step;
    for (size_t i = 0; i < 2; ++i) {
      const int dof = model_.jnt_dofadr[fingers_.at(i)];
      const double share = arm_.fingers.at(i).open / arm_.widest();
      servo(fingers_.at(i), share * opening_, 0, kStiffness, force_);
      // A feeble grip still closes in good time.
      if (data_.qvel[dof] * share < -1e-4 && force_ < kFingerDamping * kSpeed)
        data_.qfrc_applied[dof] += 0.9 * kFingerDamping * data_.qvel[dof];
    }
  }

  // Things may lie on the floor, and the fingers may touch the one that they closed on.
  void note_contacts(std::set<std::pair<int, int>>& touching) const {
    const auto is_finger = [&](int body) {
      return body == model_.jnt_bodyid[fingers_[0]] || body == model_.jnt_bodyid[fingers_[1]];
    };
    for (const mjContact& contact : std::span(data_.contact, data_.ncon)) {
      const auto [one, other] =
          std::minmax({model_.body_weldid[model_.geom_bodyid[contact.geom1]],
                       model_.body_weldid[model_.geom_bodyid[contact.geom2]]});
      const bool is_on_floor = !loads_.empty() && other >= loads_[0].body &&
                               model_.geom_type[contact.geom1] == mjGEOM_PLANE;
      if (!is_on_floor && !(is_finger(one) && other == aimed_at_)) touching.emplace(one, other);
    }
  }

  ArmDescription arm_;
  double slips_;
  Random random_;
  std::vector<Load> loads_;
  Physics physics_;
  mjModel& model_;
  mjData& data_;
  std::array<int, 6> hinges_{};
  std::array<int, 2> fingers_{};
  Joints encoder_errors_;
  Rigid3 mount_error_;
  double depth_scale_ = 1;
  Vec3 base_;  // x, y and a heading that does not wrap.
  ArmMotion motion_;
  double moved_for_ = 0;
  double wanted_opening_ = 0;
  double opening_ = 0;  // As far as the command has got.
  double force_ = 10;
  int aimed_at_ = -1;
  std::set<std::pair<int, int>> touching_;
  Score score_;
};

}  // namespace

std::unique_ptr<SimArm> make_sim_arm(const ArmDescription& arm, const Site& site,
                                     std::span<const step::PickAndPlace> tasks,
                                     const SimOptions& options, const Rigid2& plan_from_base) {
  return std::make_unique<MujocoArm>(arm, site, tasks, options, plan_from_base);
}

}  // namespace onplan
