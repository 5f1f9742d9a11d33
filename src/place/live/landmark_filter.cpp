#include "place/live/landmark_filter.h"

namespace onplan {
namespace {

constexpr int kFewestVotes = 3;
constexpr double kFarthestGlimpse = 8;  // Metres. Beyond it, a glimpse could be of the next door.
constexpr double kGate = 0.55;          // Half the least distance between two doors.
constexpr double kPatience = 6;         // Metres of travel in which a lone glimpse must recur.

}  // namespace

void LandmarkFilter::add(std::span<const Glimpse> glimpses, const Rigid2& frame_from_base,
                         double travelled) {
  std::erase_if(tracks_, [&](const Track& track) {
    return std::ranges::max(track.votes) < kFewestVotes && travelled > track.last_seen + kPatience;
  });
  for (const Glimpse& glimpse : glimpses) {
    if (!(glimpse.position.norm() < kFarthestGlimpse)) continue;
    const Vec2 point = frame_from_base * glimpse.position;
    const auto distance = [&](const Track& track) { return (track.position - point).norm(); };
    auto track = std::ranges::min_element(tracks_, {}, distance);
    if (track == tracks_.end() || distance(*track) > kGate) track = tracks_.emplace(tracks_.end());
    const double information = 1 / square(sigma_of(glimpse));
    track->information += information;
    track->position += (point - track->position) * information / track->information;
    ++track->votes.at(std::ranges::find(kSeenKinds, glimpse.kind) - kSeenKinds.begin());
    track->last_seen = travelled;
  }
}

void LandmarkFilter::forget_before(double travelled) {
  std::erase_if(tracks_, [&](const Track& track) { return track.last_seen < travelled; });
}

bool LandmarkFilter::has_glimpsed(const Vec2& point) const {
  return std::ranges::any_of(
      tracks_, [&](const Track& track) { return (track.position - point).norm() < 2 * kGate; });
}

std::vector<Glimpse> LandmarkFilter::confirmed() const {
  std::vector<Glimpse> all;
  for (const Track& track : tracks_) {
    const auto* const most = std::ranges::max_element(track.votes);
    const auto is_same = [&](const Glimpse& other) {
      return (other.position - track.position).norm() < kGate;
    };
    if (*most >= kFewestVotes && std::ranges::none_of(all, is_same))
      all.push_back({kSeenKinds.at(most - track.votes.begin()), track.position});
  }
  return all;
}

}  // namespace onplan
