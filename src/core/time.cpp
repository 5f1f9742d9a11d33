#include "core/time.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <ctime>
#include <vector>

#include "core/text.h"

namespace onplan {
namespace {

constexpr double kLatestSecond = 4.1e9;

}  // namespace

std::optional<Nanoseconds> parse_time(std::string_view text, Nanoseconds unit) {
  const std::optional<double> rough = parse_number(text);
  if (!rough || !(std::abs(*rough) < kLatestSecond * kSecond)) return std::nullopt;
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

Nanoseconds tick_of(std::span<const double> stamps) {
  constexpr double kLeastStep = 2000;  // Microseconds: 500 stamps a second.
  std::vector<double> steps{0};
  for (size_t i = 1; i < stamps.size(); ++i) steps.push_back(stamps[i] - stamps[i - 1]);
  std::ranges::sort(steps);
  const double step = steps[(steps.size() - 1) / 2];
  const auto is_date_in = [&](double per_second) {
    return stamps[0] > 9e8 * per_second && stamps[0] < kLatestSecond * per_second;
  };
  if (step < kLeastStep || is_date_in(1e9)) return kSecond;
  if (step >= 1000 * kLeastStep) return 1;
  return is_date_in(1e6) || is_date_in(1e3) ? kSecond : 1000;
}

std::string format_time(Nanoseconds time) {
  return fmt::format("{}{}.{:09}", time < 0 ? "-" : "", std::abs(time / kSecond),
                     std::abs(time % kSecond));
}

std::optional<Nanoseconds> parse_date(std::string_view text) {
  constexpr std::string_view kMidnight = "0000-00-00T00:00:00Z";
  if (text.ends_with('Z')) text.remove_suffix(1);
  if (text.size() != 10 && text.size() != 16 && text.size() != 19) return std::nullopt;
  std::string whole = std::string(text).append(kMidnight.substr(text.size()));
  if (whole[10] == ' ') whole[10] = 'T';
  std::tm parts{};
  if (strptime(whole.c_str(), "%Y-%m-%dT%H:%M:%SZ", &parts) == nullptr || parts.tm_year < 70 ||
      parts.tm_year > 300)
    return std::nullopt;
  const Nanoseconds time = timegm(&parts) * kSecond;
  return format_date(time) == whole ? std::optional(time) : std::nullopt;  // No 30th of February.
}

std::string format_date(Nanoseconds time) {
  const std::time_t seconds = time / kSecond;
  std::tm parts{};
  gmtime_r(&seconds, &parts);
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}Z", 1900 + parts.tm_year, 1 + parts.tm_mon,
                     parts.tm_mday, parts.tm_hour, parts.tm_min, parts.tm_sec);
}

}  // namespace onplan
