// What `onplan plan` writes: what was understood of a design, for people and for robots.
#pragma once

#include "core/output_folder.h"
#include "plan/plan.h"
#include "report/json.h"

namespace onplan {

/// Round the walls of the storey, or of all.
Box2 extent_of(const Storey& storey);
Box2 extent_of(const Plan& plan);

/// The content of `plan.json`.
Json plan_json(const Plan& plan, const Warnings& warnings);

/// `resolution` is that of the Nav2 maps.
void write_plan(const Plan& plan, const Warnings& warnings, double resolution,
                OutputFolder& folder);

}  // namespace onplan
