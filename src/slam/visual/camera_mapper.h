// A camera's recording to a map, in all its steps.
#pragma once

#include <map>

#include "slam/visual/slam.h"

namespace onplan::visual {

struct MappingOptions {
  std::optional<CameraMap> earlier;     ///< To be extended, or localized in.
  std::map<Nanoseconds, Mode> modes;    ///< Each holds from its time on. Before the first, it maps.
  std::optional<Box2> renew;            ///< Only this region of the earlier map changes.
  std::optional<Vec3> up;               ///< In the camera's frame, if it is not held upright.
  std::optional<LearnedLooks> looks;    ///< In place of histograms of gradients.
  std::optional<GroundNetwork> ground;  ///< For keyframes with no depths.
};

/// Raises an error if no frame can be tracked and there is no earlier map.
CameraMap map_footage(const Footage& footage, MappingOptions options, Warnings& warnings,
                      const Progress& progress);

}  // namespace onplan::visual
