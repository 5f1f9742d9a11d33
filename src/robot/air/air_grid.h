// The floor as seen from above: what is bare, what a robot would run into, and what a drone would.
#pragma once

#include <map>

#include "robot/air/aircraft.h"

namespace onplan {

class AirGrid {
 public:
  static constexpr double kCell = 0.1;  ///< Metres.
  /// Metres from the drone, beyond which a kerb is lost in the noise.
  static constexpr double kReach = 3.2;

  /// The drone flies at that height.
  explicit AirGrid(double height) : height_(height) {}

  void add(const AirView& view, const Rigid2& grid_from_drone, Nanoseconds time);

  /// What a robot's laser shows. It is more exact, so `low_things` leaves that out.
  void add_laser_hit(const Vec2& point, Nanoseconds time);

  /// What has not been seen since, for a frame that drifts.
  void forget_before(Nanoseconds time);

  std::vector<Vec2> low_things() const;
  std::vector<Vec2> tall_things() const;

  /// Unknown, bare floor, or anything else.
  Occupancy at(const Vec2& point) const;

 private:
  // A thing gains credit in each view that has it, and loses it in each that has floor there.
  struct Sort {
    int credit = 0;
    Vec2 point{0, 0};

    void see(const Vec2& mean, int gain);
  };
  struct Spot {
    Sort any;
    Sort tall;
    bool was_seen = false;
    bool has_laser_hit = false;
    Nanoseconds time = 0;
  };
  using Key = std::pair<int, int>;

  static Key key_of(const Vec2& point);

  double height_;
  std::map<Key, Spot> spots_;
};

}  // namespace onplan
