// The numbers that shape a lidar map. One set serves every recording.
#pragma once

#include "core/geometry.h"

namespace onplan {

struct LidarOptions {
  /// Metres. Beyond it a small tilt of the robot puts the beam on the floor or the ceiling.
  double longest_range = 40;
  /// Metres between the points kept of a scan; closer ones add time and no accuracy.
  double scan_spacing = 0.04;
  /// Metres within which the points of several scans are averaged: wider than range noise and
  /// small misalignment, narrower than a door frame.
  double fusion_radius = 0.08;
  /// Metres by which a point may miss its surface: range noise and the roughness of real walls.
  double tolerance = 0.05;

  /// A scan becomes a keyframe after this much travel or turning, while most of its view is known.
  double keyframe_distance = 0.3;
  double keyframe_angle = radians(15);
  /// Keyframes that a scan is matched against: more than one full turn on the spot.
  size_t tracked_keyframes = 30;
  /// Keyframes in a submap: some three metres, over which tracking does not drift measurably.
  size_t submap_keyframes = 10;

  /// The standard deviation of odometry, as a share of the distance and of the angle travelled.
  double odometry_slip = 0.1;
  /// The most that tracking is expected to drift, in metres and in radians, for each metre.
  double drift = 0.02;
  double heading_drift = radians(0.1);
  /// Metres between two submaps beyond which they see too little of the same to be tied.
  double loop_reach = 6;
  /// Ties from a new submap to older ones.
  size_t most_loops = 4;
  /// A submap that this many older ones have already seen from the same spot gives up its scans,
  /// so that memory follows the area and not the length of the recording.
  size_t most_visits = 12;

  /// Metres a cell of the occupancy grid: what Nav2 users expect.
  double resolution = 0.05;
};

}  // namespace onplan
