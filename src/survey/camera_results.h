// What a camera's survey adds to the result folder.
#pragma once

#include "survey/survey.h"

namespace onplan {

inline constexpr const char* kTrackingFile = "tracking.onplan";
inline constexpr const char* kRegisteredFile = "registered.tum";

/// Every frame's state, and the map, which spares the studio tracking it all again.
void write_tracking(const Survey& survey, OutputFolder& folder);

/// The poses of those pictures that could be brought into line with the model's edges.
Trajectory register_pictures(const Survey& survey);

/// A JPEG file of the model as the camera saw it at that time, by the result that is saved. None if
/// that has no pose for it.
std::optional<std::string> model_picture(const Survey& survey, Nanoseconds time);

}  // namespace onplan
