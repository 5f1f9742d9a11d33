// `corrections.json`: what a person has moved and written. docs/formats.md describes it.
#pragma once

#include "place/layout.h"
#include "report/json.h"
#include "survey/survey.h"

namespace onplan {

struct Corrections {
  struct Part {
    Marks marks;
    std::optional<Layout> by_hand;
  };

  int revision = 0;         ///< How often they were saved.
  std::vector<Part> parts;  ///< One for each part of the survey, in its order.
  std::vector<Note> notes;
};

/// Those in the survey's folder. With no file there, every part is left where the survey put it.
Corrections read_corrections(const Survey& survey);

int saved_revision(const std::filesystem::path& folder);

std::string corrections_json(const Corrections& corrections, const Survey& survey);

// The page takes and gives notes as the file has them.
Json notes_json(std::span<const Note> notes, const Plan& plan);
std::vector<Note> notes_from(const Json& json, const Plan& plan);

/// Raises `Malformed` for a layout that is not one of those marks, or that has no size.
void check_layout(const Marks& marks, const Layout& layout, const Plan& plan);

}  // namespace onplan
