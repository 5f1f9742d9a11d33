// The deviations of a located survey as tables, as JSON, and in words.
#pragma once

#include "report/findings.h"
#include "report/json.h"

namespace onplan {

inline constexpr int kDeviationsFormat = 1;

/// "Wall moved by 84 mm", "Column missing" and so on.
std::string headline_of(const Deviation& deviation);

/// All that was measured of it, in sentences.
std::string account_of(const Deviation& deviation);

/// "map.yaml" for the first storey inspected, "map-2.yaml" for the second, and so on.
std::string numbered(std::string_view stem, size_t index, std::string_view ending = "");

Json to_json(const Deviation& deviation);
Json deviations_json(const Findings& findings);

std::string deviations_csv(const Findings& findings);
std::string doors_csv(const Findings& findings);
std::string rooms_csv(const Findings& findings);
std::string offsets_csv(const Findings& findings);

}  // namespace onplan
