// A bag as a laser recording: chooses the lasers and the odometry, and pairs them in time.
#pragma once

#include "capture/recording.h"

namespace onplan {

std::unique_ptr<Recording> open_bag_recording(const std::filesystem::path& path,
                                              const RecordingOptions& options, Warnings& warnings);

}  // namespace onplan
