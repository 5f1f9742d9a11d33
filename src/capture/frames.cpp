#include "capture/frames.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/file_kind.h"
#include "core/files.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

bool is_whole(Nanoseconds time) { return time % kSecond == 0; }

std::string last_number_in(const std::filesystem::path& name) {
  const std::string stem = name.stem();
  const size_t last = stem.find_last_of("0123456789");
  if (last == std::string::npos) return "";
  const size_t first = stem.find_first_not_of('.', stem.find_last_not_of("0123456789.", last) + 1);
  return stem.substr(first, last + 1 - first);
}

std::vector<Frame> pictures_in(const std::filesystem::path& folder) {
  std::vector<Frame> frames;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (is_picture_file(entry.path())) frames.push_back({.file = entry.path()});
  }
  time_by_names(frames);
  std::ranges::sort(frames, {},
                    [](const Frame& frame) { return std::tie(frame.time, frame.file); });
  return frames;
}

}  // namespace

std::string before_last_number(const std::filesystem::path& name) {
  const std::string stem = name.stem();
  return stem.substr(0, stem.find_last_not_of("0123456789.", stem.find_last_of("0123456789")) + 1);
}

void time_by_names(std::span<Frame> frames) {
  constexpr double kMostFrames = 1e7;  // Smaller numbers may be every thousandth frame's.
  std::vector<double> numbers;
  for (const Frame& frame : frames) {
    if (const auto number = parse_number(last_number_in(frame.file))) numbers.push_back(*number);
  }
  std::ranges::sort(numbers);
  const Nanoseconds tick =
      !numbers.empty() && numbers.back() > kMostFrames ? tick_of(numbers) : kSecond;
  for (Frame& frame : frames)
    frame.time = parse_time(last_number_in(frame.file), tick).value_or(kUnnumbered);
}

bool are_counted(std::span<const Frame> frames) {
  constexpr Nanoseconds kLargestCount = 100'000'000 * kSecond;
  return std::ranges::all_of(frames, [](const Frame& frame) {
    return is_whole(frame.time) && frame.time < kLargestCount;
  });
}

std::vector<Frame> find_frames(const std::filesystem::path& folder, std::span<const Frame> named) {
  std::vector<Frame> frames;
  for (const auto& [time, name] : named) {
    if (is_plain_name(name) && is_picture_file(folder / name))
      frames.push_back({time, folder / name});
  }
  std::ranges::stable_sort(frames, {}, &Frame::time);
  return frames;
}

std::vector<Frame> find_frames(const std::filesystem::path& folder,
                               std::span<const Nanoseconds> poses) {
  std::vector<Frame> frames = pictures_in(folder);
  if (frames.empty())
    throw InputError(folder, "--frames", "there is no JPEG or PNG file",
                     "Name the pictures' folder");
  const bool only_count = are_counted(frames);
  if (only_count && frames.size() == poses.size()) {
    for (size_t i = 0; i < poses.size(); ++i) frames[i].time = poses[i];
    return frames;
  }
  const size_t count = frames.size();
  std::erase_if(frames, [&](const Frame& frame) {
    return frame.time < 0 || frame.time < poses.front() - kSecond ||
           frame.time > poses.back() + kSecond;
  });
  if (frames.empty() || (only_count && !std::ranges::all_of(poses, is_whole))) {
    throw InputError(
        folder, "--frames",
        fmt::format("the names of the {} pictures do not tell when they were taken", count),
        fmt::format("Give one for each of the {} poses, or name each by its time, such as {}.jpg",
                    poses.size(), format_time(poses[poses.size() / 2])));
  }
  return frames;
}

}  // namespace onplan
