// Barcode labels on the upright surfaces of a simulated site.
#pragma once

#include "core/trajectory.h"
#include "robot/sweep.h"
#include "sim/scene.h"

namespace onplan {

/// Code 128, level.
struct Sticker {
  std::string text;
  Vec3 middle;  ///< With z above the floor.
  Vec3 normal;
  int part = 0;
  std::string location;         ///< Of goods in a rack.
  std::vector<float> darkness;  ///< The sum of all modules before each.
};

class Stickers {
 public:
  /// Where the camera will see them from a few metres, at even steps of its way.
  static Stickers along(const Trajectory& poses, int count, const Scene& scene, Random& random);
  /// One for each location of the racks, and one on the goods in most of those.
  static Stickers on_racks(std::span<const RackFront> fronts, const Scene& scene, Random& random);

  const std::vector<Sticker>& all() const { return all_; }

  /// From 0 to 255, if a label covers the point. `smear` is the metres that a pixel covers there.
  std::optional<float> grey_at(const Vec3& point, int part, double smear) const;

 private:
  // Where a ray meets the site, if that is flat, upright and free.
  bool stick(std::string text, const Vec3& origin, const Vec3& way, double reach,
             const Scene& scene);

  std::vector<Sticker> all_;
  std::vector<std::vector<size_t>> by_part_;
};

}  // namespace onplan
