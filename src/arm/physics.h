// A MuJoCo world with the robot in it. Only the files that link MuJoCo include this.
#pragma once

#include <mujoco/mujoco.h>

#include <memory>
#include <pugixml.hpp>

#include "arm/description.h"

namespace onplan {

struct Physics {
  /// Raises an error that names `blamed`. With `written`, that gets MuJoCo's own form of the text.
  Physics(const pugi::xml_document& text, const std::filesystem::path& blamed,
          std::string* written = nullptr);

  int id_of(mjtObj type, const std::string& name) const {
    return mj_name2id(model.get(), type, name.c_str());
  }
  double& position_of(int joint) const { return data->qpos[model->jnt_qposadr[joint]]; }
  Rigid3 pose_of(int body) const;

  /// Moves a geom within its body, and gives it other half sizes.
  void reshape_box(int geom, const Rigid3& pose, const Vec3& half) const;

  std::unique_ptr<mjModel, decltype(&mj_deleteModel)> model{nullptr, mj_deleteModel};
  std::unique_ptr<mjData, decltype(&mj_deleteData)> data{nullptr, mj_deleteData};
};

/// The robot on the geom `floor`, in the body `onplan_base`, whose three joints are x, y and
/// heading and come first.
pugi::xml_document world_with(const ArmDescription& arm);

/// Keeps the base from rubbing on the floor, over which its joints carry it.
void let_base_glide(const Physics& physics);

/// Appends MJCF text.
void add_xml(pugi::xml_node parent, const std::string& text);

/// The first element of that tag and name.
pugi::xml_node element_named(const pugi::xml_document& text, std::string_view tag,
                             std::string_view name);

}  // namespace onplan
