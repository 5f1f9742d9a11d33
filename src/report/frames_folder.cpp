#include "report/frames_folder.h"

#include "core/text.h"

namespace onplan {
namespace {

// No user would call a folder so, and it is replaced whole.
constexpr const char* kFramesFolder = "onplan-frames";

}  // namespace

void write_frames(std::span<const Frame> frames, OutputFolder& folder) {
  constexpr Nanoseconds kMostFrames = 1000;
  std::vector<OutputFolder::Copy> copies;
  Nanoseconds due = 0;
  for (const auto& [time, file] : frames) {
    if (!copies.empty() && time < due) continue;
    due = time + 1 + (frames.back().time - frames.front().time) / kMostFrames;
    copies.push_back({file, format_time(time) + lower_case(file.extension().string())});
  }
  folder.replace_folder(kFramesFolder, std::move(copies));
}

std::vector<Frame> read_frames(const std::filesystem::path& folder) {
  std::vector<Frame> frames;
  std::error_code absent;
  if (std::filesystem::is_symlink(folder / kFramesFolder, absent)) return frames;
  for (const auto& entry : std::filesystem::directory_iterator(folder / kFramesFolder, absent)) {
    const auto time = parse_time(entry.path().stem().string());
    if (time && entry.is_regular_file() && !entry.is_symlink())
      frames.push_back({*time, kFramesFolder / entry.path().filename()});
  }
  std::ranges::sort(frames, {}, &Frame::time);
  return frames;
}

}  // namespace onplan
