// Takes the bridge's place in a build without it.
#include "onplan/error.h"
#include "ros2/bridge.h"

namespace onplan::ros2 {

std::unique_ptr<Bridge> connect(const Plan& /*plan*/, const Chart& /*chart*/,
                                const BridgeOptions& /*options*/) {
  throw InputError("", "--ros2", "this onplan was built without ROS 2",
                   "Build it with -DONPLAN_ROS2=ON");
}

}  // namespace onplan::ros2
