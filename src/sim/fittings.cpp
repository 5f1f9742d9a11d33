#include "sim/fittings.h"

#include "plan/seen_landmarks.h"

namespace onplan {
namespace {

constexpr std::uint64_t kFittingStream = 5ULL << 32;
constexpr double kTrim = 0.07;  // Metres.
constexpr double kRiser = 0.18;

bool is_at_lift(const Storey& storey, const Vec2& point) {
  return std::ranges::any_of(storey.landmarks, [&](const Landmark& landmark) {
    return landmark.kind == ElementKind::kLift && (landmark.position - point).norm() < 0.4;
  });
}

// Wood, white or grey paint, or any colour.
Eigen::Array3f any_finish(Random& random) {
  const Eigen::Array3d tint{random.uniform(), random.uniform(), random.uniform()};
  const double shade = random.uniform(0.35, 1.1);
  const std::array<Eigen::Array3d, 3> finishes{
      shade * Eigen::Array3d(200, 145, 90), Eigen::Array3d::Constant(220 * shade), 40 + 160 * tint};
  return finishes.at(random.index(finishes.size())).cast<float>();
}

}  // namespace

void shut_lifts(const Storey& storey, Site& site) {
  for (const Doorway& doorway : site.doorways) {
    const Vec2& middle = doorway.gap.pose.translation();
    if (!is_at_lift(storey, middle)) continue;
    for (Part& part : site.parts) {
      if (part.origin != Part::kDoorLeaf ||
          bounds_of(part.element.outline).exteriorDistance(middle) >= 0.6)
        continue;
      part.missing = true;
      paint(grown(part.element.outline, site.ground.frame.resolution), Ground::kFloor, site.ground);
    }
    const Rectangle leaf{doorway.gap.pose, {doorway.gap.size.x(), 0.04}};
    site.parts.push_back({Part::kDoorLeaf, {.outline = {leaf.ring()}}, Part::kLintel});
    std::vector<Element> standing;
    for (const Part& part : site.parts) {
      if (part.stands()) standing.push_back(part.element);
    }
    paint_obstacles(standing, site.ground);
  }
}

Fittings::Fittings(const Storey& storey, const Site& site, std::uint64_t seed) {
  Random random(seed + kFittingStream);
  const Eigen::Array3f steel = Eigen::Array3f(0.96F, 1, 1.05F) * random.uniform(120, 200);
  const Eigen::Array3f trim = any_finish(random);
  const Eigen::Array3f leaves = any_finish(random);
  for (const Landmark& each : seen_landmarks(storey)) {
    landmarks_.push_back(
        {each.kind, Rigid2(each.position, angle_of(left_of(each.normal))).inverse(), each.width,
         each.kind == ElementKind::kLift ? (0.8F * steel).eval() : trim});
  }
  for (const Part& part : site.parts) {
    std::optional<Fitting>& fitting = parts_.emplace_back();
    if (part.element.kind == ElementKind::kStair) fitting = {ElementKind::kStair};
    if (part.origin != Part::kDoorLeaf) continue;
    const auto [pose, size] = rectangle_round(part.element.outline);
    fitting = is_at_lift(storey, pose.translation())
                  ? Fitting{ElementKind::kLift, pose.inverse(), size.x(), steel}
                  : Fitting{ElementKind::kDoor, pose.inverse(), size.x(),
                            random.chance(0.7) ? leaves : any_finish(random), random.chance(0.3)};
  }
}

Eigen::Array3f Fittings::leaf_colour(const Fitting& leaf, const Vec3& point) {
  const double x = (leaf.own_from_plan * Vec2(point.head<2>())).x();
  const auto is_within = [&](const Vec2& middle, const Vec2& half) {
    return std::abs(x - middle.x()) < half.x() && std::abs(point.z() - middle.y()) < half.y();
  };
  const double edge = leaf.width / 2;
  if (std::abs(x) > edge - 0.015 || point.z() < 0.02) return 0.3F * leaf.colour;
  if (leaf.kind == ElementKind::kLift)
    return leaf.colour * (std::abs(x) < 0.015 ? 0.25 : 1 + 0.15 * std::sin(9 * x + point.z()));
  if (is_within({edge - 0.13, 1.05}, {0.08, 0.018}) || is_within({edge - 0.07, 1}, {0.022, 0.1}))
    return Eigen::Array3f::Constant(leaf.colour.mean() > 130 ? 50 : 215);
  if (leaf.has_pane && is_within({edge - 0.3, 1.5}, {0.09, 0.35})) return {150, 175, 190};
  return leaf.colour * (1 + 0.03 * std::sin(70 * x));
}

Eigen::Array3f Fittings::colour_at(const Vec3& point, const Echo& echo,
                                   const Eigen::Array3f& plain) const {
  constexpr double kThickestWall = 0.44;  // Metres.
  if (echo.part == Echo::kNoPart) return plain;
  const auto light = static_cast<float>(0.88 + 0.12 * echo.normal.dot(Vec3(0.8, 0.45, -1)));
  if (const std::optional<Fitting>& part = parts_[echo.part]) {
    if (part->kind != ElementKind::kStair) return light * leaf_colour(*part, point);
    return plain * (std::fmod(point.z(), kRiser) < 0.3 * kRiser ? 1.15F : 0.6F);
  }
  for (const Fitting& fitting : landmarks_) {
    const Vec2 own = (fitting.own_from_plan * Vec2(point.head<2>())).cwiseAbs();
    if (own.y() > kThickestWall / 2 || fitting.kind == ElementKind::kStair) continue;
    const double aside = own.x() - fitting.width / 2;
    const double trim = fitting.kind == ElementKind::kLift ? 2 * kTrim : kTrim;
    if (aside < trim && point.z() < Part::kLintel + 0.05 + trim) return light * fitting.colour;
    const bool is_button = std::abs(aside - 0.28) < 0.04 && std::abs(point.z() - 1.15) < 0.09;
    if (fitting.kind == ElementKind::kLift && is_button) return 0.4F * fitting.colour;
  }
  return plain;
}

std::vector<Fittings::InView> Fittings::in_view(const Scene& scene, std::span<const Person> people,
                                                const Camera& camera, const Rigid3& pose) const {
  constexpr double kFarthest = 14;  // Metres.
  constexpr int kSamples = 5;       // Each way.
  const Box2 picture(Vec2(0, 0), Vec2(camera.width, camera.height));
  std::vector<InView> all;
  for (const Fitting& fitting : landmarks_) {
    const Rigid2 plan_from_own = fitting.own_from_plan.inverse();
    const Vec2 viewer = fitting.own_from_plan * Vec2(pose.translation().head<2>());
    if (viewer.norm() > kFarthest) continue;
    const double facing = std::abs(viewer.y()) / viewer.norm();
    const bool is_stair = fitting.kind == ElementKind::kStair;
    InView view{{fitting.kind, {}, 0}, plan_from_own.translation()};
    for (int i = 0; i < kSamples * kSamples; ++i) {
      const Vec2 share = Cell(i % kSamples, i / kSamples).cast<double>() / (kSamples - 1);
      const Vec2 spot = plan_from_own * Vec2((share.x() - 0.5) * (fitting.width + kTrim),
                                             std::copysign(0.06, viewer.y()));
      const Vec3 way =
          Vec3(spot.x(), spot.y(), 0.02 + share.y() * (Part::kLintel + kTrim)) - pose.translation();
      const Vec3 seen = pose.linear().transpose() * way;
      const double slack = (is_stair ? 0.5 : 0.2) / std::max(facing, 0.3);
      if (seen.z() < 0.2 ||
          scene.cast(pose.translation(), way.normalized(), people).range < way.norm() - slack)
        continue;
      const Vec2 pixel = camera.focal.cwiseProduct(seen.hnormalized()) + picture.center();
      view.detection.box.extend(pixel);
      view.detection.confidence += picture.contains(pixel) ? 1.0 / square(kSamples) : 0;
    }
    view.detection.box.clamp(picture);
    view.detection.confidence *= std::min({1.0, square(facing / 0.3), square(7 / viewer.norm())});
    if (view.detection.confidence > 0) all.push_back(view);
  }
  return all;
}

}  // namespace onplan
