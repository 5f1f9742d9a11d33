// Runs a share of a batch on this machine.
//
// The surveys run in the threads of one child process, so that they share each plan. If a capture
// brings that child down, those that were in hand run again, each alone, and the rest go on.
#pragma once

#include "batch/ledger.h"

namespace onplan::batch {

/// Of the ledger's work: the jobs from `first` and before `end` that have no entry yet.
struct Portion {
  size_t first = 0;
  size_t end = 0;
};

/// Calls `watch` several times a second.
void supervise(const Ledger& ledger, Portion portion, int threads,
               const std::function<void()>& watch);

/// The child's part.
void survey_portion(const Ledger& ledger, Portion portion, int threads);

}  // namespace onplan::batch
