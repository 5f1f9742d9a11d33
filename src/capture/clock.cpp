#include "capture/clock.h"

#include <fmt/core.h>

#include <algorithm>

namespace onplan {
namespace {

// Late delivery reorders messages by up to a second or so. A longer step back is a clock reset.
constexpr Nanoseconds kLongestDisorder = 3 * kSecond;

Timeline timeline_of(std::vector<Nanoseconds> times) {
  Timeline timeline{.times = std::move(times)};
  Nanoseconds latest = timeline.times.front();
  for (size_t i = 1; i < timeline.times.size(); ++i) {
    timeline.steps_back += timeline.times[i] < timeline.times[i - 1];
    timeline.longest_step_back = std::max(timeline.longest_step_back, latest - timeline.times[i]);
    latest = std::max(latest, timeline.times[i]);
  }
  return timeline;
}

// What makes the times useless, or nothing.
std::string fault_of(const Timeline& timeline) {
  const std::vector<Nanoseconds>& times = timeline.times;
  size_t repeats = 0;
  for (size_t i = 1; i < times.size(); ++i) repeats += times[i] == times[i - 1];
  if (times.size() > 1 && 2 * repeats >= times.size() - 1) return "do not advance";
  if (timeline.longest_step_back <= kLongestDisorder) return "";
  return fmt::format("jump back by {:.0f} s", to_seconds(timeline.longest_step_back));
}

// Far from the stamps on both sides of it, while they are close to each other.
bool is_wild(const std::vector<MessageTime>& messages, size_t i) {
  if (i == 0 || i + 1 == messages.size()) return false;
  const auto apart = [&](size_t a, size_t b) {
    return std::abs(messages[a].stamp - messages[b].stamp) > kLongestDisorder;
  };
  return apart(i - 1, i) && apart(i, i + 1) && !apart(i - 1, i + 1);
}

// Each step is kept if it leads forward, and else becomes the one before it.
std::vector<Nanoseconds> times_in_file_order(const std::vector<MessageTime>& messages) {
  std::vector<Nanoseconds> times{messages.front().stamp};
  Nanoseconds step = kSecond / 10;
  for (size_t i = 1; i < messages.size(); ++i) {
    const Nanoseconds stated = messages[i].stamp - messages[i - 1].stamp;
    if (stated > 0 && stated < kLongestDisorder) step = stated;
    times.push_back(times.back() + step);
  }
  return times;
}

}  // namespace

Timeline settle_times(const std::vector<MessageTime>& messages, const std::string& stream,
                      Warnings& warnings) {
  if (messages.empty()) return {};
  std::vector<Nanoseconds> offsets;
  for (const auto& [stamp, recorded] : messages) {
    if (stamp != 0) offsets.push_back(stamp - recorded);
  }
  std::ranges::sort(offsets);
  const Nanoseconds offset = offsets.empty() ? 0 : offsets[offsets.size() / 2];

  std::vector<Nanoseconds> stamps;
  std::vector<Nanoseconds> recording_times;
  size_t unstamped = 0;
  for (const auto& [stamp, recorded] : messages) {
    // A simulation may really start at zero.
    const bool missing =
        stamp == 0 ? std::abs(recorded + offset) > kSecond / 10 : is_wild(messages, stamps.size());
    unstamped += missing;
    stamps.push_back(missing ? recorded + offset : stamp);
    recording_times.push_back(recorded);
  }
  Timeline timeline = timeline_of(std::move(stamps));
  const std::string fault = offsets.empty() ? "are all zero" : fault_of(timeline);
  if (fault.empty()) {
    timeline.offset = offset;
    if (unstamped > 0) {
      warnings.push_back(
          fmt::format("{}: {} messages have no stamp or a wild one; the recording time stands in.",
                      stream, unstamped));
    }
    return timeline;
  }

  timeline = timeline_of(std::move(recording_times));
  if (fault_of(timeline).empty()) {
    warnings.push_back(fmt::format("{}: the stamps {}; recording times are used.", stream, fault));
    return timeline;
  }
  warnings.push_back(fmt::format(
      "{}: the stamps {} and the recording times are no better; messages are taken in file order, "
      "with times that run on.",
      stream, fault));
  return {.times = times_in_file_order(messages), .invented = true};
}

}  // namespace onplan
