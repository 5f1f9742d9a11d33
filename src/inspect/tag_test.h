// The accuracy test with markers (Xu, 2020): where a trajectory puts the AprilTags that its camera
// saw, against where they were surveyed.
#pragma once

#include <map>

#include "capture/footage/footage.h"
#include "core/trajectory.h"

namespace onplan {

/// By their ids.
using SurveyedTags = std::map<int, Vec2>;

SurveyedTags read_surveyed_tags(const std::filesystem::path& file);

/// For each tag, its middle as each pass by it has it, in the trajectory's frame.
using TagPasses = std::map<int, std::vector<Vec3>>;

/// The footage should be at full size.
TagPasses locate_tags(const Footage& footage, const Trajectory& trajectory, Warnings& warnings,
                      const Progress& progress);

struct TagError {
  int id = 0;
  size_t passes = 0;
  double position = 0;             ///< The root mean square over its passes, seen from above.
  std::optional<double> distance;  ///< From the tag before, less what was surveyed.
};

enum class TagFit { kNone, kRigid, kSimilarity };

/// Of the tags that both have. A trajectory's z must be up.
std::vector<TagError> tag_errors(TagPasses passes, const SurveyedTags& surveyed, TagFit alignment);

}  // namespace onplan
