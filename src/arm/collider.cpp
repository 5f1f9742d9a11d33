#include "arm/collider.h"

#include <fmt/core.h>

#include "arm/physics.h"

namespace onplan {
namespace {

constexpr size_t kMostBlocks = 128;

Physics world_with_spare_blocks(const ArmDescription& arm) {
  const pugi::xml_document text = world_with(arm);
  for (size_t i = 0; i < kMostBlocks; ++i)
    add_xml(text.child("mujoco").child("worldbody"),
            fmt::format(R"(<geom name="block{}" type="box" size="1 1 1" margin="0.005"/>)", i));
  add_xml(element_named(text, "body", "tool"),
          R"(<geom name="held" type="box" size="1 1 1" mass="0.001"/>)");
  return {text, ""};
}

class MujocoCollider : public Collider {
 public:
  explicit MujocoCollider(const ArmDescription& arm)
      : arm_(arm),
        physics_(world_with_spare_blocks(arm)),
        first_block_(physics_.id_of(mjOBJ_GEOM, "block0")) {
    let_base_glide(physics_);
    physics_.model->opt.enableflags = 0;
    for (size_t i = 0; i < joints_.size(); ++i)
      joints_.at(i) = physics_.id_of(mjOBJ_JOINT, arm.hinges.at(i).name);
    MujocoCollider::surround({});
  }

  void surround(Surroundings surroundings) override {
    std::vector<Block>& blocks = surroundings.blocks;
    std::ranges::stable_sort(blocks, {},
                             [](const Block& block) { return block.pose.translation().norm(); });
    for (size_t i = 0; i < kMostBlocks; ++i)
      set(first_block_ + static_cast<int>(i),
          i < blocks.size() ? std::optional(blocks[i]) : std::nullopt);
    set(physics_.id_of(mjOBJ_GEOM, "held"), surroundings.held);
    for (const auto& [name, open] : arm_.fingers)
      physics_.position_of(physics_.id_of(mjOBJ_JOINT, name)) =
          open * surroundings.opening / arm_.widest();
  }

  bool is_free(const Joints& joints) override {
    for (int i = 0; i < joints.size(); ++i) physics_.position_of(joints_.at(i)) = joints[i];
    mj_kinematics(physics_.model.get(), physics_.data.get());
    mj_collision(physics_.model.get(), physics_.data.get());
    return physics_.data->ncon == 0;
  }

 private:
  // A block meets what the floor does, so not the base, which stands where it stands.
  void set(int geom, const std::optional<Block>& block) {
    const int kinds = !block ? 0 : physics_.model->geom_bodyid[geom] == 0 ? 2 : 3;
    physics_.model->geom_contype[geom] = physics_.model->geom_conaffinity[geom] = kinds;
    physics_.reshape_box(geom, block.value_or(Block()).pose,
                         (block.value_or(Block()).size / 2).cwiseMax(0.001));
  }

  ArmDescription arm_;
  Physics physics_;
  int first_block_;
  std::array<int, 6> joints_{};
};

}  // namespace

std::unique_ptr<Collider> make_collider(const ArmDescription& arm) {
  return std::make_unique<MujocoCollider>(arm);
}

}  // namespace onplan
