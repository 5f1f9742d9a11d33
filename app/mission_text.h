// What `onplan mission` prints of a mission.json.
#pragma once

#include "report/json.h"

namespace onplan {

std::string mission_text(const Json& summary);

}  // namespace onplan
