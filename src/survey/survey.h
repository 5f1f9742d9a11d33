// The survey in its steps and with all that it found, for the program. The library's users get a
// summary of it.
#pragma once

#include "capture/frames.h"
#include "core/output_folder.h"
#include "report/findings.h"
#include "report/points.h"
#include "survey/camera_capture.h"
#include "survey/plan_shelf.h"
#include "survey/survey_labels.h"

namespace onplan {

/// A capture that is placed, and not yet compared with the plan. A person may still move it.
struct Survey {
  std::filesystem::path plan;
  SurveyOptions options;
  PlaceOptions settings;
  Findings findings;
  std::vector<Evidence> other_levels;
  std::optional<PointTable> points;
  std::vector<std::filesystem::path> capture_files;
  std::vector<Frame> frames;
  std::shared_ptr<const CameraCapture> camera;  ///< If the capture is a camera's.
  StockRules rules;
  std::optional<FilmedLabels> labels;

  /// A flag that was not given stands as an empty name.
  std::vector<std::filesystem::path> inputs() const;
  OutputFolder open_folder() const;
};

/// Writes nothing. `tracking` may be the saved map that a camera's recording gave before.
Survey place_survey(const std::filesystem::path& plan, const std::filesystem::path& capture,
                    const SurveyOptions& options, const std::filesystem::path& tracking = {},
                    PlanShelf* shelf = nullptr);

/// Compares, if the capture is located. With a folder, adds the result to it and commits it.
Findings conclude(Survey survey, OutputFolder* folder);

/// Concludes a survey as it was placed, and writes all that a new result has.
Findings conclude_anew(Survey survey);

Findings run_survey(const std::filesystem::path& plan, const std::filesystem::path& capture,
                    const SurveyOptions& options);

/// A plan of unknown resolution takes that of the best placement.
void adopt_scale(Findings& findings);

}  // namespace onplan
