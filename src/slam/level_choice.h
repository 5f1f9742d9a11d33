// The user's choice among the floors of a capture.
#pragma once

#include <fmt/core.h>

#include "onplan/error.h"

namespace onplan {

/// The index of the floor that `--level` names. Raises an error if there are not so many.
inline size_t index_of_level(int level, size_t count, const std::filesystem::path& capture) {
  if (level >= 1 && static_cast<size_t>(level) <= count) return level - 1;
  throw InputError(capture, "--level",
                   fmt::format("the capture has {} floor{}", count, count == 1 ? "" : "s"),
                   "Count from 1 at the lowest, or leave the flag out");
}

}  // namespace onplan
