// A building's design, whatever file it came from.
#pragma once

#include <filesystem>
#include <optional>

#include "core/feedback.h"
#include "plan/storey.h"

namespace onplan {

/// Where a model says that it lies on a map: `map = origin + scale * turned(plan)`.
struct MapConversion {
  std::string system;    ///< Such as "EPSG:32632".
  Vec3 origin{0, 0, 0};  ///< Metres east, north and up.
  double angle = 0;
  double scale = 1;
};

/// What the reader made of the file, for the user to check.
struct Reading {
  struct Layer {
    std::string name;
    double length = 0;  ///< Of its lines, in metres.
    bool used = false;
  };
  struct Skipped {
    std::string what;
    std::string why;
    bool minor = false;  ///< Most likely no part of the building's fabric.
  };

  std::string format;
  std::string scale;  ///< How lengths became metres, in a sentence.
  std::vector<Layer> layers;
  std::vector<Skipped> skipped;
};

enum class PlanForm { kPicture, kSheet, kCad, kModel };

struct Plan {
  std::vector<std::filesystem::path> files;
  PlanForm form = PlanForm::kPicture;
  std::vector<Storey> storeys;  ///< From the lowest up.
  std::vector<Element> model;   ///< Every element that has a body, uncut.
  std::optional<MapConversion> map_conversion;
  Reading reading;

  /// Metres in a unit of the file: a pixel, a metre of paper, or a drawing unit.
  double unit = 1;
  /// False while a picture's or a sheet's scale is unknown. Lengths then rest on a guess at it.
  bool metric = true;

  /// Multiplies every length by `factor`.
  void rescale(double factor);
};

struct PlanOptions {
  std::optional<double> resolution;  ///< Metres a pixel. Overrides that of a ROS map.
  std::string units;                 ///< Overrides the unit of a drawing or a model.
  std::optional<double> scale;       ///< Of a sheet: 100 stands for 1:100.
  std::vector<std::string> layers;   ///< Those that hold the walls. `*` matches anything.
  std::optional<int> page;           ///< From 1.
  /// Metres above the floor at which a model is cut. The default stays below the sills.
  double sensor_height = 0.5;
  /// Whether the floor is where a storey's doors stand, if that is well above its elevation.
  bool find_floor = true;

  bool operator==(const PlanOptions&) const = default;
};

/// `file` may be a folder of drawings.
Plan read_plan(const std::filesystem::path& file, const PlanOptions& options, Warnings& warnings);

}  // namespace onplan
