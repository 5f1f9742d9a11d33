// Values by their rank.
#pragma once

#include <algorithm>
#include <vector>

namespace onplan {

/// The value that has this share of the others below it. There must be some.
inline double quantile_of(std::vector<double> values, double share) {
  const auto rank = static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size()));
  const auto place = values.begin() + std::min(rank, std::ssize(values) - 1);
  std::ranges::nth_element(values, place);
  return *place;
}

inline double median_of(std::vector<double> values) { return quantile_of(std::move(values), 0.5); }

}  // namespace onplan
