// onplan batch
#include <fmt/core.h>

#include <list>
#include <thread>

#include "batch/index.h"
#include "batch/slurm.h"
#include "commands.h"
#include "core/interrupts.h"
#include "core/output_folder.h"
#include "core/parallel.h"
#include "onplan/error.h"
#include "survey/recipe.h"

namespace onplan {
namespace {

using batch::Job;
using batch::Ledger;
using batch::Manifest;

struct BatchArguments {
  std::filesystem::path manifest;
  std::filesystem::path output;
  bool slurm = false;
  std::vector<std::string> sbatch;
  bool is_task = false;
  std::vector<size_t> portion;
};

// Tells of each survey as it ends.
class Herald {
 public:
  Herald(const Ledger& ledger, const std::vector<Job>& jobs, Console& console)
      : ledger_(ledger), open_(jobs.begin(), jobs.end()), total_(jobs.size()), console_(console) {}

  /// At the first `count` that are open.
  void look(size_t count) {
    for (auto job = open_.begin(); job != open_.end() && count > 0; --count) {
      const bool has_ended = ledger_.entry(*job).has_value();
      if (has_ended)
        console_.tell(fmt::format("[{}/{}] {}, {}: {}\n", total_ - open_.size() + 1, total_,
                                  job->site, job->visit,
                                  index_row(ledger_, *job)["status"].get<std::string>()));
      job = has_ended ? open_.erase(job) : std::next(job);
    }
  }

 private:
  const Ledger& ledger_;
  std::list<Job> open_;
  size_t total_;
  Console& console_;
};

// A controller that does not answer may be restarting, and the tasks go on meanwhile.
void wait_for_array(const Ledger& ledger, Console& console, const std::function<void()>& watch) {
  bool has_warned = false;
  for (int round = 0; true; ++round) {
    const std::optional<bool> is_running = has_tasks(ledger);
    watch();
    if (is_running == false) return;
    if (!is_running && !std::exchange(has_warned, true))
      console.tell("`squeue` does not answer. Still waiting.\n");
    for (int tenth = 0; tenth < std::min(5 + round / 4, 300); ++tenth, throw_if_interrupted())
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
}

Manifest work_left(const Ledger& ledger, const Manifest& manifest) {
  Manifest work{manifest.file};
  for (const Job& job : manifest.jobs) {
    if (ledger.keep_if_current(job)) continue;
    if (job.fault.empty()) {
      work.jobs.push_back(job);
    } else {
      ledger.enter(job, {job.fault, true});
    }
  }
  std::ranges::stable_sort(work.jobs, {}, &Job::plan);
  ledger.write_work(work);
  return work;
}

ExitStatus conclude_batch(const Ledger& ledger, const Manifest& manifest, const Manifest& work,
                          const Warnings& warnings, Console& console) {
  Json index = write_index(ledger, manifest, warnings);
  std::map<std::string, int> counts;
  std::string faults;
  bool is_sound = true;
  for (size_t i = 0; const Json& row : index["surveys"]) {
    const Job& job = manifest.jobs[i++];
    ++counts[row["status"]];
    if (row["status"] != "failed") continue;
    is_sound = is_sound && ledger.entry(job).value_or(batch::LedgerEntry()).is_bad_input;
    faults += fmt::format("onplan: {}: line {}: {}\n", manifest.file.filename().string(), job.line,
                          row["reason"].get<std::string>());
  }
  if (counts["waiting"] > 0)
    faults += fmt::format(
        "onplan: Slurm ended tasks before {} of the surveys had run. The tasks' logs are in {}. "
        "Run this command again to finish.\n",
        counts["waiting"], ledger.folder().string());
  double seconds = 0;
  for (const Job& job : work.jobs)
    seconds += ledger.entry(job).value_or(batch::LedgerEntry()).seconds;
  index.update({{"ran", work.jobs.size() - std::min<size_t>(counts["waiting"], work.jobs.size())},
                {"survey_seconds", seconds}});
  console.print(fmt::format("{} located, {} ambiguous, {} not found, {} failed.\nIndex: {}\n",
                            counts["located"], counts["ambiguous"], counts["not_found"],
                            counts["failed"], (ledger.results() / "index.html").string()),
                index, warnings);
  std::fflush(stdout);
  fmt::print(stderr, "{}", printable(faults));
  if (!is_sound || counts["waiting"] > 0) return kFailed;
  return counts["failed"] > 0                            ? kBadInput
         : counts["located"] < std::ssize(manifest.jobs) ? kNotLocated
                                                         : kDone;
}

ExitStatus run_batch(const BatchArguments& arguments, Console& console) {
  note_interrupts();
  Warnings warnings;
  const Manifest manifest = batch::read_manifest(arguments.manifest, warnings);
  // Fails now, and not after the long work.
  for (const char* name : {"index.csv", "index.html", "batch.json"})
    OutputFolder(arguments.output, {manifest.file}, {"batch.json"}).add(name, "");
  const Ledger ledger(arguments.output);
  ledger.lock();
  if (has_tasks(ledger).value_or(true)) {
    console.tell("Slurm still has tasks for this folder. Waiting for them.\n");
    wait_for_array(ledger, console, [] {});
  }
  const Manifest work = work_left(ledger, manifest);
  for (const Job& job : work.jobs) {
    if (std::filesystem::exists(ledger.results() / job.folder / kCorrectionsFile))
      warnings.push_back(
          fmt::format("{} is surveyed anew, without its corrections and notes. Save in `onplan "
                      "studio` to apply them again.",
                      job.folder));
  }
  const size_t done = std::ranges::count(manifest.jobs, "", &Job::fault) - work.jobs.size();
  if (done > 0)
    console.tell(
        fmt::format("{} of the {} surveys are done already.\n", done, manifest.jobs.size()));
  Herald herald(ledger, work.jobs, console);
  try {
    if (arguments.slurm && !work.jobs.empty()) {
      console.tell(
          fmt::format("Slurm has them as job {}. It goes on after Ctrl-C, and this command then "
                      "collects the results.\n",
                      submit_array(ledger, work, arguments.sbatch)));
      wait_for_array(ledger, console, [&] { herald.look(work.jobs.size()); });
    } else {
      supervise(ledger, {0, work.jobs.size()}, console.threads(),
                [&] { herald.look(4 * static_cast<size_t>(usable_cores(console.threads()))); });
      herald.look(work.jobs.size());
    }
  } catch (const Interrupted&) {
    write_index(ledger, manifest, warnings);
    throw;
  }
  return conclude_batch(ledger, manifest, work, warnings, console);
}

}  // namespace

void add_batch(Console& console) {
  const auto arguments = std::make_shared<BatchArguments>();
  CLI::App& command = console.add_command(
      "batch",
      {"Survey", "Run many surveys, here or on Slurm, and list their verdicts",
       "onplan batch week-12.csv -o week-12 --slurm"},
      [&console, arguments] {
        if (arguments->is_task) {
          run_task(Ledger(arguments->output));
        } else if (!arguments->portion.empty()) {
          survey_portion(Ledger(arguments->output), {arguments->portion[0], arguments->portion[1]},
                         console.threads());
        } else {
          return run_batch(*arguments, console);
        }
        return kDone;
      });
  add_path(
      command, "MANIFEST", arguments->manifest,
      "A CSV table with the columns plan and capture; also site, visit, and any flag of `survey`")
      ->required();
  add_output(command, arguments->output)
      ->description("The folder for the results. What is done there already is kept")
      ->required();
  command.add_flag("--slurm", arguments->slurm, "Submit a job array, and wait for it");
  command
      .add_option("--sbatch", arguments->sbatch,
                  "An option for sbatch, as in --sbatch=--mem=4G; repeatable")
      ->type_name("OPTION")
      ->allow_extra_args(false)
      ->needs("--slurm");
  command.add_flag("--task", arguments->is_task)->group("");
  command.add_option("--portion", arguments->portion)->expected(2)->group("");
}

}  // namespace onplan
