// The main job: find where on a plan a capture was made. Lengths are in metres.
#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "onplan/error.h"
#include "onplan/status.h"

namespace onplan {

/// The flags of `onplan survey`. None is needed where the files say enough.
/// Later releases add fields at the end.
struct SurveyOptions {
  struct Circle {
    double x = 0;
    double y = 0;
    double radius = 5;
  };

  std::filesystem::path output;  ///< The result folder. If empty, nothing is written.

  std::optional<double> plan_resolution;  ///< Metres a pixel; solved from the capture if unset.
  std::optional<double> map_resolution;   ///< The same for a capture that is a bare picture.
  std::string plan_units;  ///< Of a DXF or IFC file: "mm", "cm", "m", "in" or "ft". Found if empty.
  std::optional<double> plan_scale;     ///< Of a PDF or SVG sheet: 100 stands for 1:100.
  std::vector<std::string> layers;      ///< Those that hold the walls. Found if empty.
  std::optional<int> page;              ///< Of a PDF file, from 1.
  std::optional<double> sensor_height;  ///< Above the floor, at which a model is cut.
  bool mirror = false;                  ///< Take the capture as mirrored.
  bool free_scale = false;              ///< Do not trust the capture's scale.

  std::string storey;          ///< Search this storey only.
  std::optional<Circle> near;  ///< The capture passes through here. Checked, not trusted.

  std::string scan_topic;      ///< Found unasked if empty.
  std::string odometry_topic;  ///< Found unasked if empty; "none" uses the scans alone.
  bool flip_laser = false;     ///< The laser hangs upside down and the recording does not say so.

  std::filesystem::path points;  ///< A table of `x,y` to carry onto the plan, into `points.csv`.

  int threads = 0;  ///< 0 stands for all cores. The result does not depend on it.
  /// Told the current stage and the share of it that is done, on the calling thread.
  std::function<void(std::string_view stage, double done)> progress;
};

struct SurveyPlacement {
  std::string storey;
  double probability = 0;
  /// The single similarity closest to the placement: `plan = M * (x, y, z, 1)`.
  std::array<std::array<double, 4>, 3> plan_from_capture{};
};

struct SurveyResult {
  Status status = Status::kNotFound;
  std::string reason;
  std::vector<std::string> warnings;
  std::vector<SurveyPlacement> placements;  ///< Best first. An answer only if `kLocated`.
  std::optional<double> plan_resolution;    ///< As given or solved, for a plan that is a picture.
};

/// Raises `InputError` for a file or an option that cannot be used.
__attribute__((visibility("default"))) SurveyResult survey(const std::filesystem::path& plan,
                                                           const std::filesystem::path& capture,
                                                           const SurveyOptions& options = {});

}  // namespace onplan
