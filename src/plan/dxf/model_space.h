// Draws a DXF file's model space, with its blocks in place.
#pragma once

#include "plan/drawing/drawing.h"
#include "plan/dxf/records.h"
#include "plan/plan.h"

namespace onplan::dxf {

/// In the file's unit, with a pen for each layer. Entities that cannot be drawn go to `skipped`.
Drawing draw_model_space(const RecordFile& file, std::vector<Reading::Skipped>& skipped);

}  // namespace onplan::dxf
