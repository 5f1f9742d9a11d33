#include "sim/stickers.h"

#include <fmt/core.h>

#include <numeric>

#include "perceive/barcode/decoders.h"

namespace onplan {
namespace {

constexpr double kModule = 0.0035;  // Metres, as on a label that is read from a lift truck.
constexpr double kBarHeight = 0.09;
constexpr double kBlank = 11 * kModule;
constexpr double kPaperHeight = kBarHeight + 0.03;

Vec3 rightwards(const Sticker& sticker) { return Vec3::UnitZ().cross(sticker.normal); }

double half_length(const Sticker& sticker) {
  return kModule * static_cast<double>(sticker.darkness.size() - 1) / 2;
}

}  // namespace

bool Stickers::stick(std::string text, const Vec3& origin, const Vec3& way, double reach,
                     const Scene& scene) {
  constexpr double kLeastSlant = 0.6;  // A cosine.
  const Echo echo = scene.cast(origin, way, {});
  if (echo.range > reach || echo.part == Echo::kNoPart || std::abs(echo.normal.z()) > 0.1 ||
      -echo.normal.dot(way) < kLeastSlant)
    return false;
  const std::vector<float> modules = barcode::code128_modules(text);
  Sticker sticker{std::move(text), origin + echo.range * way, echo.normal, echo.part, "", {0}};
  std::partial_sum(modules.begin(), modules.end(), std::back_inserter(sticker.darkness));
  const Vec2 half(half_length(sticker) + kBlank, kPaperHeight / 2);
  for (const Vec2& corner : Rectangle{{}, 2 * half}.ring()) {
    const Vec3 ray =
        sticker.middle + corner.x() * rightwards(sticker) + Vec3(0, 0, corner.y()) - origin;
    if (std::abs(scene.cast(origin, ray.normalized(), {}).range - ray.norm()) > 0.005) return false;
  }
  for (const Sticker& other : all_) {
    const Vec3 offset = other.middle - sticker.middle;
    if (offset.head<2>().norm() < 2.5 * half.x() && std::abs(offset.z()) < 2.5 * half.y())
      return false;
  }
  by_part_.resize(std::max<size_t>(by_part_.size(), echo.part + 1));
  by_part_[echo.part].push_back(all_.size());
  all_.push_back(std::move(sticker));
  return true;
}

Stickers Stickers::along(const Trajectory& poses, int count, const Scene& scene, Random& random) {
  constexpr int kTries = 200;
  constexpr double kReach = 2.5;  // Metres.
  Stickers stickers;
  for (int i = 0; i < count; ++i) {
    for (int tries = 0; tries < kTries; ++tries) {
      const double share = (i + random.uniform(0, 1 + 0.02 * tries)) / count;
      const Rigid3& pose =
          poses[static_cast<size_t>(share * static_cast<double>(poses.size())) % poses.size()].pose;
      const double aside = random.uniform(-0.45, 0.45);
      const Vec3 way = pose.linear() * Vec3(aside, random.uniform(-0.3, 0.3), 1).normalized();
      if (stickers.stick(fmt::format("L{:04}", i + 1), pose.translation(), way, kReach, scene))
        break;
    }
  }
  return stickers;
}

Stickers Stickers::on_racks(std::span<const RackFront> fronts, const Scene& scene, Random& random) {
  constexpr double kBaySize = 1.2;  // Metres.
  constexpr double kLevel = 0.95;
  constexpr double kLowest = 0.3;
  constexpr double kAboveItsLabel = 0.3;
  constexpr double kFilled = 0.8;
  Stickers stickers;
  int number = 0;
  for (const RackFront& front : fronts) {
    const Vec2 out = front.edge.outwards();
    const auto stick_at = [&](std::string text, const Vec2& spot, double height) {
      const Vec2 before = spot + 0.5 * out;
      return stickers.stick(std::move(text), {before.x(), before.y(), height},
                            {-out.x(), -out.y(), 0}, 1, scene);
    };
    for (const Vec2& spot : front.edge.samples(kBaySize)) {
      ++number;
      for (int level = 0; kLowest + level * kLevel + 2 * kAboveItsLabel < front.top; ++level) {
        const std::string location = fmt::format("RM{:02}{:c}", number, 'A' + level % 26);
        const double height = kLowest + level * kLevel;
        if (!stick_at(location, spot, height) || !random.chance(kFilled)) continue;
        const Vec2 aside = random.uniform(-0.2, 0.2) * front.edge.direction();
        if (stick_at(fmt::format("{:010}", random.index(1'000'000'000)), spot + aside,
                     height + kAboveItsLabel))
          stickers.all_.back().location = location;
      }
    }
  }
  return stickers;
}

std::optional<float> Stickers::grey_at(const Vec3& point, int part, double smear) const {
  if (part < 0 || part >= std::ssize(by_part_)) return std::nullopt;
  for (const size_t index : by_part_[part]) {
    const Sticker& sticker = all_[index];
    const Vec3 offset = point - sticker.middle;
    if (std::abs(offset.z()) > kPaperHeight / 2 || std::abs(offset.dot(sticker.normal)) > 0.01)
      continue;
    const double along = offset.dot(rightwards(sticker));
    if (std::abs(along) > half_length(sticker) + kBlank) continue;
    const auto ink_before = [&](double place) {
      const double modules =
          std::clamp(place + half_length(sticker), 0.0, 2 * half_length(sticker) - 1e-9) / kModule;
      const auto whole = static_cast<size_t>(modules);
      return kModule * std::lerp(sticker.darkness[whole], sticker.darkness[whole + 1],
                                 modules - static_cast<double>(whole));
    };
    const double ink = (ink_before(along + smear / 2) - ink_before(along - smear / 2)) / smear *
                       std::clamp(0.5 + (kBarHeight / 2 - std::abs(offset.z())) / smear, 0.0, 1.0);
    return static_cast<float>(std::lerp(230, 30, ink));
  }
  return std::nullopt;
}

}  // namespace onplan
