#include "perceive/detection.h"

#include "core/quantile.h"
#include "core/text.h"

namespace onplan {
namespace {

// The nearer things in a part of a box, given as shares of its size.
std::optional<Vec3> point_in(const Box2& part, const Box2& box, const Grid<float>& depth,
                             const Camera& camera, double quantile) {
  constexpr int kSamples = 9;  // Each way.
  std::vector<double> depths;
  const auto pixel_at = [&](const Vec2& share) -> Vec2 {
    return box.min() + box.sizes().cwiseProduct(part.min() + part.sizes().cwiseProduct(share));
  };
  for (int i = 0; i < kSamples * kSamples; ++i) {
    const Vec2 share = Cell(i % kSamples, i / kSamples).cast<double>() / (kSamples - 1);
    if (const float value = depth.value_or(floor_cell(pixel_at(share)), 0); value > 0)
      depths.push_back(value);
  }
  if (depths.size() < kSamples) return std::nullopt;
  const Vec3 way = camera.bearing(pixel_at({0.5, 0.5}).array() - 0.5);
  return quantile_of(depths, quantile) / (camera.sees_all_round() ? 1 : way.z()) * way;
}

// Zhao and Cheah take the depth at the middle, which in an open door is that of the room behind.
std::optional<Glimpse> glimpse_of(const Detection& detection, const Grid<float>& depth,
                                  const Camera& camera, const Rigid3& base_from_camera) {
  constexpr double kRim = 0.01;       // Of the picture's width.
  constexpr double kNarrowest = 0.5;  // Metres.
  constexpr double kWidest = 2.6;
  const Box2& box = detection.box;
  if (box.min().x() < kRim * camera.width || box.max().x() > (1 - kRim) * camera.width)
    return std::nullopt;
  const auto seen_in = [&](const Vec2& low, const Vec2& high, double quantile) {
    const std::optional<Vec3> point = point_in({low, high}, box, depth, camera, quantile);
    return point ? std::optional<Vec2>((base_from_camera * *point).head<2>()) : std::nullopt;
  };
  if (detection.kind == ElementKind::kStair) {
    const std::optional<Vec2> foot = seen_in({0.4, 0.8}, {0.6, 0.95}, 0.5);
    return foot ? std::optional(Glimpse{detection.kind, *foot}) : std::nullopt;
  }
  const std::optional<Vec2> left = seen_in({-0.08, 0.15}, {0.08, 0.55}, 0.3);
  const std::optional<Vec2> right = seen_in({0.92, 0.15}, {1.08, 0.55}, 0.3);
  if (!left || !right || (*left - *right).norm() < kNarrowest || (*left - *right).norm() > kWidest)
    return std::nullopt;
  return Glimpse{detection.kind, (*left + *right) / 2};
}

}  // namespace

std::optional<ElementKind> seen_kind_named(std::string_view name) {
  const std::string word = lower_case(trim(name));
  if (word.starts_with("lift") || word.starts_with("elevator")) return ElementKind::kLift;
  if (word.starts_with("stair")) return ElementKind::kStair;
  if (word == "door" || word == "doors" || word == "doorway") return ElementKind::kDoor;
  return std::nullopt;
}

std::vector<Glimpse> glimpses_of(std::span<const Detection> detections, const Grid<float>& depth,
                                 const Camera& camera, const Rigid3& base_from_camera) {
  std::vector<Glimpse> glimpses;
  for (const Detection& detection : detections) {
    if (const auto glimpse = glimpse_of(detection, depth, camera, base_from_camera))
      glimpses.push_back(*glimpse);
  }
  return glimpses;
}

}  // namespace onplan
