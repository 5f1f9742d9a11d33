// Settles the times of a stream of messages whose stamps may be wrong.
#pragma once

#include <string>
#include <vector>

#include "core/feedback.h"
#include "core/time.h"

namespace onplan {

struct MessageTime {
  Nanoseconds stamp = 0;     ///< By the sensor's clock.
  Nanoseconds recorded = 0;  ///< By the recorder's clock.
};

struct Timeline {
  std::vector<Nanoseconds> times;  ///< One for each message, in file order.
  Nanoseconds offset = 0;          ///< How far these times run ahead of the recorder's clock.
  size_t steps_back = 0;
  Nanoseconds longest_step_back = 0;
  bool invented = false;  ///< The times give the order of the file and nothing more.
};

/// Takes the stamps if they run forward on the whole, else the recording times, else the file's
/// order. Warns, naming the `stream`, where it does not take the stamps.
Timeline settle_times(const std::vector<MessageTime>& messages, const std::string& stream,
                      Warnings& warnings);

}  // namespace onplan
