// onplan studio
#include <fmt/core.h>

#include "commands.h"
#include "studio/server.h"

namespace onplan {
namespace {

struct StudioArguments {
  std::filesystem::path folder;
  std::filesystem::path output;
  std::filesystem::path plan;
  std::filesystem::path capture;
  Address address;
};

ExitStatus run_studio(const StudioArguments& arguments, Console& console) {
  Warnings warnings;
  if (!check(arguments.address))
    warnings.emplace_back(
        "The studio is open to the network, unencrypted. Whoever learns its address can read and "
        "change the result.");
  Session session = arguments.folder.empty()
                        ? Session(Uploads(arguments.output), console.threads())
                        : Session(open_result(arguments.folder, arguments.plan, arguments.capture,
                                              console.progress()),
                                  console.threads());
  serve(session, arguments.address, [&](const std::string& url) {
    console.print("", {{"url", url}}, warnings);
    // Without its address the studio is of no use, so --quiet does not hold that back.
    if (!console.prints_json()) fmt::print("Open {}\nCtrl-C stops the studio.\n", url);
    std::fflush(stdout);
  });
  return kDone;
}

}  // namespace

void add_studio(Console& console) {
  const auto arguments = std::make_shared<StudioArguments>();
  CLI::App& command = console.add_command(
      "studio",
      {"Survey", "Look at a result in the browser and correct it by hand", "onplan studio monday"},
      [&console, arguments] { return run_studio(*arguments, console); });
  CLI::Option* const folder =
      add_path(command, "DIR", arguments->folder,
               "A survey's folder. With none, drop a plan and a capture on the page");
  add_output(command, arguments->output)
      ->description("The folder for a new survey (default onplan-survey-N)")
      ->excludes(folder);
  add_path(command, "--plan", arguments->plan, "Where the survey's plan is now")
      ->type_name("FILE")
      ->needs(folder);
  add_path(command, "--capture", arguments->capture, "Where its capture is now")
      ->type_name("FILE")
      ->needs(folder);
  command.add_option("--port", arguments->address.port, "Listen here (default any free port)")
      ->type_name("N")
      ->check(CLI::Range(0, 65535).description(""));
  command
      .add_option("--host", arguments->address.host,
                  "This machine's address, for a tablet (default 127.0.0.1)")
      ->type_name("IP");
}

}  // namespace onplan
