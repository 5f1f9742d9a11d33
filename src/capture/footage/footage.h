// What a camera recorded: a video, a folder of pictures, or topics of a bag.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "core/camera.h"
#include "core/feedback.h"
#include "core/image.h"
#include "core/time.h"

namespace onplan {

struct FootageOptions {
  std::filesystem::path camera;  ///< A calibration file. Found or estimated if empty.
  std::filesystem::path mask;    ///< A picture that is black where nothing should be used.
  std::string image_topic;
  std::string odometry_topic;
  std::optional<double> depth_units;  ///< For each metre.
  bool colour_only = false;           ///< Leave depth, and the second camera, aside.
  bool full_size = false;             ///< Else large pictures are shrunk to what tracking needs.
};

/// The cameras, at the size at which shots are given.
struct Rig {
  Camera camera;
  bool focal_is_guessed = false;
  bool has_depth = false;
  std::optional<Camera> second;
  Rigid3 camera_from_second = Rigid3::Identity();
  std::optional<Rigid3> base_from_camera;  ///< On a robot that tells it.
  Mask usable;                             ///< As an image has its rows. Empty if all is.

  bool is_metric() const { return has_depth || second.has_value(); }
};

struct Shot {
  ColourImage colour;
  ColourImage second;
  Grid<float> depth;  ///< Metres along z, or to the point if the camera sees all round; 0 for none.
};

/// Decoding takes long, so it is left for any thread to do. It may raise an `InputError`.
struct PendingShot {
  Nanoseconds time = 0;
  std::optional<Rigid2> odometry;
  std::function<Shot()> develop;
};

struct FootageSummary {
  std::string format;
  std::vector<std::filesystem::path> files;  ///< What the user named comes first.
  size_t shots = 0;                          ///< Of a video, roughly.
  Nanoseconds start = 0;
  Nanoseconds end = 0;
  bool has_clock = true;  ///< If not, the times only count the pictures.
  Cell full_size{0, 0};
  std::string odometry;  ///< Where it comes from, if there is any.
  Rig rig;
};

class Footage {
 public:
  /// Returns whether it wants more.
  using Visitor = std::function<bool(PendingShot)>;

  virtual ~Footage() = default;

  const FootageSummary& summary() const { return summary_; }

  /// In order of time. May be called again.
  virtual void for_each_shot(const Visitor& visit, Warnings& losses) const = 0;

  /// All of the first camera's pictures, with no colour. It `may_skip` some where they are plenty.
  virtual void for_each_grey(const std::function<void(Nanoseconds, GreyImage)>& visit,
                             bool may_skip, Warnings& losses) const;

 protected:
  FootageSummary summary_;
};

std::unique_ptr<Footage> open_footage(const std::filesystem::path& path,
                                      const FootageOptions& options, Warnings& warnings);

}  // namespace onplan
