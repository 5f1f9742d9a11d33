// The step `sweep`: a drone flies its lanes and photographs the racks.
#pragma once

#include "robot/driver.h"
#include "robot/drone.h"

namespace onplan {

/// Returns a remark.
std::string sweep_racks(const step::SweepRacks& task, Driver& driver, Drone& drone,
                        barcode::LabelTracker& labels, SweepLog& log);

}  // namespace onplan
