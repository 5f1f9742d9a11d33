#include "core/time.h"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "core/text.h"

namespace onplan {

std::optional<Nanoseconds> parse_time(std::string_view text) {
  constexpr double kLatestSecond = 4.1e9;
  const std::optional<double> rough = parse_number(text);
  if (!rough || !(std::abs(*rough) < kLatestSecond * kSecond)) return std::nullopt;
  Nanoseconds unit = kSecond;
  while (std::abs(*rough) * to_seconds(unit) >= kLatestSecond) unit /= 1000;

  if (text.find_first_not_of("0123456789.") != std::string_view::npos) {
    return std::llround(static_cast<long double>(*rough) * unit);
  }
  const size_t point = std::min(text.find('.'), text.size());
  Nanoseconds time = 0;
  std::from_chars(text.data(), text.data() + point, time);
  time *= unit;
  for (size_t i = point + 1; i < text.size(); ++i) {
    unit /= 10;
    time += (text[i] - '0') * unit;
  }
  return time;
}

std::string format_time(Nanoseconds time) {
  return fmt::format("{}{}.{:09}", time < 0 ? "-" : "", std::abs(time / kSecond),
                     std::abs(time % kSecond));
}

}  // namespace onplan
