// A sensor log as the ROS 2 bag that a real robot would have recorded.
#pragma once

#include "sim/simulation.h"

namespace onplan {

/// An MCAP file with `/scan`, `/odom` and `/tf_static`, or with `/points` alone.
std::string encode_bag(const SensorLog& log);

}  // namespace onplan
