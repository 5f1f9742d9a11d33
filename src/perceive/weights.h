// The weights of the networks, which are compiled in. `training/` makes them.
#pragma once

#include <filesystem>
#include <string>

namespace onplan {

enum class Weights { kDetector, kGround, kDescriptor, kTidy, kDistort };

/// With last bytes that tell their job and their checksum, as `training/seal.py` writes them.
std::string sealed(Weights job, std::string bytes);

/// Those of the user's file, or the shipped ones if its name is empty. Raises an error if the seal
/// is missing, broken or of another job. A detector may come from anywhere, and has none.
std::string read_weights(Weights shipped, const std::filesystem::path& file);

}  // namespace onplan
