// What `progress` prints and writes. docs/formats.md describes each file.
#pragma once

#include "core/output_folder.h"
#include "report/json.h"
#include "report/visits.h"

namespace onplan {

Json progress_json(const SiteRecord& record, std::span<const Biography> elements,
                   const Warnings& warnings);

void write_progress(const SiteRecord& record, std::span<const Biography> elements,
                    const Warnings& warnings, OutputFolder& folder);

}  // namespace onplan
