// The structs of runtime/signals.lcm, which says what their fields mean.
#pragma once

#include <variant>

#include "couple/coupling.h"

namespace onplan::couple {

struct Beat {
  enum class State { kGoesOn, kComplete, kGivenUp };

  std::int64_t run = 0;
  std::uint64_t digest = 0;
  Tick watermark = 0;
  Tick until = 0;
  State state = State::kGoesOn;

  bool is_last() const { return state != State::kGoesOn; }
};

struct Report {
  std::int64_t run = 0;
  size_t model = 0;
  bool is_done = false;
  std::uint64_t digest = 0;
  std::optional<InputError> fault;
};

struct Want {
  size_t channel = 0;
  std::vector<Step> steps;
  bool is_for_record = false;
};

using Signal = std::variant<Beat, Report, Want>;

std::string encode(const Signal& signal);

/// None for bytes that are no signal.
std::optional<Signal> decode_signal(std::string_view bytes);

}  // namespace onplan::couple
