#include "place/live/outlook.h"

namespace onplan {
namespace {

// In degrees from 0 to 360, and true to a quarter of one. It runs for thousands of points a scan.
double rough_bearing(const Vec2& way) {
  const Vec2 size = way.cwiseAbs();
  const double slope = size.minCoeff() / (size.maxCoeff() + 1e-12);
  double angle = slope * (45 + 15.64 * (1 - slope));
  if (size.y() > size.x()) angle = 90 - angle;
  if (way.x() < 0) angle = 180 - angle;
  return way.y() < 0 ? 360 - angle : angle;
}

}  // namespace

Outlook::Outlook(std::span<const Sweep> sweeps) {
  if (!sweeps.empty()) origin_ = sweeps.front().origin;
  for (const Sweep& sweep : sweeps) {
    for (const Vec2& hit : sweep.hits) {
      const auto range = static_cast<float>((hit - origin_).norm());
      float& held = nearest_[whole_below(rough_bearing(hit - origin_) + 0.5) % kSectors];
      held = held > 0 ? std::min(held, range) : range;
    }
  }
}

bool Outlook::has_nothing_before(const Vec2& point) const {
  const float seen = nearest_[whole_below(rough_bearing(point - origin_) + 0.5) % kSectors];
  return seen == 0 || seen > (point - origin_).norm();
}

bool Outlook::sees_past(const Vec2& point, double clearance) const {
  constexpr double kWidest = 30;  // Sectors to each side.
  const double range = (point - origin_).norm();
  const int middle = whole_below(rough_bearing(point - origin_) + 0.5) + kSectors;
  const int reach = whole_below(std::min(degrees(clearance / range), kWidest)) + 1;
  std::array<int, 2> returns{};  // To the right, and to the left.
  for (int step = 0; step <= reach; ++step) {
    for (const int side : {0, 1}) {
      const float seen = nearest_[(middle + (2 * side - 1) * step) % kSectors];
      if (seen > 0 && seen < range + clearance) return false;
      returns.at(side) += seen > 0;
    }
  }
  return 2 * std::min(returns[0], returns[1]) > reach;
}

}  // namespace onplan
