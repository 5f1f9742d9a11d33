// How much of each part the beams really reached: the truth behind a survey's `seen`.
#pragma once

#include <map>

#include "sim/scene.h"

namespace onplan {

class Exposure {
 public:
  explicit Exposure(const Site& site);

  void add(const Vec2& origin, const Vec2& end, int part);

  /// For each part, the share of its length in which every decimetre took five beams or more, from
  /// either side. Beams count for a missing wall where they cross its place. For a column it is the
  /// share of its outline, and for a door that of the jamb which was seen less.
  std::vector<double> shares() const;

 private:
  struct Tally {
    Rigid2 part_from_plan;
    bool is_slender = false;
    std::map<std::pair<int, int>, int> beams;  // For each decimetre that the part has.

    std::pair<int, int> key(const Vec2& point) const;
    void count(const Vec2& point);
  };
  struct Jamb {
    size_t door;
    Rectangle zone;
    std::array<int, 4> beams{};  // For each quarter of its depth.
  };

  std::vector<Tally> tallies_;
  std::vector<std::pair<size_t, Segment>> missing_;
  std::multimap<int, Jamb> jambs_;  // By the wall that they belong to.
};

}  // namespace onplan
