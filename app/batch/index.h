// The index of a batch: every site, visit and verdict.
#pragma once

#include "batch/ledger.h"
#include "report/json.h"

namespace onplan::batch {

/// A row of `batch.json`. It goes by the result as it is now, which the studio may have corrected.
Json index_row(const Ledger& ledger, const Job& job);

/// Writes `index.html`, `index.csv` and `batch.json`, and gives the last.
Json write_index(const Ledger& ledger, const Manifest& manifest, const Warnings& warnings);

}  // namespace onplan::batch
