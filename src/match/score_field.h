// What a point earns in each cell of a plan or map: the table that the search sums over.
#pragma once

#include <functional>

#include "core/grid.h"
#include "match/surface.h"

namespace onplan {

/// One channel for each way that a surface can face, and one for space seen free.
struct ScoreField {
  static constexpr int kFacings = 16;
  static constexpr int kFreeChannel = kFacings;
  /// Further ones may follow, each for a kind of landmark.
  static constexpr int kChannels = kFacings + 1;
  /// Sixteen scores add up within a byte, so one vector instruction serves many positions.
  static constexpr int kTopScore = 15;
  static constexpr int kClutterScore = 2;

  static int channel_of(double normal_angle);

  double cell = 1;
  Vec2 corner{0, 0};
  std::vector<Grid<std::uint8_t>> channels;
  std::vector<std::uint8_t> beyond;  ///< What each channel scores past its edges; 0 if left out.
};

/// What counts away from the floor. By default, nothing does.
struct OffFloor {
  int surface_score = 0;
  int free_score = 0;
  double margin = 0;  ///< Metres beyond the faces at which the probes' centre may still lie.
};

/// A surface point scores most on a face that looks its way, a little anywhere on the floor, where
/// it may be clutter. Free space scores on the floor away from faces.
/// `faces` should be no farther apart than `cell`.
ScoreField score_field(std::span<const SurfacePoint> faces, double cell,
                       const std::function<bool(const Vec2&)>& is_floor,
                       const OffFloor& off_floor = {});

/// Adds a channel that scores within about `blur` metres of the points.
void add_channel(std::span<const Vec2> points, double blur, ScoreField& field);

}  // namespace onplan
