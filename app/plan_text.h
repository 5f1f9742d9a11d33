// What was understood of a plan, as `plan` and `info` print it.
#pragma once

#include "plan/plan.h"

namespace onplan {

std::string plan_text(const Plan& plan);

}  // namespace onplan
