#include "inspect/shelving.h"

#include "core/quantile.h"

namespace onplan {
namespace {

using barcode::LabelSighting;
using barcode::LabelTrack;

Vec2 median_offset(std::span<const Vec2> offsets) {
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Vec2& offset : offsets) {
    xs.push_back(offset.x());
    ys.push_back(offset.y());
  }
  return {median_of(xs), median_of(ys)};
}

// From one label to another, were they in one frame.
struct Separation {
  Nanoseconds wait = 0;  // Between the sightings that tell it.
  Vec2 pixels{0, 0};
};

// None if they were seen far apart in time, since the drift is then not known well enough.
std::optional<Separation> separation_of(const LabelTrack& one, const LabelTrack& other) {
  constexpr Nanoseconds kLongestWait = 2 * kSecond;
  std::map<Nanoseconds, std::vector<Vec2>> by_wait;
  for (const auto& [time, pixel, drift] : one.sightings) {
    auto near = std::ranges::lower_bound(other.sightings, time, {}, &LabelSighting::time);
    if (near == other.sightings.end()) --near;
    if (const Nanoseconds wait = std::abs(near->time - time); wait <= kLongestWait)
      by_wait[wait].emplace_back(near->pixel - near->drift - pixel + drift);
  }
  if (by_wait.empty()) return std::nullopt;
  return Separation{by_wait.begin()->first, median_offset(by_wait.begin()->second)};
}

NearbyLocations look_round(const LabelTrack& goods, std::span<const LabelTrack* const> locations) {
  NearbyLocations near;
  // The length is that of the view nearest in time, since the camera comes and goes.
  std::map<std::string, std::pair<Nanoseconds, double>> rulers;
  for (const LabelTrack* location : locations) {
    const std::optional<Separation> apart = separation_of(goods, *location);
    if (!apart) continue;
    const std::string& text = location->code.text;
    Vec2& pixels = near.offsets.try_emplace(text, apart->pixels).first->second;
    if (apart->pixels.norm() < pixels.norm()) pixels = apart->pixels;
    const std::pair ruler(apart->wait, std::max(location->length, 1.0));
    rulers[text] = rulers.contains(text) ? std::min(rulers[text], ruler) : ruler;
  }
  for (auto& [text, offset] : near.offsets) offset /= rulers[text].second;
  return near;
}

// How location labels lie from their goods in this rack, in lengths of their codes.
struct Shelving {
  Vec2 offset{0, 0};  // It is short if they lie on all sides.
  double distance = 0;
  double reach = 0;
  double length = 0;  // Pixels.

  Shelving(std::span<const Vec2> offsets, std::span<const LabelTrack* const> locations)
      : offset(median_offset(offsets)) {
    constexpr double kCloseBy = 4;  // About half a metre.
    std::vector<double> distances;
    for (const Vec2& each : offsets) distances.push_back(each.norm());
    distance = median_of(distances);
    reach = std::max(reach_of_locations(distances), kCloseBy);
    std::vector<double> lengths;
    for (const LabelTrack* location : locations) lengths.push_back(location->length);
    length = median_of(lengths);
  }

  // Whether the goods have a location of their own that was not read, or lies outside the picture.
  bool is_neighbours(const Vec2& nearest, const LabelTrack& goods, const Cell& frame_size) const {
    constexpr double kUnusual = 1.5;
    // The most pixels that any frame shows round a spot beside the goods.
    const auto room_at = [&](const Vec2& beside) {
      double room = -std::numeric_limits<double>::infinity();
      for (const LabelSighting& sighting : goods.sightings) {
        const Vec2 pixel = sighting.pixel + beside * length;
        room = std::max(room, pixel.cwiseMin(frame_size.cast<double>() - pixel).minCoeff());
      }
      return room;
    };
    return nearest.norm() > reach ||
           (nearest.norm() > kUnusual * distance && room_at({0, 0}) < distance * length) ||
           (nearest.dot(offset) < 0 && room_at(offset) < length / 2);
  }
};

}  // namespace

std::string NearbyLocations::nearest() const {
  const auto found =
      std::ranges::min_element(offsets, {}, [](const auto& each) { return each.second.norm(); });
  return found == offsets.end() ? "" : found->first;
}

// A label that is seen again with its own location out of view is much further from the nearest,
// and as far as before from the others.
bool NearbyLocations::is_same_spot(const NearbyLocations& other) const {
  if (offsets.empty() || other.offsets.empty() || nearest() == other.nearest()) return true;
  const auto lacks_its_own = [](const NearbyLocations& far, const NearbyLocations& near) {
    return !far.offsets.contains(near.nearest()) &&
           far.distance_to(far.nearest()) > 1.5 * near.distance_to(near.nearest());
  };
  if (lacks_its_own(*this, other) || lacks_its_own(other, *this)) return true;
  size_t shared = 0;
  for (const auto& [location, offset] : offsets) {
    if (!other.offsets.contains(location)) continue;
    if (std::abs(std::log(offset.norm() / other.distance_to(location))) > 0.3) return false;
    ++shared;
  }
  return shared > 0;
}

std::vector<NearbyLocations> locations_near(std::span<const LabelTrack* const> goods,
                                            std::span<const LabelTrack* const> locations,
                                            const Cell& frame_size) {
  std::vector<NearbyLocations> all;
  std::vector<Vec2> offsets;
  for (const LabelTrack* track : goods) {
    const NearbyLocations& near = all.emplace_back(look_round(*track, locations));
    if (!near.offsets.empty()) offsets.push_back(near.offsets.at(near.nearest()));
  }
  if (offsets.empty()) return all;
  const Shelving usual(offsets, locations);
  for (size_t i = 0; i < all.size(); ++i) {
    if (!all[i].offsets.empty() &&
        usual.is_neighbours(all[i].offsets.at(all[i].nearest()), *goods[i], frame_size))
      all[i] = {};
  }
  return all;
}

double reach_of_locations(std::vector<double> distances) {
  constexpr size_t kFewest = 5;
  // Goods that are spread evenly along their shelves reach twice the median.
  constexpr double kMedians = 2.5;
  return distances.size() < kFewest ? INFINITY : kMedians * median_of(std::move(distances));
}

}  // namespace onplan
