// What a robot has found in its way. A thing is kept until the laser sees through its place,
// unless it was there for a moment only, as someone who walks by is.
#pragma once

#include <map>

#include "core/grid.h"
#include "perceive/ground_grid.h"
#include "place/live/trail.h"

namespace onplan {

class Obstacles {
 public:
  void add(const Look& look, const Rigid2& frame_from_base);

  /// What a camera shows counts where the laser, which is more exact, shows nothing.
  void add(std::span<const GroundRay> rays, const Rigid2& frame_from_base);

  /// Something that the laser does not show, such as glass. No sight takes it away.
  void add_unseen(const Vec2& point) { unseen_.push_back(point); }

  /// What others know of and the laser misses, in place of the last such list.
  void set_reported(std::vector<Vec2> points) { reported_ = std::move(points); }

  void forget_beyond(const Vec2& centre, double reach);

  /// Those within about `reach` of the base, in its frame.
  std::vector<Vec2> near(const Rigid2& frame_from_base, double reach) const;

  void draw(Raster<std::uint8_t>& blocked) const;

 private:
  using Tile = std::pair<int, int>;  // A square metre.
  struct Hit {
    Vec2 point;
    Nanoseconds first = 0;
    Nanoseconds last = 0;
  };

  bool has_passed(const Hit& hit) const;
  static std::vector<Tile> tiles_near(const Vec2& centre, double reach);

  std::map<Tile, std::vector<Hit>> seen_;
  Nanoseconds now_ = 0;
  std::vector<Vec2> unseen_;
  GroundGrid ground_;
  std::vector<Vec2> low_;
  std::vector<Vec2> reported_;
};

}  // namespace onplan
