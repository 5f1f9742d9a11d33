#include "console.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "core/parallel.h"

namespace onplan {
namespace {

CLI::App& add_to(CLI::App& parent, const std::string& name, const Console::Help& help) {
  return *parent.add_subcommand(name, help.job)
              ->group(help.group)
              ->footer(fmt::format("Example:\n  {}", help.example));
}

}  // namespace

CLI::App& Console::add_family(const std::string& name, const Help& help) {
  return *add_to(program_, name, help).require_subcommand(1);
}

CLI::App& Console::add_command(const std::string& name, const Help& help, Action action,
                               CLI::App* family) {
  CLI::App& command = add_to(family != nullptr ? *family : program_, name, help);
  const std::string common = "Common options";
  command.add_option("--threads", threads_, "Use at most this many cores; the result is the same")
      ->type_name("N")
      ->check(CLI::Range(0, 4096).description(""))
      ->group(common);
  command.add_option("--seed", seed_, "Seed of whatever is simulated (default 1)")
      ->type_name("N")
      ->group(common);
  command.add_flag("--json", json_, "Print the result as JSON")->group(common);
  command.add_flag("-q,--quiet", quiet_, "Print errors only")->group(common);
  command.callback(
      [this, run = std::move(action)] { with_threads(threads_, [&] { exit_status_ = run(); }); });
  return command;
}

Progress Console::progress() {
  if (quiet_ || isatty(STDERR_FILENO) == 0) return ignore_progress;
  return [this](std::string_view stage, double done) {
    const auto now = std::chrono::steady_clock::now();
    if (stage == stage_shown_ && now - last_shown_ < std::chrono::milliseconds(100)) return;
    stage_shown_ = stage;
    last_shown_ = now;
    fmt::print(stderr, "\r\x1b[K{} {}", stage,
               done > 0 ? fmt::format("{:.0f}%", 100 * done) : "...");
  };
}

void Console::end_progress() {
  if (!stage_shown_.empty()) fmt::print(stderr, "\r\x1b[K");
  stage_shown_.clear();
}

void Console::print(const std::string& text, const Json& json, const Warnings& warnings) {
  end_progress();
  if (!quiet_) {
    for (const std::string& warning : warnings)
      fmt::print(stderr, "warning: {}\n", printable(warning));
  }
  if (json_) {
    fmt::print("{}", dump(json));
  } else if (!quiet_) {
    fmt::print("{}", printable(text));
  }
}

void Console::print_record(const std::string& text, const Json& json) const {
  if (json_ || !quiet_) fmt::print("{}", json_ ? dump(json, -1) : printable(text));
}

void Console::tell(const std::string& text) {
  end_progress();
  if (!quiet_) fmt::print(json_ ? stderr : stdout, "{}", printable(text));
  std::fflush(stdout);
}

std::string counted(size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return (c < ' ' && c != '\n') || c == 0x7F; }, '?');
  return text;
}

}  // namespace onplan
