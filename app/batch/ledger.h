// A batch's bookkeeping, in `.batch` of its folder: the work in hand, and an entry for each survey
// that has ended. Its processes share nothing else, so they may be on different machines.
#pragma once

#include <optional>

#include "batch/manifest.h"

namespace onplan::batch {

struct LedgerEntry {
  std::string fault;  ///< Empty if it has a result.
  bool is_bad_input = false;
  double seconds = 0;
  std::vector<std::filesystem::path> inputs;
};

class Ledger {
 public:
  explicit Ledger(const std::filesystem::path& results)
      : results_(std::filesystem::absolute(results).lexically_normal()) {}

  const std::filesystem::path& results() const { return results_; }
  std::filesystem::path folder() const { return results_ / ".batch"; }

  /// For as long as this process lives. Raises an error if another has it.
  void lock() const;

  /// `started` is when the survey began: an input that has changed since is stale.
  void enter(const Job& job, const LedgerEntry& entry,
             std::filesystem::file_time_type started = {}) const;
  std::optional<LedgerEntry> entry(const Job& job) const;
  /// Whether it has a result from the same flags and inputs. If not, its entry is struck out.
  bool keep_if_current(const Job& job) const;

  void write_work(const Manifest& work) const;
  Manifest read_work() const;

 private:
  std::filesystem::path file_of(const Job& job) const {
    return folder() / "entries" / (job.folder + ".json");
  }

  std::filesystem::path results_;
};

}  // namespace onplan::batch
