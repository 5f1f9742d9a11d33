// Puts a person's placement in the place of the verdict.
#pragma once

#include "place/layout.h"
#include "survey/survey.h"

namespace onplan {

/// Part 0 is that of the verdict, and the others are those of a broken path.
size_t count_parts(const Findings& findings);
const Evidence& evidence_of_part(const Findings& findings, size_t part);
const Verdict& verdict_on_part(const Findings& findings, size_t part);

struct HandLaid {
  size_t part = 0;
  const Marks* marks = nullptr;
  Layout layout;
};

/// Each layout becomes what it was taken to mean. The parts may change their order.
void lay_by_hand(std::span<HandLaid> laid, Survey& survey);

}  // namespace onplan
