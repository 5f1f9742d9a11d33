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

  /// One spot, in the capture's frame and on the plan.
  struct Anchor {
    std::array<double, 2> in_capture{};
    std::array<double, 2> on_plan{};
  };

  /// At that time of the capture's clock, in seconds, it was at that point of the plan.
  struct Tie {
    double time = 0;
    double x = 0;
    double y = 0;
  };

  // NOLINTBEGIN(readability-redundant-member-init): -Wextra warns of a field left out without `{}`.
  std::filesystem::path output{};  ///< The result folder. If empty, nothing is written.
  int threads = 0;                 ///< 0 stands for all cores. The result does not depend on it.
  /// Told the current stage and the share of it that is done, on the calling thread.
  std::function<void(std::string_view stage, double done)> progress{};

  std::optional<double> plan_resolution{};  ///< Metres a pixel; solved from the capture if unset.
  std::optional<double> map_resolution{};   ///< The same for a capture that is a bare picture.
  std::string
      plan_units{};  ///< Of a DXF or IFC file: "mm", "cm", "m", "in" or "ft". Found if empty.
  std::optional<double> plan_scale{};     ///< Of a PDF or SVG sheet: 100 stands for 1:100.
  std::vector<std::string> layers{};      ///< Those that hold the walls. Found if empty.
  std::optional<int> page{};              ///< Of a PDF file, from 1.
  std::optional<double> sensor_height{};  ///< Above the floor, at which a model is cut.
  bool mirror = false;                    ///< Take the capture as mirrored.
  /// Whether the capture is metric. By default, a bare path is tried both ways, and one plain
  /// camera is not.
  enum class Scale { kDefault, kFixed, kFree } scale = Scale::kDefault;

  std::string storey{};          ///< The capture is on this storey. Checked, not trusted.
  std::optional<Circle> near{};  ///< The capture passes through here. Checked, not trusted.

  std::string scan_topic{};      ///< Found unasked if empty.
  std::string odometry_topic{};  ///< Found unasked if empty; "none" uses the scans alone.
  bool flip_laser = false;       ///< The laser hangs upside down and the recording does not say so.

  std::vector<Tie> ties{};
  std::filesystem::path points{};  ///< A table of `x,y` to carry onto the plan, into `points.csv`.
  std::filesystem::path frames{};  ///< A folder of pictures taken on the path, for the studio.

  double tolerance = 0.03;  ///< The offset beyond which an element is moved.
  /// None, or two or more: they fix the rigid fit under which the mean and largest errors are
  /// taken.
  std::vector<Anchor> anchors{};
  std::string date{};  ///< Of the visit, such as "2026-03-14". A recording's own if empty.

  std::optional<int> level{};  ///< Take only this floor of a 3D capture, from 1 at the lowest.
  std::string cloud_units{};   ///< As `plan_units`. The file's, or metres, if empty.
  std::string up{};            ///< The axis that points up, such as "-y". Found if empty.

  std::filesystem::path camera{};  ///< A calibration file. Found or estimated if empty.
  std::filesystem::path mask{};    ///< A picture that is black where frames should not be used.
  std::string image_topic{};       ///< The camera of a bag. Found if the bag has no laser.
  std::optional<double> depth_units{};  ///< For each metre, in depth pictures.
  bool colour_only = false;             ///< Leave aside depths, and the second camera of a pair.
  /// How features are described: "histograms", which is the default, or by a network that is
  /// "offline", or learns in a "continuous" or "discrete" way.
  std::string descriptor{};
  std::filesystem::path descriptor_weights{};  ///< In place of the shipped ones.
  bool no_ground = false;                      ///< Take no walls from where the floor ends.
  std::filesystem::path ground_weights{};      ///< In place of the shipped ones.

  bool no_barcodes = false;              ///< Do not look for barcodes in a camera's recording.
  std::filesystem::path expect{};        ///< A list of the codes that should be found.
  std::vector<std::string> locations{};  ///< Patterns for the labels of locations, such as "RM*".
  // NOLINTEND(readability-redundant-member-init)
};

struct SurveyPlacement {
  std::string storey;
  double probability = 0;
  /// The single similarity closest to the placement: `plan = M * (x, y, z, 1)`.
  std::array<std::array<double, 4>, 3> plan_from_capture{};
};

/// A row of `deviations.csv`.
struct SurveyDeviation {
  std::string element;
  std::string kind;  ///< Such as "wall" or "column"; later releases may add kinds.
  std::string storey;
  std::string status;  ///< "ok", "moved", "missing", "extra" or "unseen".
  double x = 0;
  double y = 0;
  std::optional<double> offset;
  std::optional<double> sigma;  ///< The standard deviation of `offset`.
  std::optional<double> rotation_degrees;
  double seen = 0;  ///< From 0 to 1.
};

struct SurveyResult {
  Status status = Status::kNotFound;
  std::string reason;
  std::vector<std::string> warnings;
  std::vector<SurveyPlacement> placements;  ///< Best first. An answer only if `kLocated`.
  std::optional<double> plan_resolution;    ///< As given or solved, for a plan that is a picture.
  std::vector<SurveyDeviation> deviations;  ///< Only if `kLocated`.
  /// The smallest offset of a wall that this capture and plan can show, on the worst storey.
  std::optional<double> resolves;
};

/// Raises `InputError` for a file or an option that cannot be used, and `std::system_error` if
/// the result cannot be written.
__attribute__((visibility("default"))) SurveyResult survey(const std::filesystem::path& plan,
                                                           const std::filesystem::path& capture,
                                                           const SurveyOptions& options = {});

}  // namespace onplan
