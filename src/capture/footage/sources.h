// The readers behind `open_footage`, and what they share.
#pragma once

#include <span>

#include "capture/footage/calibration.h"
#include "capture/footage/footage.h"

namespace onplan {

std::unique_ptr<Footage> open_video(const std::filesystem::path& file,
                                    const FootageOptions& options, Warnings& warnings);
std::unique_ptr<Footage> open_sequence(const std::filesystem::path& folder,
                                       const FootageOptions& options, Warnings& warnings);
std::unique_ptr<Footage> open_bag_footage(const std::filesystem::path& path,
                                          const FootageOptions& options, Warnings& warnings);

/// Sets the summary's rig and size by a full-size picture, and by the calibration if there is one.
void set_up_rig(const ColourImage& sample, const std::optional<Calibration>& calibration,
                const FootageOptions& options, FootageSummary& summary, Warnings& warnings);

/// At the camera's size. Raises an error if its shape is another.
ColourImage fitted(ColourImage image, const Camera& camera, const std::filesystem::path& file);
Grid<float> fitted(Grid<float> depth, const Camera& camera, const std::filesystem::path& file);

/// For each time, the nearest of the others if one is near enough to be of the same moment.
std::vector<std::optional<size_t>> partners_of(std::span<const Nanoseconds> times,
                                               std::span<const Nanoseconds> others,
                                               const std::string& kind, Warnings& warnings);

}  // namespace onplan
