// What a capture says, in its own frame, as short rigid pieces that can be bent against each other.
// Every kind of capture becomes this, and nothing after it knows the kind.
#pragma once

#include "capture/cloud_scan.h"
#include "capture/range_scan.h"
#include "core/grid.h"
#include "match/pose_graph.h"
#include "match/surface.h"

namespace onplan {

/// In the piece's own frame. Each thing seen belongs to one piece only, so nothing counts twice.
struct Piece {
  Surface surface;
  std::vector<Vec2> open;     ///< Points amid space that was seen free.
  std::vector<Sweep> sweeps;  ///< The beams behind it, where the capture has them.
  /// Of a 3D capture: points between the floor and the ceiling, with z above the floor.
  std::vector<Point3> upright;

  // Of a bare path, whose pieces are points on it.
  Vec2 stride{0,
              0};  ///< From the point before. Zero if the way was not on this floor, or is unknown.
  std::vector<Vec2> sparse;  ///< Points of its map that may lie on walls.
};

struct PathPose {
  Nanoseconds time = 0;
  int piece = 0;
  Rigid2 piece_from_base;
};

/// What is known of a bare path's size and side.
struct Walk {
  /// Metres from the floor to the camera. Nothing measures it.
  static constexpr double kEyeHeight = 1.6;

  double metric_scale = 1;  ///< The scale at which the file's unit is the metre.
  bool has_pace = false;    ///< At a scale of 1, it is walked at a usual pace.
  double up_log_odds = 0;   ///< That it is not upside down.
  int floors = 1;
};

struct Evidence {
  static constexpr double kSurfaceSpacing = 0.1;  ///< Metres of surface that a point stands for.
  static constexpr double kOpenSpacing = 0.25;

  std::vector<Piece> pieces;
  std::vector<Rigid2> poses;  ///< `capture_from_piece`.
  std::vector<Tie> ties;
  std::vector<PathPose> path;  ///< Empty for a map.
  OccupancyMap map;
  double grain = 0;  ///< Metres a cell of the map that the surfaces were read from, if any.
  bool is_mirrored = false;

  // Of a 3D capture, whose pieces lie in a level frame with the floor at z = 0.
  double floor = 0;  ///< Its height, to be compared with that of the capture's other floors.
  Eigen::Affine3d level_from_capture = Eigen::Affine3d::Identity();
  std::vector<Rigid3>
      attitudes;  ///< The height and the tilt that each pose of the path leaves out.

  std::optional<Walk> walk;  ///< If it is a bare path. Its level frame has the camera at z = 0.

  /// Where that pose of the path lies in the capture's frame.
  Vec2 position_of(const PathPose& pose) const {
    return poses[pose.piece] * pose.piece_from_base.translation();
  }
  /// Where the path was at that time, in the capture's frame, and in which piece.
  std::pair<Vec2, size_t> position_at(Nanoseconds time) const;

  /// Of all pieces, in the capture's frame.
  Surface surface() const;
  std::vector<Vec2> open_points() const;

  /// Gives each piece the free space of `map` that is nearest to it.
  void share_out_open_space();
};

/// Cuts a finished map into tiles, each tied to its neighbours.
Evidence evidence_of(OccupancyMap map);

/// What placing reads of a capture. The beams and upright points are most of a long one's memory.
Evidence outline_of(const Evidence& evidence);

/// Reflected in the x axis.
Evidence mirrored(Evidence evidence);

}  // namespace onplan
