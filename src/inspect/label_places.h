// Puts labels on the plan, where the lines of sight to them meet.
#pragma once

#include "core/camera.h"
#include "core/trajectory.h"
#include "inspect/inventory.h"
#include "plan/plan.h"

namespace onplan {

/// `plan_from_camera`, in order of time.
struct FilmedStorey {
  const Storey* storey = nullptr;
  Trajectory path;
};

/// Metres to what the frame of that time shows along a bearing, if something has measured that.
using RangeFinder = std::function<std::optional<double>(Nanoseconds, const Vec3& bearing)>;

/// One label for each code and spot. One that was seen from one side only, and at no known range,
/// gets no place. The camera has the size of the frames that the tracks are from.
std::vector<Label> labels_on_plan(std::span<const barcode::LabelTrack> tracks, const Camera& camera,
                                  std::span<const FilmedStorey> storeys, const StockRules& rules,
                                  const RangeFinder& ranges = {});

}  // namespace onplan
