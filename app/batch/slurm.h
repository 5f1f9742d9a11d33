// A batch as a Slurm job array. The nodes must see onplan, the inputs and the results at the paths
// that they have here.
#pragma once

#include "batch/workers.h"

namespace onplan::batch {

/// Submits the ledger's work, and gives Slurm's number for it. `options` go to `sbatch`.
std::string submit_array(const Ledger& ledger, const Manifest& work,
                         const std::vector<std::string>& options);

/// Whether tasks for this folder are waiting or running. None if Slurm does not answer.
std::optional<bool> has_tasks(const Ledger& ledger);

/// The part of one task of the array.
void run_task(const Ledger& ledger);

}  // namespace onplan::batch
