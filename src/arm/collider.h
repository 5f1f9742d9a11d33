// Tells whether the arm, in some posture, would touch itself, the floor or anything round it.
#pragma once

#include <memory>
#include <optional>

#include "arm/description.h"

namespace onplan {

struct Block {
  Rigid3 pose = Rigid3::Identity();  ///< Of its middle.
  Vec3 size{0, 0, 0};
};

struct Surroundings {
  std::vector<Block> blocks;  ///< In the base's frame.
  std::optional<Block> held;  ///< In the tool's.
  double opening = 0;
};

class Collider {
 public:
  virtual ~Collider() = default;

  virtual void surround(Surroundings surroundings) = 0;
  virtual bool is_free(const Joints& joints) = 0;
};

/// By MuJoCo, on the description's own shapes.
std::unique_ptr<Collider> make_collider(const ArmDescription& arm);

}  // namespace onplan
