#include "batch/workers.h"

#include <fmt/core.h>

#include <atomic>
#include <future>
#include <thread>

#include "core/child.h"
#include "core/interrupts.h"
#include "core/parallel.h"
#include "onplan/error.h"
#include "survey/survey.h"
#include "survey_flags.h"

namespace onplan::batch {
namespace {

namespace fs = std::filesystem;

std::vector<size_t> open_jobs(const Ledger& ledger, const Manifest& work, Portion portion) {
  std::vector<size_t> open;
  for (size_t index = portion.first; index < std::min(portion.end, work.jobs.size()); ++index) {
    if (!ledger.entry(work.jobs[index])) open.push_back(index);
  }
  return open;
}

std::vector<fs::path> run_job(const Job& job, const fs::path& folder, PlanShelf& shelf) {
  CLI::App parser;
  SurveyArguments arguments;
  add_survey_arguments(parser, arguments);
  std::vector<std::string> words = job.flags;
  words.insert(words.end(), {"-o", folder, "--", job.plan, job.capture});
  parser.parse(std::vector(words.rbegin(), words.rend()));
  const SurveyOptions& options = arguments.options;
  Survey survey = place_survey(arguments.plan, arguments.capture, options, {}, &shelf);
  std::vector<fs::path> inputs = survey.inputs();
  inputs.insert(inputs.end(), {arguments.capture, options.frames});
  std::erase(inputs, "");
  for (fs::path& input : inputs) input = fs::absolute(input);
  conclude_anew(std::move(survey));
  return inputs;
}

void enter_job(const Ledger& ledger, const Job& job, int threads, PlanShelf& shelf) {
  const auto started = fs::file_time_type::clock::now();
  LedgerEntry entry;
  try {
    with_threads(threads,
                 [&] { entry.inputs = run_job(job, ledger.results() / job.folder, shelf); });
  } catch (const CLI::ParseError& fault) {
    entry = {fmt::format(
                 "{}. See `onplan survey --help`, or rename a column that is not meant as a flag.",
                 fault.what()),
             true};
  } catch (const InputError& fault) {
    const bool is_of_column = fault.place().starts_with("--");
    entry = {std::string(fault.what()) +
                 (is_of_column
                      ? " Flags are the manifest's columns; rename one that is not meant as a flag."
                      : ""),
             true};
  } catch (const std::bad_alloc&) {
    entry = {"out of memory. Fewer --threads leave more for each survey."};
  } catch (const std::exception& fault) {
    entry = {fault.what()};
  }
  entry.seconds = std::chrono::duration<double>(fs::file_time_type::clock::now() - started).count();
  ledger.enter(job, entry, started);
}

}  // namespace

void survey_portion(const Ledger& ledger, Portion portion, int threads) {
  const Manifest work = ledger.read_work();
  fs::current_path(work.file.parent_path());
  const std::vector<size_t> open = open_jobs(ledger, work, portion);
  const int cores = usable_cores(threads);
  const int lanes = static_cast<int>(std::min<size_t>(cores, open.size()));
  PlanShelf shelf(cores +
                  3);  // The work is sorted by plan, and one plan may be cut at several heights.
  std::atomic<size_t> next = 0;
  std::vector<std::future<void>> running(lanes);
  for (std::future<void>& lane : running) {
    lane = std::async(std::launch::async, [&] {
      for (size_t i = next++; i < open.size(); i = next++)
        enter_job(ledger, work.jobs[open[i]], cores / lanes, shelf);
    });
  }
  for (std::future<void>& lane : running) lane.get();
}

void supervise(const Ledger& ledger, Portion portion, int threads,
               const std::function<void()>& watch) {
  const Manifest work = ledger.read_work();
  const auto run_child = [&](Portion part) {
    Child child({.words = {own_program(), "batch", work.file, "-o", ledger.results(),
                           fmt::format("--threads={}", threads), "--portion",
                           std::to_string(part.first), std::to_string(part.end)},
                 .if_absent = "Do not replace onplan while it runs"});
    for (; !child.ending(); watch()) {
      throw_if_interrupted();
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    return child.wait();
  };
  while (!open_jobs(ledger, work, portion).empty()) {
    run_child(portion);
    std::vector<size_t> suspects = open_jobs(ledger, work, portion);
    suspects.resize(std::min<size_t>(suspects.size(), usable_cores(threads)));
    for (const size_t index : suspects) {
      const Ending ending = run_child({index, index + 1});
      if (!ledger.entry(work.jobs[index]))
        ledger.enter(work.jobs[index],
                     {fmt::format("its survey {}, also when it ran alone. It may need more memory.",
                                  ending.text())});
    }
  }
}

}  // namespace onplan::batch
