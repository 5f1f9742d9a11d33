// How long work talks to its user: progress while it runs, warnings for afterwards.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace onplan {

/// Whole sentences about input that could be used, but not quite as it stood.
using Warnings = std::vector<std::string>;

/// Told the current stage and the share of it that is done, from 0 to 1.
using Progress = std::function<void(std::string_view stage, double done)>;

inline void ignore_progress(std::string_view /*stage*/, double /*done*/) {}

}  // namespace onplan
