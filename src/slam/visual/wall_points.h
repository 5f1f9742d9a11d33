// Which of a sparse map's points lie on walls.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/voxels.h"
#include "match/surface.h"

namespace onplan::visual {

/// Points with z above the floor, sorted for the question.
class WallFinder {
 public:
  explicit WallFinder(std::span<const Vec3> points);

  /// The point moved onto its wall, if its neighbours line up when seen from above and reach high
  /// and low. The normal may point either way.
  std::optional<SurfacePoint> wall_at(const Vec3& point) const;

 private:
  VoxelMap<std::vector<Vec3>> columns_;
};

}  // namespace onplan::visual
