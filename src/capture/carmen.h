// Logs of the CARMEN robot toolkit, plain or gzipped.
#pragma once

#include "capture/recording.h"

namespace onplan {

std::unique_ptr<Recording> open_carmen_log(const std::filesystem::path& file,
                                           const RecordingOptions& options, Warnings& warnings);

}  // namespace onplan
