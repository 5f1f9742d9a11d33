// All that a survey found, as the result folder's writers take it.
#pragma once

#include "inspect/inspection.h"
#include "inspect/inventory.h"
#include "onplan/survey.h"
#include "place/verdict.h"

namespace onplan {

struct InspectedStorey {
  Inspection inspection;
  Trajectory path;  ///< In the plan's frame, as far as it runs on this storey.
};

/// A part of a broken path, other than that of the verdict.
struct OtherPart {
  Evidence evidence;
  Verdict verdict;
};

/// What a person wrote in the studio.
struct Note {
  std::string id;
  std::string text;
  Nanoseconds written = 0;
  std::optional<Nanoseconds> moment;  ///< Of the capture's clock.
  size_t storey = 0;
  Vec2 position{0, 0};
  bool on_path = false;           ///< It moves with the path.
  std::filesystem::path picture;  ///< The frame of that moment, if there is one.
};

struct Findings {
  std::filesystem::path capture;
  std::optional<Nanoseconds> date;  ///< Of the visit, if it is known.
  Nanoseconds capture_written = 0;  ///< The time of the file.
  double tolerance = 0;
  Plan plan;
  Evidence evidence;  ///< Of the floor that the verdict is on.
  /// Mirroring and a change of unit. Users' matrices and points are in the capture's own frame.
  Similarity2 evidence_from_capture;
  bool capture_in_pixels = false;
  bool scale_was_solved = false;
  bool is_tidied = false;  ///< A network has redrawn the plan or the capture.
  Verdict verdict;
  std::vector<OtherPart> other_parts;
  std::vector<InspectedStorey> inspected;  ///< If it is located; that of the verdict first.
  std::optional<Inventory> inventory;      ///< If a camera saw labels, or should have.
  Warnings warnings;
  std::vector<Note> notes;
  std::optional<int> revision;  ///< Of the studio's corrections, if they are applied.

  const Storey& storey_of(const Inspection& inspection) const {
    return plan.storeys[inspection.placement.storey];
  }
  void for_each_deviation(const std::function<void(const Storey&, const Deviation&)>& visit) const;

  /// The evidence's point for `x,y` in the capture's own frame, taken to lie on the floor.
  Vec2 to_evidence(const Vec2& in_capture) const;
};

SurveyResult summarise(const Findings& findings);

/// "located", "ambiguous" or "not_found".
std::string status_name(Status status);

/// The text of `result.json`.
std::string result_json(const Findings& findings);

}  // namespace onplan
