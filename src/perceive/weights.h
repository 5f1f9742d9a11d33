// The weights of the networks, which are compiled in. `training/` makes them.
#pragma once

#include <filesystem>
#include <string>

namespace onplan {

enum class Weights { kDetector, kGround, kDescriptor, kTidy, kDistort };

/// Those of the user's file, or the shipped ones if its name is empty.
std::string read_weights(Weights shipped, const std::filesystem::path& file);

}  // namespace onplan
