// Time as integer nanoseconds, and its decimal text. A double would lose a Unix time's last digits.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace onplan {

using Nanoseconds = std::int64_t;

inline constexpr Nanoseconds kSecond = 1'000'000'000;

constexpr double to_seconds(Nanoseconds time) { return static_cast<double>(time) / kSecond; }

/// Reads a decimal number of that unit. One too large for it (past the year 2100) is taken as a
/// Unix time in milli-, micro- or nanoseconds, whichever it can be.
std::optional<Nanoseconds> parse_time(std::string_view text, Nanoseconds unit = kSecond);

/// The unit in which to parse a clock's stamps, which come in order. One that does not count from
/// 1970 shows its unit only by how fast it runs.
Nanoseconds tick_of(std::span<const double> stamps);

/// Seconds with nine decimals.
std::string format_time(Nanoseconds time);

/// "2026-03-14", or with a time of day, "2026-03-14T09:30", with or without seconds and "Z". UTC.
std::optional<Nanoseconds> parse_date(std::string_view text);

/// Such as "2026-03-14T09:30:00Z".
std::string format_date(Nanoseconds time);

}  // namespace onplan
