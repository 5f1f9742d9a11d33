// Pictures that were taken along a path, and the moment of each.
#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "core/time.h"

namespace onplan {

struct Frame {
  Nanoseconds time = 0;
  std::filesystem::path file;
};

/// The time of a picture that has no number in its name.
inline constexpr Nanoseconds kUnnumbered = -kSecond;

/// Takes the last number in each picture's name as its frame, or its time.
void time_by_names(std::span<Frame> frames);

/// If this differs between two pictures, their last numbers do not put them in order.
std::string before_last_number(const std::filesystem::path& name);

/// Whether their times only count them: all are whole seconds, and too small for dates.
bool are_counted(std::span<const Frame> frames);

/// Those of the frames that are in the folder, in order of time.
std::vector<Frame> find_frames(const std::filesystem::path& folder, std::span<const Frame> named);

/// The JPEG and PNG files of a folder, in order of time. Their names give their times, or else
/// there is one for each of the poses, whose times are given in order.
std::vector<Frame> find_frames(const std::filesystem::path& folder,
                               std::span<const Nanoseconds> poses);

}  // namespace onplan
