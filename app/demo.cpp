// onplan demo
#include <fmt/core.h>

#include "commands.h"
#include "core/trajectory_error.h"
#include "report/result_folder.h"
#include "sim/demo_model.h"
#include "survey/survey.h"
#include "survey_text.h"

namespace onplan {
namespace {

// Works through files, exactly as `simulate`, `survey` and `evaluate` would.
ExitStatus run_demo(const std::filesystem::path& output, Console& console) {
  const std::filesystem::path site = output / "site";
  const std::filesystem::path plan = site / "clinic.ifc";
  OutputFolder plan_folder(site, {});
  plan_folder.add("clinic.ifc", demo_model());
  plan_folder.commit();

  console.progress()("Walking", 0);
  Warnings warnings;
  const SimOptions walk{.seed = console.seed(), .length = 120, .storey = 0};
  const Simulation simulation = simulate(read_plan(plan, {}, warnings), walk);
  OutputFolder walk_folder(site, {});
  write_simulation(simulation, walk, walk_folder);

  const Findings findings =
      run_survey(plan, site / "recording.mcap",
                 {.output = output, .threads = console.threads(), .progress = console.progress()});
  std::string text = fmt::format(
      "A simulated robot walked {:.0f} m through a clinic of three storeys. Its IFC model and "
      "recording are in {}.\n",
      walk.length, site.string());
  const bool located = findings.verdict.status == Status::kLocated;
  if (located) {
    const auto pairs = pair_by_time(read_tum(output / "trajectory.tum"), simulation.truth, 0);
    text += fmt::format(
        "With no storey or start pose given, its path was found to within {:.1f} cm of the "
        "truth.\n",
        100 * absolute_error(pairs).translation.max);
  }
  console.print(text + survey_text(findings, output), Json::parse(result_json(findings)),
                findings.warnings);
  return located ? kDone : kNotLocated;
}

}  // namespace

void add_demo(Console& console) {
  const auto output = std::make_shared<std::filesystem::path>("onplan-demo");
  CLI::App& command = console.add_command(
      "demo",
      {"Laboratory", "Survey a simulated walk through the bundled building", "onplan demo -o demo"},
      [&console, output] { return run_demo(*output, console); });
  add_output(command, *output)->description("The folder for the results (default onplan-demo)");
}

}  // namespace onplan
