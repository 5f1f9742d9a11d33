#include "batch/slurm.h"

#include <fmt/core.h>

#include "core/child.h"
#include "core/files.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan::batch {
namespace {

// A task takes several captures, so as to read their plan once. Slurm allows 1001 tasks unless its
// MaxArraySize is raised.
size_t jobs_in_task(size_t jobs) {
  return std::max((jobs + 999) / 1000, std::clamp<size_t>(jobs / 20, 1, 10));
}

// It is written before the array is submitted, so the array is found whenever onplan was killed.
std::filesystem::path name_file(const Ledger& ledger) { return ledger.folder() / "array"; }

struct SlurmReply {
  bool is_done;
  std::string text;
};

SlurmReply ask_slurm(std::vector<std::string> words) {
  const ScratchFolder scratch;
  const Launch launch{
      .words = std::move(words),
      .if_absent = "--slurm needs a machine from which Slurm's jobs can be submitted",
      .log = scratch.path() / "reply"};
  const bool is_done = Child(launch).wait().is_clean();
  return {is_done, std::string(trim(read_text(launch.log)))};
}

std::optional<size_t> number_in_variable(const char* name) {
  const char* text = std::getenv(name);
  const std::optional<double> number = parse_number(text != nullptr ? text : "");
  return number && *number >= 0 && *number < 1e9 ? std::optional(static_cast<size_t>(*number))
                                                 : std::nullopt;
}

}  // namespace

std::string submit_array(const Ledger& ledger, const Manifest& work,
                         const std::vector<std::string>& options) {
  const std::string name =
      fmt::format("onplan-{:08x}", std::hash<std::string>()(ledger.results()) % (1ULL << 32));
  const std::filesystem::path script = ledger.folder() / "task.sh";
  write_file(script, "#!/bin/sh\nexec \"$@\"\n");

  std::vector<std::string> words{"sbatch"};
  std::string throttle;
  for (const std::string& option : options) {
    const auto is_it = [&](const char* start) { return option.starts_with(start); };
    if (is_it("--array=%")) {
      throttle = option.substr(option.find('%'));
    } else if (std::ranges::any_of(std::array{"--array", "-a", "--job-name", "-J", "--chdir", "-D",
                                              "--output", "-o", "--wrap"},
                                   is_it)) {
      throw InputError("", "--sbatch", "onplan sets " + excerpt(option) + " itself",
                       "Leave it out; --sbatch=--array=%8 runs eight tasks at a time");
    } else {
      words.push_back(option);
    }
  }
  words.insert(words.end(),
               {"--parsable", "--job-name=" + name,
                fmt::format("--array=0-{}{}",
                            (work.jobs.size() - 1) / jobs_in_task(work.jobs.size()), throttle),
                "--chdir=" + ledger.folder().string(), "--output=task-%a.log", script,
                own_program(), "batch", work.file, "-o", ledger.results(), "--task"});
  write_file(name_file(ledger), name);
  try {
    const auto [is_done, text] = ask_slurm(words);
    if (!is_done)
      throw InputError("", "--slurm", "Slurm takes no job: " + text,
                       "Give what your cluster asks for, as in --sbatch=--partition=short");
    return text.substr(text.rfind('\n') + 1);
  } catch (const InputError&) {
    std::filesystem::remove(name_file(ledger));
    throw;
  }
}

std::optional<bool> has_tasks(const Ledger& ledger) {
  if (!std::filesystem::exists(name_file(ledger))) return false;
  const std::string name = read_file(name_file(ledger));
  const auto [is_done, text] =
      ask_slurm({"squeue", "--noheader", "--all", "--format=%j", "--name=" + name});
  if (!is_done) return {};
  if (text.find(name) != std::string::npos) return true;
  std::filesystem::remove(name_file(ledger));
  return false;
}

void run_task(const Ledger& ledger) {
  const std::optional<size_t> task = number_in_variable("SLURM_ARRAY_TASK_ID");
  if (!task) throw InputError("", "--task", "this is no task of a job array", "Use --slurm");
  const size_t size = jobs_in_task(ledger.read_work().jobs.size());
  supervise(ledger, {*task * size, (*task + 1) * size},
            static_cast<int>(number_in_variable("SLURM_CPUS_PER_TASK").value_or(1)), [] {});
}

}  // namespace onplan::batch
