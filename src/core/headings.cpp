#include "core/headings.h"

#include <algorithm>

#include "core/length_units.h"
#include "core/text.h"

namespace onplan {

Heading::Heading(std::string_view text) {
  std::string letters = lower_case(text);
  std::ranges::replace_if(
      letters, [](unsigned char c) { return c < 0x80 && std::isalpha(c) == 0; }, ' ');
  for (const std::string_view word : split_words(letters)) words_.emplace_back(word);
}

bool Heading::has(std::initializer_list<std::string_view> any) const {
  return std::ranges::find_first_of(words_, any) != words_.end();
}

std::optional<size_t> Heading::axis() const {
  const auto starts_with = [&](std::initializer_list<std::string_view> any) {
    return !words_.empty() && std::ranges::count(any, words_[0]) > 0;
  };
  if (starts_with({"x", "east", "easting"})) return 0;
  if (starts_with({"y", "north", "northing"})) return 1;
  if (starts_with({"z", "height", "elev", "elevation"})) return 2;
  return std::nullopt;
}

bool Heading::is_time() const {
  return has({"t", "time", "timestamp", "stamp", "ts", "seconds", "sec", "secs", "zeit", "temps",
              "tiempo"}) &&
         !has({"x", "y", "z"});
}

bool Heading::is_latitude() const { return has({"lat", "latitude"}); }

std::optional<double> Heading::metres() const {
  return words_.size() > 1 ? unit_spelled(words_.back()) : std::nullopt;
}

std::optional<Nanoseconds> Heading::tick() const {
  if (has({"ns", "nsec", "nsecs", "nanos", "nanosec", "nanoseconds"})) return 1;
  if (has({"us", "µs", "μs", "usec", "usecs", "micros", "microseconds"})) return 1000;
  if (has({"ms", "msec", "msecs", "millis", "milliseconds"})) return 1'000'000;
  if (has({"min", "minutes"})) return 60 * kSecond;
  return std::nullopt;
}

}  // namespace onplan
