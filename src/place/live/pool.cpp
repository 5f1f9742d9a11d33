#include "place/live/pool.h"

#include <set>

#include "match/align.h"
#include "slam/sample.h"

namespace onplan {

std::optional<Rigid2> join_trails(const Trail& own, const Look& own_look, const Trail& other,
                                  const Look& other_look, const Rigid2& sighting) {
  constexpr double kSightingError = 0.08;  // Metres.
  constexpr double kHeadingError = radians(5);
  constexpr double kNear = 8;  // Metres, beyond which the error in heading would mislead.
  constexpr double kFewestShared = 25;
  constexpr double kMostConflict = 0.12;
  Surface near;
  append(near, other.pose().inverse(), other.own_evidence().surface());
  std::erase_if(near, [](const SurfacePoint& point) { return point.position.norm() > kNear; });
  const MatchOptions finest;
  const Mat3 prior =
      square(finest.tolerance) *
      Vec3(kSightingError, kSightingError, kHeadingError).cwiseAbs2().cwiseInverse().asDiagonal();
  const Alignment fit = align(SurfaceMap(own.own_evidence().surface()), sample_of(near, 300),
                              {own.pose() * sighting}, {finest, 0.3, prior});
  const Rigid2& pose = fit.target_from_source.rigid;
  if (fit.terms.matched < kFewestShared ||
      conflict_between(own_look, other_look, own.pose().inverse() * pose) > kMostConflict)
    return std::nullopt;
  return pose * other.pose().inverse();
}

void pool_evidence(Evidence& own, const Evidence& other, const Rigid2& own_from_other) {
  const SurfaceMap known(own.surface());
  const auto key_of = [](const Vec2& point) {
    const Cell cell = floor_cell((point / Evidence::kOpenSpacing).array() + 0.5);
    return std::pair(cell.x(), cell.y());
  };
  std::set<std::pair<int, int>> open;
  for (const Vec2& point : own.open_points()) open.insert(key_of(point));
  for (size_t i = 0; i < other.pieces.size(); ++i) {
    const Rigid2 pose = own_from_other * other.poses[i];
    Piece piece = other.pieces[i];
    std::erase_if(piece.surface, [&](const SurfacePoint& point) {
      return known.nearest(pose * point, 1.5 * Evidence::kSurfaceSpacing) != nullptr;
    });
    std::erase_if(piece.open,
                  [&](const Vec2& point) { return open.contains(key_of(pose * point)); });
    own.pieces.insert(own.pieces.begin(), std::move(piece));
    own.poses.insert(own.poses.begin(), pose);
  }
}

void pool_landmarks(std::vector<Glimpse>& own, std::span<const Glimpse> other,
                    const Rigid2& own_from_other) {
  constexpr double kSameLandmark = 0.9;  // Metres.
  for (const auto& [kind, position] : other) {
    const Vec2 place = own_from_other * position;
    const auto is_same = [&](const Glimpse& each) {
      return (each.position - place).norm() < kSameLandmark;
    };
    if (std::ranges::none_of(own, is_same)) own.insert(own.begin(), {kind, place});
  }
}

}  // namespace onplan
