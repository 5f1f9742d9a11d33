// How far one scan saw in each direction, which tells what it saw to be free.
#pragma once

#include "capture/range_scan.h"

namespace onplan {

class Outlook {
 public:
  Outlook() = default;
  explicit Outlook(std::span<const Sweep> sweeps);

  /// Whether beams passed the point, in the base's frame, and all within `clearance` of it.
  bool sees_past(const Vec2& point, double clearance) const;

  /// Whether no beam ended short of the point, which is also so where none came back.
  bool has_nothing_before(const Vec2& point) const;

 private:
  static constexpr int kSectors = 360;

  Vec2 origin_{0, 0};
  std::array<float, kSectors> nearest_{};  // Or 0 where nothing came back.
};

}  // namespace onplan
