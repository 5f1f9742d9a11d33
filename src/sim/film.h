// What a camera records on a simulated site.
#pragma once

#include "core/camera.h"
#include "core/trajectory.h"
#include "sim/fittings.h"
#include "sim/options.h"
#include "sim/paint.h"
#include "sim/stickers.h"

namespace onplan {

/// Turns a camera that looks ahead into the axes of a robot.
inline const Rigid3 kBaseFromOptical(Mat3{{0, 0, 1}, {-1, 0, 0}, {0, -1, 0}});

Camera camera_for(const SimOptions& options);

/// The frames are rendered when they are asked for, since all would not fit in memory.
class Film {
 public:
  struct Frame {
    ColourImage colour;
    DeepImage depth;  ///< Millimetres along z.
  };

  static constexpr double kBaseline =
      0.12;  ///< Metres from the left camera of a pair to the right.

  /// The poses have z above the floor, and there is a list of people for each.
  Film(std::shared_ptr<const Scene> scene, Trajectory poses,
       std::vector<std::vector<Person>> people, const SimOptions& options,
       std::shared_ptr<const Fittings> fittings = nullptr);

  const Camera& camera() const { return camera_; }
  const std::vector<LaidTag>& tags() const { return tags_; }

  void show(std::shared_ptr<const Stickers> stickers) { stickers_ = std::move(stickers); }
  const std::vector<Sticker>& stickers() const { return stickers_->all(); }

  Frame frame(size_t index, bool from_right = false) const;

 private:
  struct Sample {
    Eigen::Array3f colour{0, 0, 0};
    float range = 0;  // Or 0 for what travels with the camera.
  };

  Grid<Sample> trace(size_t index, const Rigid3& pose) const;

  std::shared_ptr<const Scene> scene_;
  Trajectory poses_;
  std::vector<std::vector<Person>> people_;
  SimOptions options_;
  Camera camera_;
  Grid<Eigen::Vector3f> bearings_;
  std::vector<LaidTag> tags_;
  Paint paint_;
  std::shared_ptr<const Fittings> fittings_;
  std::shared_ptr<const Stickers> stickers_ = std::make_shared<Stickers>();
};

}  // namespace onplan
