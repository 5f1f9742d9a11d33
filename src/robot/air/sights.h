// What an escorting drone makes of its two cameras' pictures.
#pragma once

#include "perceive/tags.h"
#include "robot/air/aircraft.h"

namespace onplan {

/// Where the robot is, in the frame of the drone's odometry.
struct TagFix {
  Rigid2 pose;
  double floor = 0;  ///< Its z.
};

/// The tag is level and the drone knows gravity, so four numbers are sought and not six. That has
/// one answer, where a small square's full pose has two. It looks first where the robot is
/// expected.
std::optional<TagFix> fix_on_tag(const TagPicture& picture, const RobotTag& tag,
                                 const TagFix& expected, bool looks_everywhere, TagFinder& finder);

/// `floor` is corrected by what the picture shows of it.
AirView air_view_of(const DepthPicture& picture, const Rigid3& drone, const Vec2& robot,
                    double robot_radius, double& floor);

}  // namespace onplan
