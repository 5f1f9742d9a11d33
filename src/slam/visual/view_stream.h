// A recording as views.
#pragma once

#include "slam/visual/view.h"

namespace onplan::visual {

/// Pictures are decoded and their features found on all cores, while `take` works on those before.
/// It returns whether it wants more. A picture that cannot be read comes as an empty view.
/// Shots that follow within `interval` are skipped.
void for_each_view(const Footage& footage, const Rig& rig, Nanoseconds interval,
                   const std::function<bool(View, const std::optional<Rigid2>& odometry)>& take,
                   Warnings& warnings, bool with_patches = false);

}  // namespace onplan::visual
