#include "place/live/trail.h"

#include <utility>

#include "place/live/pool.h"
#include "slam/lidar/scan_surface.h"

namespace onplan {
namespace {

constexpr double kPieceLength = 3;  // Metres, over which tracking does not drift measurably.
constexpr int kMostPieces = 16;
constexpr double kLongestSight = 40;
constexpr double kClearance = 0.2;  // Nearer to a surface, space is not counted as free.
constexpr size_t kMostStations = 300;

// Within the view of any usual camera.
bool is_ahead(const Vec2& point) { return std::abs(point.y()) < 0.45 * point.x(); }

}  // namespace

Look::Look(const Scan& scan)
    : time(scan.time),
      odometry(scan.odometry),
      surface(surface_of(
          thin_sweeps(scan.sweeps, {.longest_range = kLongestSight, .scan_spacing = 0.06}))),
      outlook(scan.sweeps) {}

double conflict_between(const Look& a, const Look& b, const Rigid2& a_from_b) {
  constexpr double kFewPoints = 25;
  constexpr double kSlack = 0.05;  // Metres.
  const auto share = [](const Look& viewer, const Look& other, const Rigid2& pose) {
    const auto count = std::ranges::count_if(other.surface, [&](const SurfacePoint& point) {
      return viewer.outlook.sees_past(pose * point.position, kSlack);
    });
    return static_cast<double>(count) / (static_cast<double>(other.surface.size()) + kFewPoints);
  };
  return (share(a, b, a_from_b) + share(b, a, a_from_b.inverse())) / 2;
}

Rigid2 Trail::add(const Look& look, std::span<const Glimpse> glimpses) {
  constexpr double kStride = 0.3;         // Of progress, between the looks that are kept.
  constexpr double kIdleProgress = 0.15;  // A second.
  const Tracker::Step step = tracker_.track(look.surface, look.odometry);
  const Rigid2 before = std::exchange(pose_, keyframe_pose_ * step.keyframe_from_base);
  if (step.is_keyframe) keyframe_pose_ = pose_;
  Rigid2 motion = before.inverse() * pose_;
  const double pause =
      to_seconds(look.time - std::exchange(last_time_, look.time).value_or(look.time));
  progress_ +=
      std::max(motion.translation().norm() + std::abs(motion.angle()), kIdleProgress * pause);
  if (const double moved = (pose_.translation() - last_counted_).norm(); moved > 0.1) {
    travelled_ += moved;
    last_counted_ = pose_.translation();
  }
  filter_.add(glimpses, pose_, travelled_);
  looks_ahead_ |=
      std::ranges::any_of(glimpses, [](const Glimpse& each) { return is_ahead(each.position); });
  if (progress_ < last_kept_ + kStride) return motion;
  last_kept_ = progress_;
  if (travelled_ > kPieceLength * (piece() + 1)) begin_piece();
  add_surface(look);
  add_open_space(look);
  if (stations_.size() == kMostStations) stations_.erase(stations_.begin());
  stations_.push_back({pose_.inverse(), look.outlook, piece()});
  return motion;
}

void Trail::begin_piece() {
  piece_origins_.emplace(piece() + 1, pose_.translation());
  const int gone = piece() - kMostPieces;
  piece_origins_.erase(gone);
  std::erase_if(surface_, [&](const Seen& seen) { return seen.piece == gone; });
  std::erase_if(stations_, [&](const Station& station) { return station.piece == gone; });
  std::erase_if(open_, [&](const auto& entry) { return entry.second == gone; });
  filter_.forget_before(travelled_ - kPieceLength * kMostPieces);
}

void Trail::add_surface(const Look& look) {
  constexpr int kMostCredit = 3;
  const Rigid2 base_from_trail = pose_.inverse();
  for (Seen& seen : surface_)
    seen.credit -= look.outlook.sees_past(base_from_trail * seen.point.position, kClearance / 2);
  std::erase_if(surface_, [](const Seen& seen) { return seen.credit <= 0; });
  Surface points;
  for (const Seen& seen : surface_) points.push_back(seen.point);
  const SurfaceMap known(std::move(points));
  for (const SurfacePoint& own : fuse(look.surface, Evidence::kSurfaceSpacing * 0.8).surface) {
    const Seen fresh{pose_ * own, piece(), own.position.norm()};
    const SurfacePoint* same = known.nearest(fresh.point, Evidence::kSurfaceSpacing * 0.8);
    if (same == nullptr) {
      surface_.push_back(fresh);
      continue;
    }
    Seen& seen = surface_[same - known.points().data()];
    const int credit = std::min(seen.credit + 1, kMostCredit);
    if (own.flat && (!seen.point.flat || fresh.range < seen.range / 2)) seen = fresh;
    seen.credit = credit;
  }
}

void Trail::add_open_space(const Look& look) {
  constexpr double kFarthest = 12;  // Metres.
  Box2 bounds(pose_.translation());
  for (const SurfacePoint& point : look.surface)
    bounds.extend(pose_ * Vec2(point.position * std::min(1.0, kFarthest / point.position.norm())));
  const Cell low = floor_cell(bounds.min() / Evidence::kOpenSpacing);
  const Cell high = floor_cell(bounds.max() / Evidence::kOpenSpacing);
  const Rigid2 base_from_trail = pose_.inverse();
  for (int x = low.x(); x <= high.x(); ++x) {
    for (int y = low.y(); y <= high.y(); ++y) {
      if (look.outlook.sees_past(base_from_trail * Vec2(Evidence::kOpenSpacing * Vec2(x, y)),
                                 kClearance))
        open_.try_emplace({x, y}, piece());
    }
  }
}

bool Trail::has_overlooked(const Vec2& position, const Vec2& normal) const {
  constexpr double kNearest = 1.5;  // Metres, within which a door does not fit in the picture.
  constexpr double kFarthest = 5;
  constexpr double kLeastFacing = 0.25;
  constexpr int kFewestViews = 3;
  if (!looks_ahead_ || filter_.has_glimpsed(position)) return false;
  return std::ranges::count_if(stations_, [&](const Station& station) {
           const Vec2 own = station.base_from_trail * position;
           if (!is_ahead(own) || own.norm() < kNearest || own.norm() > kFarthest) return false;
           const double facing = station.base_from_trail.rotate(normal).dot(own.normalized());
           const Vec2 front =
               own - std::copysign(kClearance, facing) * station.base_from_trail.rotate(normal);
           return std::abs(facing) > kLeastFacing && station.outlook.sees_past(front, 0.01);
         }) >= kFewestViews;
}

void Trail::share_in(const void* key, const Trail& other, const Rigid2& own_from_other) {
  std::erase_if(shares_, [&](const Share& share) { return share.key == key; });
  shares_.push_back({key, other.own_evidence(), other.filter_.confirmed(), own_from_other});
}

Evidence Trail::evidence() const {
  Evidence all = own_evidence();
  for (const Share& share : shares_) pool_evidence(all, share.evidence, share.own_from_other);
  return all;
}

std::vector<Glimpse> Trail::landmarks() const {
  std::vector<Glimpse> all = filter_.confirmed();
  for (const Share& share : shares_) pool_landmarks(all, share.landmarks, share.own_from_other);
  return all;
}

Evidence Trail::own_evidence() const {
  Evidence evidence;
  const int first = piece_origins_.begin()->first;
  for (const auto& [number, origin] : piece_origins_) evidence.poses.emplace_back(origin, 0);
  evidence.pieces.resize(evidence.poses.size());
  for (const Seen& seen : surface_) {
    const size_t index = seen.piece - first;
    evidence.pieces[index].surface.push_back(evidence.poses[index].inverse() * seen.point);
  }
  for (const auto& [cell, number] : open_) {
    evidence.pieces[number - first].open.emplace_back(
        Evidence::kOpenSpacing * Vec2(cell.first, cell.second) - piece_origins_.at(number));
  }
  return evidence;
}

}  // namespace onplan
