// A building's design, whatever file it came from.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "core/feedback.h"
#include "core/grid.h"
#include "match/surface.h"

namespace onplan {

enum class Ground : std::uint8_t { kOutside, kFloor, kWall };

struct Storey {
  std::string name;
  Raster<Ground> ground;
  SurfaceMap faces;  ///< The sides of walls that a sensor could see.

  bool is_outside(const Vec2& point) const {
    return ground.value_or(point, Ground::kOutside) == Ground::kOutside;
  }
};

struct Plan {
  std::vector<std::filesystem::path> files;
  std::vector<Storey> storeys;
  /// False for a picture of unknown resolution, whose unit of length is the pixel.
  bool metric = true;

  /// Multiplies every length by `factor`.
  void rescale(double factor);
};

struct PlanOptions {
  std::optional<double> resolution;  ///< Metres a pixel. Overrides that of a ROS map.
};

Plan read_plan(const std::filesystem::path& file, const PlanOptions& options, Warnings& warnings);

}  // namespace onplan
