// onplan couple
#include "couple.h"

#include <fmt/format.h>
#include <sys/resource.h>

#include <csignal>

#include "commands.h"
#include "core/interrupts.h"
#include "couple/functions/function.h"
#include "couple/graph.h"
#include "couple/skeleton.h"
#include "couple/wrapper.h"

namespace onplan {
namespace {

using couple::Transport;

struct CoupleArguments {
  std::filesystem::path folder;
  std::filesystem::path output;
  std::string model;
  std::string language;
  std::vector<std::string> elsewhere;
  std::vector<std::string> channels;
  couple::RunOptions options;
  couple::Invitation invitation;
};

ExitStatus run_new(CoupleArguments& arguments, Console& console) {
  std::optional<couple::Language> language;
  if (!arguments.language.empty())
    language = arguments.language == "python" ? couple::Language::kPython : couple::Language::kCpp;
  const std::vector<std::filesystem::path> files =
      couple::start_model(arguments.folder, arguments.model, language);
  std::string text;
  for (const std::filesystem::path& file : files) text += "Wrote " + file.string() + "\n";
  console.print(text, {{"written", files}}, {});
  return kDone;
}

ExitStatus run_check(CoupleArguments& arguments, Console& console) {
  note_interrupts();
  couple::Coupling coupling = couple::read_coupling(arguments.folder, arguments.options.overrides);
  std::string text;
  for (const size_t index : coupling.order) {
    const couple::Model& model = coupling.models[index];
    text += fmt::format("{}, every {} s\n", model.name, coupling.seconds(model.every));
    for (const couple::Input& input : model.inputs)
      text += fmt::format("  <- {}{}{}\n", input.channel_name,
                          input.delay > 0 ? fmt::format(", delay {}", input.delay) : "",
                          input.history > 1 ? fmt::format(", history {}", input.history) : "");
    for (const couple::Output& output : model.outputs)
      text += fmt::format("  -> {} ({})\n", output.channel_name, output.type->name);
  }
  couple::Workshop workshop;
  for (const couple::Model& model : coupling.models) {
    try {
      if (std::filesystem::is_regular_file(model.function))
        const couple::Wrapper loaded(coupling, model, workshop.load(model));
    } catch (const InputError& fault) {
      if (coupling.faults.empty() || coupling.faults.back().cause() != fault.cause())
        coupling.faults.push_back(fault);
    }
  }
  Json faults = Json::array();
  for (const InputError& fault : coupling.faults)
    faults.push_back({{"file", fault.file()},
                      {"place", fault.place()},
                      {"cause", fault.cause()},
                      {"remedy", fault.remedy()}});
  const Json json{{"format", 1}, {"faults", faults}};
  if (!arguments.output.empty()) {
    OutputFolder folder(arguments.output, data_files_of(coupling), {"check.json", "couple.json"});
    std::vector<OutputFolder::Copy> headers;
    for (const couple::Model& model : coupling.models) {
      if (model.language == couple::Language::kCpp)
        headers.push_back({.name = model.name + "/model.h", .content = couple::cpp_header(model)});
    }
    folder.replace_folder("model-headers", std::move(headers));
    folder.add("graph.svg", couple::graph_svg(coupling));
    folder.add("check.json", dump(json));
    folder.commit();
    text += "Graph: " + std::filesystem::absolute(arguments.output / "graph.svg").string() + "\n";
  }
  console.print(text + (faults.empty() ? "It is ready to run.\n" : ""), json, {});
  std::fflush(stdout);
  for (const InputError& fault : coupling.faults)
    fmt::print(stderr, "onplan: {}\n", printable(fault.what()));
  return faults.empty() ? kDone : kBadInput;
}

// Each model costs a few, and there may be hundreds.
void allow_many_files() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = std::max(limit.rlim_cur, std::min<rlim_t>(limit.rlim_max, 16'384));
  setrlimit(RLIMIT_NOFILE, &limit);
}

ExitStatus run_run(CoupleArguments& arguments, Console& console) {
  note_interrupts();
  couple::RunOptions& options = arguments.options;
  const Transport transport = options.network.transport;
  require_network(options.network, false);
  const couple::Coupling coupling = couple::read_coupling(arguments.folder, options.overrides);
  couple::require_runnable(coupling);
  for (const std::string& name : arguments.elsewhere)
    options.elsewhere.push_back(couple::model_named(coupling, name, "--elsewhere"));
  if (!options.elsewhere.empty() &&
      (transport == Transport::kInProcess ||
       (transport == Transport::kNats && options.network.name.empty())))
    throw InputError("", "--elsewhere", "the others could not find this run",
                     "Give --transport lcm, or --transport nats with a --name");
  for (const couple::Model& model : coupling.models) {
    if (model.language == couple::Language::kOwnProgram && transport != Transport::kLcm)
      throw InputError(model.file, "`command`", "a program of its own speaks LCM alone",
                       "Give --transport lcm, or write the model as a `function`");
  }
  options.progress = console.progress();
  allow_many_files();
  options.tell = [&](const std::string& news) { console.tell(news); };
  spare_site_results(arguments.output);
  OutputFolder folder = run_folder(coupling, arguments.output);
  couple::Recorder recorder(coupling, arguments.output);
  couple::Outcome outcome = transport == Transport::kInProcess
                                ? couple::run_in_process(coupling, options, recorder)
                                : couple::conduct(coupling, options, recorder);
  Json result = couple_json(coupling, recorder, options.overrides);
  write_run(coupling, recorder, result, folder);

  std::string text = fmt::format("{} ran for {} s, which took {:.3g} s.\n",
                                 counted(coupling.models.size(), "model"),
                                 coupling.seconds(coupling.ticks), outcome.seconds);
  if (outcome.recovered > 0)
    text +=
        fmt::format("At least {} had to be sent again.\n", counted(outcome.recovered, "message"));
  text += fmt::format("Report, beside a table for each channel: {}\n",
                      std::filesystem::absolute(arguments.output / "report.html").string());
  result.update({{"seconds", outcome.seconds},
                 {"restarts", outcome.restarts},
                 {"recovered", outcome.recovered}});
  outcome.warnings.insert(outcome.warnings.end(), recorder.warnings().begin(),
                          recorder.warnings().end());
  console.print(text, result, outcome.warnings);
  return kDone;
}

ExitStatus run_join(CoupleArguments& arguments, Console& console) {
  note_interrupts();
  const couple::Network& network = arguments.options.network;
  require_network(network, true);
  if (network.transport == Transport::kNats && network.name.empty())
    throw InputError("", "--name", "the run is not named",
                     "Give the same --name as to `onplan couple run`");
  const couple::Coupling coupling =
      couple::read_coupling(arguments.folder, arguments.options.overrides);
  couple::require_runnable(coupling);
  const size_t model = couple::model_named(coupling, arguments.model, "MODEL");
  console.tell(
      fmt::format("`{}` waits for `onplan couple run`, and then takes part.\n", arguments.model));
  try {
    couple::join(coupling, model, arguments.options, arguments.invitation);
  } catch (const couple::FunctionKilled&) {
    if (arguments.invitation.run != 0) std::raise(SIGKILL);  // The conductor then starts it again.
    throw;
  }
  console.print("The run is complete.\n", Json::object(), {});
  return kDone;
}

ExitStatus run_spy(CoupleArguments& arguments, Console& console) {
  note_interrupts();
  require_network(arguments.options.network, true);
  const couple::Coupling coupling = couple::read_coupling(arguments.folder);
  couple::require_runnable(coupling);
  if (!console.prints_json()) console.tell("Listening until a run ends, or Ctrl-C.\n");
  show_traffic(coupling, arguments.options.network, arguments.channels, console);
  return kDone;
}

void add_set_flag(CLI::App& command, CoupleArguments& arguments) {
  command
      .add_option("--set", arguments.options.overrides,
                  "MODEL.PARAMETER, duration or tick, in place of the file's; repeatable")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
}

struct CouplePart {
  CLI::App& command;
  CoupleArguments& arguments;
};

void add_run_flags(const CouplePart& part) {
  auto& [command, arguments] = part;
  add_output(command, arguments.output)->required();
  add_set_flag(command, arguments);
  command
      .add_option("--pace", arguments.options.pace,
                  "At most this many simulated seconds a second; 1 is real time")
      ->type_name("X")
      ->check(CLI::Range(1e-12, 1e12).description(""));
  add_network_flags(command, arguments.options.network, Transport::kInProcess);
  command
      .add_option("--elsewhere", arguments.elsewhere,
                  "Models that others start, with `couple join`")
      ->type_name("A,B")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->group("Network");
}

void add_join_flags(const CouplePart& part) {
  auto& [command, arguments] = part;
  command.add_option("MODEL", arguments.model, "One that the run has under --elsewhere")
      ->type_name("")
      ->required();
  add_set_flag(command, arguments);
  add_network_flags(command, arguments.options.network, Transport::kLcm);
  command.add_option("--run", arguments.invitation.run)->group("");
  add_path(command, "--library", arguments.invitation.library, "")->group("");
}

}  // namespace

void add_couple(Console& console) {
  CLI::App& family =
      console.add_family("couple", {"Laboratory", "Run analysis models that feed each other",
                                    "onplan couple run examples/couple/wind-control -o wind"});
  const auto add = [&](const char* name, const char* job, const char* example,
                       ExitStatus (*run)(CoupleArguments&, Console&)) {
    const auto arguments = std::make_shared<CoupleArguments>();
    CLI::App& command = console.add_command(
        name, {"Commands", job, example},
        [&console, arguments, run] { return run(*arguments, console); }, &family);
    add_path(command, "FOLDER", arguments->folder,
             "The coupling: couple.yaml, model files and message types")
        ->required();
    return CouplePart{command, *arguments};
  };
  {
    const auto [command, arguments] =
        add("new", "Write a model's files, or its function's skeleton",
            "onplan couple new tower wind --language python", run_new);
    command.add_option("NAME", arguments.model, "Of the model")->type_name("")->required();
    command.add_option("--language", arguments.language, "Of the function (default cpp)")
        ->type_name("cpp|python")
        ->transform(CLI::IsMember({"cpp", "python"}, CLI::ignore_case).description(""));
  }
  {
    const auto [command, arguments] =
        add("check", "Find what would keep the models from running, and draw the graph",
            "onplan couple check tower -o graph", run_check);
    add_output(command, arguments.output)
        ->description("The folder for graph.svg and the C++ headers");
    add_set_flag(command, arguments);
  }
  add_run_flags(add("run", "Run the models, and record and plot every channel",
                    "onplan couple run tower -o gale --set wind.mean_speed=35", run_run));
  add_join_flags(add("join", "Run one model of a run that is led from another machine",
                     "onplan couple join tower control --nats nats://hub:4222 --name gale",
                     run_join));
  const auto [command, arguments] = add("spy", "Show the traffic of a run on LCM or NATS",
                                        "onplan couple spy tower --channel structure", run_spy);
  command
      .add_option("--channel", arguments.channels,
                  "Print each message of this one, in place of the table; repeatable")
      ->type_name("NAME")
      ->allow_extra_args(false);
  add_network_flags(command, arguments.options.network, Transport::kLcm);
}

}  // namespace onplan
