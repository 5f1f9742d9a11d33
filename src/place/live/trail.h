// What a robot has seen on its last stretch, in a frame of its own: the piece that grows until it
// fits in one place only.
#pragma once

#include <map>

#include "capture/recording.h"
#include "place/live/landmark_filter.h"
#include "place/live/outlook.h"
#include "slam/evidence.h"
#include "slam/lidar/tracker.h"

namespace onplan {

/// A scan, and what is worked out from it once.
struct Look {
  explicit Look(const Scan& scan);

  Nanoseconds time;
  std::optional<Rigid2> odometry;
  Surface surface;
  Outlook outlook;
};

/// The share of a look's points that lie where the other saw nothing, as the mean of both ways.
double conflict_between(const Look& a, const Look& b, const Rigid2& a_from_b);

class Trail {
 public:
  /// Returns the motion since the last look.
  Rigid2 add(const Look& look, std::span<const Glimpse> glimpses);

  /// `trail_from_base`.
  const Rigid2& pose() const { return pose_; }
  /// Metres, with turns counted too. It grows slowly while the robot stands, since people move.
  double progress() const { return progress_; }

  /// Its pieces are those of the last stretch, in order.
  Evidence own_evidence() const;

  /// Keeps a copy of what another robot's trail now shows, in place of any earlier one of that key.
  void share_in(const void* key, const Trail& other, const Rigid2& own_from_other);

  /// With what it shares in, and its own last.
  Evidence evidence() const;
  std::vector<Glimpse> landmarks() const;

  /// Whether a camera that looks ahead had a good view of the landmark, which is in the trail's
  /// frame, and yet never glimpsed it.
  bool has_overlooked(const Vec2& position, const Vec2& normal) const;

 private:
  struct Station {
    Rigid2 base_from_trail;
    Outlook outlook;
    int piece = 0;
  };
  struct Seen {
    SurfacePoint point;
    int piece = 0;
    double range = 0;  // From which it was seen.
    int credit = 1;    // It is gone once it was seen through more often than seen.
  };
  struct Share {
    const void* key = nullptr;
    Evidence evidence;
    std::vector<Glimpse> landmarks;
    Rigid2 own_from_other;
  };

  void add_surface(const Look& look);
  void add_open_space(const Look& look);
  void begin_piece();
  int piece() const { return piece_origins_.rbegin()->first; }

  Tracker tracker_{LidarOptions()};
  Rigid2 keyframe_pose_;
  Rigid2 pose_;
  Vec2 last_counted_{0, 0};
  std::optional<Nanoseconds> last_time_;
  double travelled_ = 0;
  double progress_ = 0;
  double last_kept_ = -1;  // The progress at which a look was last kept.
  std::map<int, Vec2> piece_origins_{{0, {0, 0}}};
  std::vector<Seen> surface_;
  std::map<std::pair<int, int>, int> open_;  // The piece of each point of a lattice.
  std::vector<Station> stations_;
  LandmarkFilter filter_;
  std::vector<Share> shares_;
  bool looks_ahead_ = false;  // Some glimpse has come from there.
};

}  // namespace onplan
