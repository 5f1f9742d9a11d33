#include "arm/physics.h"

#include <fmt/core.h>

#include <mutex>
#include <sstream>

#include "core/files.h"
#include "onplan/error.h"

namespace onplan {
namespace {

// Such as those of wheels, which then belong to the base.
void weld_other_joints(const ArmDescription& arm, const pugi::xml_node& robot) {
  const auto is_other = [&](const pugi::xml_node& node) {
    const std::string name = node.attribute("name").value();
    return node.name() == std::string_view("joint") &&
           std::ranges::count(arm.hinges, name, &ArmDescription::Hinge::name) == 0 &&
           std::ranges::count(arm.fingers, name, &ArmDescription::Finger::name) == 0;
  };
  while (const pugi::xml_node joint = robot.find_node(is_other)) joint.parent().remove_child(joint);
}

}  // namespace

Physics::Physics(const pugi::xml_document& text, const std::filesystem::path& blamed,
                 std::string* written) {
  static std::mutex reader;  // MuJoCo keeps what it last read in one place.
  const std::scoped_lock lock(reader);
  // Left to itself, it would write a log into the working folder, and wait for a key.
  mju_user_warning = [](const char* /*message*/) {};
  mju_user_error = [](const char* message) { throw std::runtime_error(message); };
  const ScratchFolder scratch;
  const std::filesystem::path file = scratch.path() / "robot.xml";
  std::ostringstream stream;
  text.save(stream);
  write_file(file, stream.str());
  std::array<char, 500> fault{};
  model.reset(mj_loadXML(file.c_str(), nullptr, fault.data(), fault.size()));
  if (!model) {
    std::string cause = fault.data();
    std::ranges::replace(cause, '\n', ' ');
    throw InputError(blamed, "", "MuJoCo refuses it: " + cause,
                     "Correct that; collision meshes must be binary STL or OBJ files");
  }
  data.reset(mj_makeData(model.get()));
  if (written == nullptr) return;
  if (mj_saveLastXML(file.c_str(), model.get(), fault.data(), fault.size()) == 0)
    throw std::runtime_error(std::string("MuJoCo cannot write its model: ") + fault.data());
  *written = read_file(file);
}

Rigid3 Physics::pose_of(int body) const {
  const double* turn = &data->xquat[std::ptrdiff_t{4} * body];
  return Eigen::Translation3d(Vec3(&data->xpos[std::ptrdiff_t{3} * body])) *
         Eigen::Quaterniond(turn[0], turn[1], turn[2], turn[3]);
}

void Physics::reshape_box(int geom, const Rigid3& pose, const Vec3& half) const {
  const std::ptrdiff_t at = geom;
  const Eigen::Quaterniond turn(pose.linear());
  Vec3::Map(&model->geom_pos[3 * at]) = pose.translation();
  Eigen::Vector4d::Map(&model->geom_quat[4 * at]) << turn.w(), turn.vec();
  Vec3::Map(&model->geom_size[3 * at]) = half;
  model->geom_rbound[at] = half.norm();
  model->geom_sameframe[at] = 0;
}

void add_xml(pugi::xml_node parent, const std::string& text) {
  parent.append_buffer(text.data(), text.size());
}

pugi::xml_node element_named(const pugi::xml_document& text, std::string_view tag,
                             std::string_view name) {
  return text.child("mujoco").child("worldbody").find_node([&](const pugi::xml_node& node) {
    return node.name() == tag && node.attribute("name").value() == name;
  });
}

pugi::xml_document world_with(const ArmDescription& arm) {
  pugi::xml_document text;
  text.load_string(arm.mjcf.c_str());
  pugi::xml_node root = text.child("mujoco");
  for (const char* tag : {"actuator", "equality", "keyframe", "option", "sensor", "size", "tendon"})
    root.remove_child(tag);
  // Elliptic cones and a high ratio keep a brick from creeping out of the fingers, and a pipe needs
  // more than one point of contact with each.
  add_xml(root, R"(<option timestep="0.004" cone="elliptic" impratio="20">
                     <flag multiccd="enable"/></option><size njmax="1500" nconmax="400"/>)");
  pugi::xml_node robot = root.child("worldbody");
  weld_other_joints(arm, robot);
  pugi::xml_node world = root.insert_child_before("worldbody", robot);
  add_xml(world, R"(<geom name="floor" type="plane" size="0 0 1"/>
    <body name="onplan_base"><inertial pos="0 0 0.1" mass="60" diaginertia="3 3 3"/>
      <joint type="slide" axis="1 0 0" limited="false" damping="12000"/>
      <joint type="slide" axis="0 1 0" limited="false" damping="12000"/>
      <joint type="hinge" axis="0 0 1" limited="false" damping="1500"/></body>)");
  while (const pugi::xml_node part = robot.first_child()) {
    if (part.attribute("type").value() == std::string_view("plane")) {
      robot.remove_child(part);
    } else {
      world.child("body").append_move(part);
    }
  }
  root.remove_child(robot);
  pugi::xml_node pair = root.append_child("contact").append_child("exclude");
  for (const auto& [side, finger] : {std::pair("body1", 0), {"body2", 1}}) {
    pugi::xml_node body = element_named(text, "joint", arm.fingers.at(finger).name).parent();
    if (!body.attribute("name")) body.append_attribute("name") = side;
    pair.append_attribute(side) = body.attribute("name").value();
  }
  return text;
}

void let_base_glide(const Physics& physics) {
  mjModel& model = *physics.model;
  const int base = physics.id_of(mjOBJ_BODY, "onplan_base");
  for (int i = 0; i < model.ngeom; ++i) {
    if (model.geom_contype[i] == 0 && model.geom_conaffinity[i] == 0) continue;
    model.geom_contype[i] = model.geom_conaffinity[i] =
        model.geom_type[i] == mjGEOM_PLANE                ? 2
        : model.body_weldid[model.geom_bodyid[i]] == base ? 1
                                                          : 3;
  }
}

}  // namespace onplan
