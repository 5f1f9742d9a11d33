// The building of `onplan demo`.
#pragma once

#include <string>

namespace onplan {

/// The IFC text of a clinic of 34 by 22 metres: a ground floor of consulting rooms round a hall,
/// and two floors of wards that are nearly alike.
std::string demo_model();

}  // namespace onplan
