#include "arm/description.h"

#include <fmt/format.h>

#include <map>

#include "arm/physics.h"
#include "core/files.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {

namespace embedded {
extern const std::map<std::string_view, std::string_view> kArmFiles;
}  // namespace embedded

namespace {

constexpr const char* kSeeExample = "See examples/missions/arm.urdf";

pugi::xml_node child_of(pugi::xml_node parent, const char* tag) {
  return parent.child(tag).empty() ? parent.prepend_child(tag) : parent.child(tag);
}

// MuJoCo crashes on any other.
void require_known_joint_types(const pugi::xml_node& robot, const std::filesystem::path& file) {
  constexpr std::array<std::string_view, 6> kTypes{"revolute", "continuous", "prismatic",
                                                   "fixed",    "floating",   "planar"};
  for (const pugi::xml_node& joint : robot.children("joint")) {
    const std::string_view type = joint.attribute("type").value();
    if (std::ranges::count(kTypes, type) == 0)
      throw InputError(file, excerpt(joint.attribute("name").value()),
                       fmt::format("URDF has no joint of the type {}", excerpt(type)),
                       fmt::format("Choose from {}", fmt::join(kTypes, ", ")));
  }
}

// MuJoCo would merge the links `tool` and `camera` away, and look for meshes beside the copy.
pugi::xml_document source_of(const std::filesystem::path& file) {
  require_no_larger(file, 20, "an arm");
  const std::string content =
      file.empty() ? std::string(embedded::kArmFiles.at("arm.urdf")) : read_text(file);
  pugi::xml_document text;
  if (const pugi::xml_parse_result result = text.load_string(content.c_str()); !result) {
    const auto line = 1 + std::ranges::count(content.substr(0, result.offset), '\n');
    throw InputError(file, fmt::format("line {}", line),
                     fmt::format("this is not XML: {}", result.description()),
                     "Give a URDF or MJCF file");
  }
  const bool is_urdf = !text.child("robot").empty();
  if (!is_urdf && !text.child("mujoco"))
    throw InputError(file, "", "this is neither URDF nor MJCF", kSeeExample);
  const auto needs_expanding = [](const pugi::xml_node& node) {
    const std::string_view tag = node.name();
    return tag.starts_with("xacro:") || tag == "include";
  };
  if (const pugi::xml_node found = text.find_node(needs_expanding))
    throw InputError(file, excerpt(found.name()), "macros and included files are not expanded",
                     "Run xacro on it, or save it from MuJoCo as one file");
  require_known_joint_types(text.child("robot"), file);
  pugi::xml_node compiler = child_of(
      is_urdf ? child_of(text.child("robot"), "mujoco") : text.child("mujoco"), "compiler");
  const std::filesystem::path folder =
      std::filesystem::absolute(file.empty() ? "arm.urdf" : file).parent_path();
  for (const char* name : {"meshdir", "texturedir"}) {
    const std::filesystem::path given = compiler.attribute(name).value();
    compiler.remove_attribute(name);
    compiler.append_attribute(name) = (folder / given).c_str();
  }
  compiler.remove_attribute("fusestatic");
  compiler.append_attribute("fusestatic") = "false";
  return text;
}

std::vector<int> joints_above(const mjModel& model, int body) {
  std::vector<int> joints;
  for (; body > 0; body = model.body_parentid[body]) {
    for (int i = model.body_jntnum[body] - 1; i >= 0; --i)
      joints.insert(joints.begin(), model.body_jntadr[body] + i);
  }
  return joints;
}

class ArmReader {
 public:
  explicit ArmReader(const std::filesystem::path& file)
      : file_(file), physics_(source_of(file), file, &arm_.mjcf), model_(*physics_.model) {}

  ArmDescription read() && {
    const int tool = body_named("tool");
    const int camera = body_named("camera");
    const std::vector<int> chain = joints_above(model_, tool);
    const auto is_hinge = [&](int joint) { return model_.jnt_type[joint] == mjJNT_HINGE; };
    if (chain.size() != arm_.hinges.size() || !std::ranges::all_of(chain, is_hinge))
      fail("`tool`", fmt::format("{} joints lead to it, of which {} are hinges; it takes six",
                                 chain.size(), std::ranges::count_if(chain, is_hinge)));
    if (joints_above(model_, camera) != chain) fail("`camera`", "it is not fixed to the hand");
    for (const int joint : chain) physics_.position_of(joint) = 0;
    mj_kinematics(&model_, physics_.data.get());
    arm_.tool = physics_.pose_of(tool);
    arm_.camera = physics_.pose_of(camera);
    for (int i = 0; i < std::ssize(chain); ++i) {
      const std::ptrdiff_t at = 3L * chain[i];
      arm_.hinges.at(i) = {joint_name(chain[i]), Vec3(&physics_.data->xanchor[at]),
                           Vec3(&physics_.data->xaxis[at])};
      middle_of_shapes(chain[i]);
      std::tie(arm_.low[i], arm_.high[i]) = range_of(chain[i]);
    }
    read_fingers(chain);
    return std::move(arm_);
  }

 private:
  [[noreturn]] void fail(const std::string& place, const std::string& cause) const {
    throw InputError(file_, place, cause, kSeeExample);
  }

  int body_named(const std::string& name) const {
    const int body = physics_.id_of(mjOBJ_BODY, name);
    if (body < 0) fail("", fmt::format("it has no link or body called `{}`", name));
    return body;
  }

  std::string joint_name(int joint) const {
    const char* name = mj_id2name(&model_, mjOBJ_JOINT, joint);
    if (name == nullptr || *name == 0) fail("", "a joint of the arm or of a finger has no name");
    return name;
  }

  std::pair<double, double> range_of(int joint) const {
    if (model_.jnt_limited[joint] == 0) return {-2 * kPi, 2 * kPi};
    return {model_.jnt_range[2L * joint], model_.jnt_range[2L * joint + 1]};
  }

  // With no shape, every motion of a link would count as free.
  Vec3 middle_of_shapes(int joint) const {
    Eigen::Vector4d sum = Eigen::Vector4d::Zero();
    for (int geom = 0; geom < model_.ngeom; ++geom) {
      if (model_.body_weldid[model_.geom_bodyid[geom]] == model_.jnt_bodyid[joint] &&
          (model_.geom_contype[geom] | model_.geom_conaffinity[geom]) != 0)
        sum += Vec3(&physics_.data->geom_xpos[3L * geom]).homogeneous();
    }
    if (sum.w() == 0)
      fail(excerpt(joint_name(joint)), "the link that it moves has no collision shape");
    return sum.hnormalized();
  }

  void read_fingers(const std::vector<int>& chain) {
    std::vector<int> slides;
    for (int joint = chain.back() + 1; joint < model_.njnt; ++joint) {
      if (std::ranges::count(joints_above(model_, model_.jnt_bodyid[joint]), chain.back()) > 0)
        slides.push_back(joint);
    }
    if (slides.size() != arm_.fingers.size())
      fail("", fmt::format("the hand has {} joints, and not two fingers", slides.size()));
    for (size_t i = 0; i < slides.size(); ++i) {
      const auto [low, high] = range_of(slides[i]);
      const Vec3 axis(&physics_.data->xaxis[3L * slides[i]]);
      if (model_.jnt_type[slides[i]] != mjJNT_SLIDE || low * high != 0 ||
          std::abs(axis.dot(arm_.tool.linear().col(1))) < 0.99)
        fail(excerpt(joint_name(slides[i])),
             "a finger must slide along the y of `tool`, and have a limit at 0, where it is shut");
      const Vec3 outwards = middle_of_shapes(slides[i]) - middle_of_shapes(slides[1 - i]);
      if ((low + high) * axis.dot(outwards) <= 0)
        fail(excerpt(joint_name(slides[i])), "this finger opens towards the other");
      arm_.fingers.at(i) = {joint_name(slides[i]), low + high};
    }
  }

  std::filesystem::path file_;
  ArmDescription arm_;
  Physics physics_;
  const mjModel& model_;
};

}  // namespace

ArmDescription read_arm(const std::filesystem::path& file) { return ArmReader(file).read(); }

}  // namespace onplan
