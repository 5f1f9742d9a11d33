// The commands of the program, one to a file.
#pragma once

#include "console.h"
#include "flags.h"

namespace onplan {

void add_survey(Console& console);
void add_studio(Console& console);
void add_progress(Console& console);
void add_scan(Console& console);
void add_batch(Console& console);
void add_plan(Console& console);
void add_info(Console& console);
void add_map(Console& console);
void add_locate(Console& console);
void add_route(Console& console);
void add_mission(Console& console);
void add_demo(Console& console);
void add_simulate(Console& console);
void add_distort(Console& console);
void add_tidy(Console& console);
void add_evaluate(Console& console);
void add_couple(Console& console);

}  // namespace onplan
