// NAME.model.yaml
#pragma once

#include "couple/coupling.h"

namespace onplan::couple {

inline constexpr std::string_view kModelEnding = ".model.yaml";

/// Only a parameter that names a file has this for the name of its type.
inline constexpr std::string_view kPathType = "path";

Model read_model(const std::filesystem::path& file, const Types& types);

/// `text` is as in the file, and must be of the kind that the parameter has there.
void set_parameter(Model& model, const std::string& name, const std::string& text);

}  // namespace onplan::couple
