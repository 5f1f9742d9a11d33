// The step `cover`: seeing all of a storey from close by.
#pragma once

#include "robot/air/wingman.h"

namespace onplan {

/// The robot drives to the nearest floor that has not been seen. With a wingman, which may be null,
/// the drone is sent into what the robot cannot get to. Returns a remark.
std::string cover_floor(Driver& driver, Wingman* wingman);

}  // namespace onplan
