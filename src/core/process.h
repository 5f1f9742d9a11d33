// Runs a converter as a child, so that a hostile file can neither crash onplan nor hold it up.
#pragma once

#include <filesystem>
#include <span>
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

/// A child, with no limits, whose output is read as it comes. It is killed if it outlives this.
class RunningProgram {
 public:
  RunningProgram(const std::vector<std::string>& words, std::filesystem::path errors);
  ~RunningProgram();
  RunningProgram(const RunningProgram&) = delete;
  RunningProgram& operator=(const RunningProgram&) = delete;

  /// False if the output ends before the bytes are filled.
  bool read(std::span<std::byte> bytes) const;
  Finished finish();

 private:
  std::filesystem::path errors_;
  int output_ = -1;
  int child_ = 0;
  int fault_ = 0;  // Why it could not be started.
};

}  // namespace onplan
