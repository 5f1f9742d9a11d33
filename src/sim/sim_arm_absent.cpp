// Without MuJoCo there is no description of an arm, and so this is never called.
#include "sim/sim_arm.h"

namespace onplan {

std::unique_ptr<SimArm> make_sim_arm(const ArmDescription& /*arm*/, const Site& /*site*/,
                                     std::span<const step::PickAndPlace> /*tasks*/,
                                     const SimOptions& /*options*/,
                                     const Rigid2& /*plan_from_base*/) {
  return nullptr;
}

}  // namespace onplan
