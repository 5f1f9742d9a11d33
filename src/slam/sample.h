// A few of many, where all would take too long.
#pragma once

#include <algorithm>
#include <ranges>
#include <vector>

namespace onplan {

/// At most so many, evenly spread and in their order.
template <std::ranges::random_access_range Range>
auto sample_of(const Range& all, size_t most) {
  std::vector<std::ranges::range_value_t<Range>> sample(std::min(all.size(), most));
  for (size_t i = 0; i < sample.size(); ++i) sample[i] = all[i * all.size() / sample.size()];
  return sample;
}

}  // namespace onplan
