// The pictures that a result keeps, so that the studio needs nothing from outside its folder.
#pragma once

#include "capture/frames.h"
#include "core/output_folder.h"

namespace onplan {

/// Keeps a thousand at the most, spread over the time. With none, those of an earlier result go.
void write_frames(std::span<const Frame> frames, OutputFolder& folder);

/// Each file is named from the result folder.
std::vector<Frame> read_frames(const std::filesystem::path& folder);

}  // namespace onplan
