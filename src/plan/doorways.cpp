#include "plan/doorways.h"

#include "core/segment_index.h"

namespace onplan {
namespace {

constexpr double kBeyondDoor = 0.25;  // Metres from the door's outline within which its jambs lie.
constexpr double kChordSpacing = 0.01;

// A line through a door from wall to wall, in the door's frame.
struct Chord {
  double depth = 0;
  std::array<double, 2> reach{};
  std::array<const Segment*, 2> jambs{};

  double length() const { return reach[0] + reach[1]; }
};

std::vector<Chord> chords_through(const Rectangle& door, const SegmentIndex& walls) {
  const Vec2& middle = door.pose.translation();
  const std::vector<const Segment*> near =
      walls.near({middle, middle}, door.size.norm() / 2 + kBeyondDoor);
  std::vector<Chord> chords;
  const int steps = static_cast<int>((door.size.y() / 2 + kBeyondDoor) / kChordSpacing);
  for (int step = -steps; step <= steps; ++step) {
    Chord chord{(step + 0.37) * kChordSpacing};  // Off the round figures at which corners lie.
    for (const int end : {0, 1}) {
      const Vec2 direction = door.pose.rotate({2 * end - 1, 0});
      chord.reach[end] = door.size.x() / 2 + kBeyondDoor;
      for (const Segment* edge : near) {
        const double range = edge->range_from(door.pose * Vec2(0, chord.depth), direction);
        if (range >= chord.reach[end] || edge->outwards().dot(direction) > -0.95) continue;
        chord.reach[end] = range;
        chord.jambs[end] = edge;
      }
    }
    if (chord.jambs[0] != nullptr && chord.jambs[1] != nullptr) chords.push_back(chord);
  }
  return chords;
}

}  // namespace

std::vector<Doorway> doorways_of(const Storey& storey) {
  std::vector<Segment> edges;
  std::vector<size_t> owners;
  for (size_t i = 0; i < storey.elements.size(); ++i) {
    const Element& element = storey.elements[i];
    if (element.glass || !element.is_wall_or_column()) continue;
    std::ranges::copy(edges_of(element.outline), std::back_inserter(edges));
    owners.resize(edges.size(), i);
  }
  const SegmentIndex walls(std::move(edges));
  std::vector<Doorway> doorways;
  for (size_t i = 0; i < storey.elements.size(); ++i) {
    if (storey.elements[i].kind != ElementKind::kDoor) continue;
    const Rectangle door = rectangle_round(storey.elements[i].outline);
    std::vector<Chord> chords = chords_through(door, walls);
    if (chords.empty()) continue;
    const Chord narrowest = std::ranges::min(chords, {}, &Chord::length);
    std::erase_if(chords, [&](const Chord& chord) {
      return chord.length() > narrowest.length() + kChordSpacing;
    });
    const double depth = chords.back().depth - chords.front().depth + kChordSpacing;
    const Vec2 middle((narrowest.reach[1] - narrowest.reach[0]) / 2,
                      (chords.front().depth + chords.back().depth) / 2);
    if (narrowest.length() < door.size.x() / 2) continue;
    doorways.push_back({i,
                        {door.pose * Rigid2(middle, 0), {narrowest.length(), depth}},
                        {owners[narrowest.jambs[0] - walls.segments().data()],
                         owners[narrowest.jambs[1] - walls.segments().data()]}});
  }
  return doorways;
}

}  // namespace onplan
