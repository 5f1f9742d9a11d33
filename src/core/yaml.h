// The one way in for YAML: any common encoding, within limits that keep a small file from filling
// the memory.
#pragma once

#include <yaml-cpp/yaml.h>

#include <filesystem>
#include <string>
#include <vector>

namespace onplan {

/// The documents that are not empty. `file` is for messages.
std::vector<YAML::Node> parse_yaml(std::string text, const std::filesystem::path& file);

/// Null for an empty file. A second document is refused.
YAML::Node read_yaml(const std::filesystem::path& file);

std::string line_at(const YAML::Mark& mark);

}  // namespace onplan
