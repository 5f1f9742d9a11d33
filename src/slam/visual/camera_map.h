// All that visual SLAM makes of a recording.
#pragma once

#include "core/trajectory.h"
#include "slam/visual/visual_map.h"

namespace onplan::visual {

enum class State : std::uint8_t {
  kWaiting,         ///< For a picture that shows something.
  kNotInitialized,  ///< It does, but there has been no pose yet.
  kTracking,
  kLost,
};

std::string_view name_of(State state);

struct FrameRecord {
  Nanoseconds time = 0;
  State state = State::kWaiting;
  int keyframe = kNone;              ///< The one that it moves with, if it is tracked.
  Rigid3 pose = Rigid3::Identity();  ///< `piece_from_camera`.
  size_t matched = 0;
  std::optional<Rigid2> odometry;
};

/// The keyframes from `first` up to `end` count only within the region, and earlier ones only
/// outside it.
struct Renewal {
  Box2 region;
  int first = 0;
  int end = 0;
};

/// Once it is settled, each piece has z up and its lowest floor at 0, and piece 0 is the main one.
struct CameraMap {
  VisualMap map;
  std::vector<FrameRecord> frames;  ///< Of the latest recording.
  Camera camera;                    ///< Likewise.
  bool is_metric = false;           ///< If not, its unit makes the camera 1.6 high.
  bool is_by_wheels = false;        ///< Its metres are those of odometry, and a few per cent off.
  std::vector<Renewal> renewals;
  int loops = 0;
  int merges = 0;
  std::uint32_t looks = 0;  ///< The fingerprint of a learned descriptor, or 0 for histograms.

  /// `kNone` for a frame with no pose.
  int piece_of(const FrameRecord& frame) const {
    return frame.state == State::kTracking ? map.keyframes[frame.keyframe].piece : kNone;
  }
  int count_pieces() const;
  Trajectory path_of(int piece) const;

  /// Whether what the keyframe saw at that spot has not been renewed since.
  bool is_current(int keyframe, const Vec3& point) const;

  /// The keyframe's depths, or else those of its points that are well fixed, in its piece's frame.
  std::vector<ColouredPoint> points_seen(int keyframe) const;

  /// Frames and all.
  void move(int piece, const Similarity3& motion);
};

/// `frames.csv`.
std::string frames_table(const CameraMap& map);

/// Of the main piece, as a binary PLY file.
std::string coloured_cloud(const CameraMap& map);

}  // namespace onplan::visual
