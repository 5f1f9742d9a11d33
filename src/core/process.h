// Runs a converter as a child, so that a hostile file can neither crash onplan nor hold it up.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace onplan {

struct Finished {
  enum Outcome { kDone, kFailed, kNotInstalled, kPastLimit };

  Outcome outcome = kFailed;
  std::string complaint;  ///< The last line of its standard error.
};

/// With no shell, and with files for its standard input and output. It may use a minute of
/// processor time, 2 GB of memory and 500 MB of output.
Finished run_program(const std::vector<std::string>& words, const std::filesystem::path& input,
                     const std::filesystem::path& output);

}  // namespace onplan
