// Takes MuJoCo's place in a build without it.
#include "arm/collider.h"
#include "onplan/error.h"

namespace onplan {

ArmDescription read_arm(const std::filesystem::path& /*file*/) {
  throw InputError("", "`pick`", "this onplan was built without MuJoCo",
                   "Build it with -DONPLAN_MUJOCO=ON");
}

std::unique_ptr<Collider> make_collider(const ArmDescription& /*arm*/) { return nullptr; }

}  // namespace onplan
