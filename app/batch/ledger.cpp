#include "batch/ledger.h"

#include <fcntl.h>
#include <sys/file.h>

#include "core/files.h"
#include "core/output_folder.h"
#include "onplan/error.h"
#include "report/json_file.h"

namespace onplan::batch {
namespace {

namespace fs = std::filesystem;

constexpr int kLedgerFormat = 1;

Json asked_of(const Job& job) { return {job.plan, job.capture, job.flags, job.base}; }

// Sizes and times, since reading ten thousand recordings to resume would take hours.
struct Stamp {
  std::uint64_t sum = 0;
  fs::file_time_type newest = fs::file_time_type::min();

  explicit Stamp(const std::vector<fs::path>& files) {
    std::error_code gone;
    for (const fs::path& file : files) {
      add(fs::directory_entry(file, gone));
      for (fs::recursive_directory_iterator each(file, gone), end; !gone && each != end;
           each.increment(gone))
        add(*each);
    }
  }

  void add(const fs::directory_entry& file) {
    std::error_code gone;
    if (!file.is_regular_file(gone)) return;
    newest = std::max(newest, file.last_write_time(gone));
    sum += file.file_size(gone) * 1'000'003 +
           static_cast<std::uint64_t>(file.last_write_time(gone).time_since_epoch().count());
  }
};

void write_whole(const fs::path& file, const Json& json) {
  OutputFolder folder(file.parent_path(), {});
  folder.add(file.filename(), dump(json, -1));
  folder.commit();
}

// A damaged entry is no loss: its survey runs again.
Json entry_in(const fs::path& file) {
  const Json json = json_if_sound(file);
  return json.is_object() && json.value("format", Json()) == kLedgerFormat ? json : Json();
}

}  // namespace

void Ledger::lock() const {
  fs::create_directories(folder());
  const int file = open((folder() / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (file < 0)
    throw std::system_error(errno, std::generic_category(), "cannot write in " + folder().string());
  // Some shared file systems have no locks at all.
  if (flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    throw InputError(results_, "", "another `onplan batch` is working in this folder",
                     "Wait for it, or give -o another folder");
}

void Ledger::enter(const Job& job, const LedgerEntry& entry, fs::file_time_type started) const {
  const Stamp stamp(entry.inputs);
  const bool has_changed =
      stamp.newest > started && stamp.newest <= fs::file_time_type::clock::now();
  write_whole(file_of(job), {{"format", kLedgerFormat},
                             {"asked", asked_of(job)},
                             {"inputs", entry.inputs},
                             {"stamp", has_changed ? Json() : Json(stamp.sum)},
                             {"fault", entry.fault},
                             {"is_bad_input", entry.is_bad_input},
                             {"seconds", entry.seconds}});
}

std::optional<LedgerEntry> Ledger::entry(const Job& job) const {
  const Json json = entry_in(file_of(job));
  try {
    if (json.is_object())
      return LedgerEntry{json.at("fault"), json.at("is_bad_input"), json.at("seconds"),
                         json.at("inputs")};
    return {};
  } catch (const Json::exception&) {
    return {};
  }
}

bool Ledger::keep_if_current(const Job& job) const {
  const std::optional<LedgerEntry> found = entry(job);
  Json json = entry_in(file_of(job));
  const bool is_current = found && found->fault.empty() && job.fault.empty() &&
                          json["asked"] == asked_of(job) &&
                          json["stamp"] == Stamp(found->inputs).sum &&
                          fs::exists(results_ / job.folder / "result.json");
  if (!is_current) fs::remove(file_of(job));
  return is_current;
}

void Ledger::write_work(const Manifest& work) const {
  Json jobs = Json::array();
  for (const Job& job : work.jobs)
    jobs.push_back({{"line", job.line}, {"folder", job.folder}, {"asked", asked_of(job)}});
  write_whole(folder() / "work.json",
              {{"format", kLedgerFormat}, {"manifest", work.file}, {"jobs", jobs}});
}

Manifest Ledger::read_work() const {
  Manifest work;
  read_json_file(folder() / "work.json", kLedgerFormat, "Start the batch again",
                 [&](const Json& json) {
                   work.file = json.at("manifest").get<std::string>();
                   for (const Json& job : json.at("jobs")) {
                     const Json& asked = job.at("asked");
                     work.jobs.push_back({.line = job.at("line"),
                                          .folder = job.at("folder"),
                                          .base = asked.at(3),
                                          .plan = asked.at(0),
                                          .capture = asked.at(1),
                                          .flags = asked.at(2)});
                   }
                 });
  return work;
}

}  // namespace onplan::batch
