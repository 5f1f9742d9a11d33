// What every command shares: the common flags, and how progress, warnings and results are shown.
#pragma once

#include <CLI/CLI.hpp>
#include <chrono>

#include "core/feedback.h"
#include "report/json.h"

namespace onplan {

enum ExitStatus { kDone = 0, kFailed = 1, kBadInput = 2, kNotLocated = 3 };

class Console {
 public:
  using Action = std::function<ExitStatus()>;

  explicit Console(CLI::App& program) : program_(program) {}

  struct Help {
    const char* group;
    const char* job;
    const char* example;
  };

  /// Adds a command with the common flags. `action` runs once its arguments are parsed.
  CLI::App& add_command(const std::string& name, const Help& help, Action action,
                        CLI::App* family = nullptr);

  /// Adds a word that stands before several commands.
  CLI::App& add_family(const std::string& name, const Help& help);

  /// Shown on a terminal only.
  Progress progress();
  void end_progress();

  /// Prints the result in the form asked for, and the warnings on standard error.
  void print(const std::string& text, const Json& json, const Warnings& warnings);

  /// One of a stream of results. As JSON, it takes one line.
  void print_record(const std::string& text, const Json& json) const;

  /// News from work that goes on. It is on standard error if the result is to be JSON.
  void tell(const std::string& text);

  bool prints_json() const { return json_; }
  int threads() const { return threads_; }
  std::uint64_t seed() const { return seed_; }
  ExitStatus exit_status() const { return exit_status_; }

 private:
  CLI::App& program_;
  int threads_ = 0;
  std::uint64_t seed_ = 1;
  bool json_ = false;
  bool quiet_ = false;
  ExitStatus exit_status_ = kDone;
  std::string stage_shown_;
  std::chrono::steady_clock::time_point last_shown_;
};

/// "1 model", "3 models".
std::string counted(size_t count, std::string_view noun);

/// Text with no control characters but line ends, so that a file's content cannot work the
/// terminal.
std::string printable(std::string text);

}  // namespace onplan
