// onplan's scans as MRPT takes them.
#pragma once

#include <mrpt/obs/CObservation2DRangeScan.h>

#include "capture/range_scan.h"

namespace onplan {

inline mrpt::obs::CObservation2DRangeScan::Ptr as_ranges(const Sweep& sweep,
                                                         const RangeScan& shape) {
  auto scan = mrpt::obs::CObservation2DRangeScan::Create();
  const size_t beams = shape.ranges.size();
  const double aperture = shape.angle_step * static_cast<double>(beams - 1);
  scan->aperture = static_cast<float>(aperture);
  scan->sensorPose = {
      sweep.origin.x(), sweep.origin.y(), 0, shape.first_angle + aperture / 2, 0, 0};
  scan->resizeScanAndAssign(beams, 0, false);
  for (const Vec2& hit : sweep.hits) {
    const size_t beam =
        std::lround((angle_of(hit - sweep.origin) - shape.first_angle) / shape.angle_step);
    scan->setScanRange(beam, static_cast<float>((hit - sweep.origin).norm()));
    scan->setScanRangeValidity(beam, true);
  }
  return scan;
}

}  // namespace onplan
