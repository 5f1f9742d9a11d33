// Takes the place of lcm_bus.cpp in a build without LCM.
#include "couple/network/lcm_bus.h"

namespace onplan::couple {

std::unique_ptr<LcmBus> open_lcm_bus(const LcmAddress& /*address*/, int /*port*/) {
  throw InputError("", "--transport", "this onplan was built without LCM",
                   "Build it with -DONPLAN_LCM=ON");
}

}  // namespace onplan::couple
