#include "program.h"

#include <fmt/core.h>

#include <csignal>

#include "commands.h"
#include "core/interrupts.h"
#include "core/text.h"
#include "manual.h"
#include "onplan/error.h"

namespace onplan {
namespace {

int report_usage(const CLI::App& program, const CLI::ParseError& error) {
  if (error.get_exit_code() == 0) return program.exit(error);
  const std::vector<CLI::App*> commands = program.get_subcommands();
  const std::vector<std::string> unknown = program.remaining();
  if (commands.empty() && unknown.empty()) {
    fmt::print(stderr, "{}", program.help());
  } else if (commands.empty()) {
    fmt::print(stderr, "onplan: {} is not a command. `onplan --help` lists them.\n",
               excerpt(unknown.front()));
  } else {
    std::string name = commands.front()->get_name();
    for (const CLI::App* part : commands.front()->get_subcommands()) name += " " + part->get_name();
    const bool is_of_number = dynamic_cast<const CLI::ConversionError*>(&error) != nullptr;
    fmt::print(stderr, "onplan: {}. {}See `onplan {} --help`.\n", printable(error.what()),
               is_of_number ? "Write a plain number, with no unit and no decimal comma. " : "",
               name);
  }
  return kBadInput;
}

// Setting up the options of all takes longer than some commands run.
void add_commands(std::string_view asked, Console& console) {
  using Command = std::pair<std::string_view, void (*)(Console&)>;
  const std::vector<Command> commands{
      {"survey", add_survey},     {"studio", add_studio},   {"progress", add_progress},
      {"scan", add_scan},         {"batch", add_batch},     {"plan", add_plan},
      {"info", add_info},         {"map", add_map},         {"locate", add_locate},
      {"route", add_route},       {"mission", add_mission}, {"demo", add_demo},
      {"simulate", add_simulate}, {"distort", add_distort}, {"tidy", add_tidy},
      {"evaluate", add_evaluate}, {"couple", add_couple}};
  const bool is_known = std::ranges::count(commands, asked, &Command::first) > 0;
  for (const auto& [name, add] : commands) {
    if (name == asked || !is_known) add(console);
  }
}

// Whether the user can mend it, unlike a full or failing disk.
bool is_bad_name(const std::filesystem::filesystem_error& error) {
  return error.code() == std::errc::permission_denied ||
         error.code() == std::errc::filename_too_long ||
         error.code() == std::errc::too_many_symbolic_link_levels;
}

}  // namespace

int run_command_line(int argc, char** argv) {
  CLI::App program(
      "Finds where on a building's plan a capture was made, and what was built differently.",
      "onplan");
  program.set_version_flag("--version", "onplan " ONPLAN_VERSION);
  program.require_subcommand(1);
  program.get_formatter()->label("SUBCOMMAND", "COMMAND");
  program.get_formatter()->label("Positionals", "Arguments");
  program.footer(
      "Exit status: 0 done, 2 bad usage or input, 3 ambiguous or not found, 1 anything else.");
  Console console(program);
  const std::string_view first = argc > 1 ? argv[1] : "";
  add_commands(first, console);
  // For the build alone.
  for (const auto& [flag, text_of] :
       {std::pair("--man-page", &man_page), std::pair("--reference", &reference_page),
        std::pair("--bash-completion", &bash_completion)}) {
    if (first != flag) continue;
    fmt::print("{}", text_of(program));
    return kDone;
  }

  const auto fail = [&](ExitStatus status, const char* message) {
    console.end_progress();
    fmt::print(stderr, "onplan: {}\n", printable(message));
    return status;
  };
  try {
    program.parse(argc, argv);
    return std::fflush(stdout) == 0 ? console.exit_status()
                                    : fail(kFailed, "cannot write to standard output");
  } catch (const CLI::ParseError& error) {
    return report_usage(program, error);
  } catch (const InputError& error) {
    return fail(kBadInput, error.what());
  } catch (const Interrupted& interrupted) {
    console.end_progress();
    std::raise(interrupted.signal);
    return kFailed;
  } catch (const std::bad_alloc&) {
    return fail(kFailed, "out of memory");
  } catch (const std::filesystem::filesystem_error& error) {
    if (!is_bad_name(error)) return fail(kFailed, error.what());
    return fail(kBadInput,
                InputError(error.path1(), "", "cannot be reached: " + error.code().message(),
                           "Check the name and the permissions")
                    .what());
  } catch (const std::exception& error) {
    return fail(kFailed, error.what());
  }
}

}  // namespace onplan
