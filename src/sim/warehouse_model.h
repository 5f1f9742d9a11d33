// The building in which a drone's missions are tried.
#pragma once

#include <string>

namespace onplan {

/// The IFC text of a hall of 18 by 12 metres, with three racks and an office.
std::string warehouse_model();

}  // namespace onplan
