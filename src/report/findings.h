// All that a survey found, as the result folder's writers take it.
#pragma once

#include "onplan/survey.h"
#include "place/verdict.h"

namespace onplan {

struct Findings {
  std::filesystem::path capture;
  Plan plan;
  Evidence evidence;
  /// Mirroring and a change of unit. Users' matrices and points are in the capture's own frame.
  Similarity2 evidence_from_capture;
  bool capture_in_pixels = false;
  bool scale_was_solved = false;
  Verdict verdict;
  Warnings warnings;
};

SurveyResult summarise(const Findings& findings);

/// "located", "ambiguous" or "not_found".
std::string status_name(Status status);

/// The text of `result.json`.
std::string result_json(const Findings& findings);

}  // namespace onplan
