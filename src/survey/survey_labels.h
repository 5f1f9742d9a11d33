// The barcodes of a camera's survey.
#pragma once

#include "core/output_folder.h"
#include "survey/scan.h"

namespace onplan {

struct Survey;

inline constexpr const char* kSightingsFile = "sightings.json";

/// Goes through the recording again, at its full size, unless an earlier survey's `saved` file is
/// there to be read.
FilmedLabels survey_labels(const Survey& survey, const std::filesystem::path& saved,
                           const Progress& progress);

FilmedLabels read_sightings(const std::filesystem::path& file);
void write_sightings(const std::optional<FilmedLabels>& labels, OutputFolder& folder);

/// Sets the findings' inventory, which has places only if the survey is located and compared.
void take_survey_stock(Survey& survey);

}  // namespace onplan
