// The floor as cameras have seen it: a local map for each picture, and a grid of them all (Asadi,
// 2019, section 2.5.3).
#pragma once

#include <map>

#include "core/polyline.h"
#include "perceive/ground.h"

namespace onplan {

struct GroundRay {
  Segment open;
  bool ends_at_foot = false;
};

/// On the plane z = 0, and within 2.5 m: further off, one row of pixels covers too much floor.
std::vector<GroundRay> local_map(std::span<const GroundColumn> columns,
                                 const Rigid3& floor_from_camera);

/// The same for a robot that must not touch what it passes. The foot of that runs steeply through
/// the picture, so only upright edges are left out.
std::vector<GroundRay> obstacle_map(const Grid<Cover>& cover, const Camera& camera,
                                    const Rigid3& floor_from_camera);

/// A shadow or a table's edge is taken for a foot in some views, but then in different places.
class GroundGrid {
 public:
  void add(std::span<const GroundRay> rays, const Rigid2& grid_from_rays = {});
  void forget_beyond(const Vec2& centre, double reach);

  /// Whether several views have a foot there, and more than have ground.
  bool is_obstacle(const Vec2& point) const;
  bool is_open(const Vec2& point) const;

  /// The mean foot of each such cell.
  std::vector<Vec2> obstacles() const;

 private:
  struct Votes {
    int feet = 0;
    int passes = 0;
    int last_view = 0;
    Vec2 sum{0, 0};

    bool is_obstacle() const { return feet >= 2 && feet > passes; }
  };
  using Key = std::pair<int, int>;

  static Key key_of(const Vec2& point);

  std::map<Key, Votes> cells_;
  int views_ = 0;
};

}  // namespace onplan
