// Starts a model's files for its author.
#pragma once

#include "couple/coupling.h"

namespace onplan::couple {

/// Writes whichever of the folder's settings, the model's file and its function are missing, and
/// gives their names. It replaces nothing. The language is that of the model's file, or else C++.
std::vector<std::filesystem::path> start_model(const std::filesystem::path& folder,
                                               const std::string& name,
                                               std::optional<Language> language);

}  // namespace onplan::couple
