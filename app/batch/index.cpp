#include "batch/index.h"

#include <fmt/format.h>

#include "core/output_folder.h"
#include "core/table.h"
#include "onplan/error.h"
#include "report/bundle.h"
#include "report/json_file.h"

namespace onplan::batch {
namespace {

constexpr std::array kIndexColumns{"site",   "visit",   "status", "storey",  "ok",
                                   "moved",  "missing", "extra",  "unseen",  "warnings",
                                   "reason", "folder",  "plan",   "capture", "line"};

void add_result(const Json& result, Json& row) {
  row["status"] = result.at("status");
  row["reason"] = result.at("reason");
  row["warnings"] = result.at("warnings").size();
  if (row["status"] == "located") row["storey"] = result.at("placements").at(0).at("storey");
  for (const Json& inspection : result.at("inspections")) {
    for (const char* status : {"ok", "moved", "missing", "extra", "unseen"})
      row[status] = (row[status].is_null() ? 0 : row[status].get<int>()) +
                    inspection.at("counts").at(status).get<int>();
  }
}

}  // namespace

Json index_row(const Ledger& ledger, const Job& job) {
  Json row;
  for (const char* column : kIndexColumns) row[column] = nullptr;
  row.update({{"site", job.site},
              {"visit", job.visit},
              {"status", "failed"},
              {"plan", job.plan},
              {"capture", job.capture},
              {"line", job.line}});
  const std::optional<LedgerEntry> entry = ledger.entry(job);
  if (!entry) {
    row.update({{"status", "waiting"}, {"reason", "It has not run yet."}});
  } else if (!entry->fault.empty()) {
    const bool has_earlier = std::filesystem::exists(ledger.results() / job.folder / "result.json");
    row["reason"] =
        entry->fault + (has_earlier ? " Its folder still holds an earlier result." : "");
  } else {
    try {
      read_json_file(ledger.results() / job.folder / "result.json", 1,
                     "Delete it, and run the batch again",
                     [&](const Json& result) { add_result(result, row); });
      row["folder"] = job.folder;
    } catch (const InputError& fault) {
      row.update({{"status", "failed"}, {"reason", fault.what()}});
    }
  }
  return row;
}

Json write_index(const Ledger& ledger, const Manifest& manifest, const Warnings& warnings) {
  Json index{{"format", 1},
             {"manifest", manifest.file.filename()},
             {"warnings", warnings},
             {"surveys", Json::array()}};
  std::string table = fmt::format("{}\n", fmt::join(kIndexColumns, ","));
  for (const Job& job : manifest.jobs) {
    for (const Json& cell : index["surveys"].emplace_back(index_row(ledger, job)))
      table += (cell.is_string() ? csv_cell(cell.get<std::string>())
                : cell.is_null() ? ""
                                 : cell.dump()) +
               ",";
    table.back() = '\n';
  }
  OutputFolder folder(ledger.results(), {manifest.file});
  folder.add("index.csv", table);
  folder.add("index.html", bundle("batch", index));
  folder.add("batch.json", dump(index));
  folder.commit();
  return index;
}

}  // namespace onplan::batch
