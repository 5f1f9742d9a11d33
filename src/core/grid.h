// A rectangle of cells, and where it lies in the plane. Row 0 is the bottom row.
#pragma once

#include <cassert>
#include <cstdint>
#include <vector>

#include "core/geometry.h"

namespace onplan {

using Cell = Eigen::Vector2i;

template <typename T>
class Grid {
 public:
  Grid() = default;
  Grid(int width, int height, T fill = T{})
      : width_(width), height_(height), cells_(static_cast<size_t>(width) * height, fill) {}

  int width() const { return width_; }
  int height() const { return height_; }
  bool contains(const Cell& cell) const {
    return cell.x() >= 0 && cell.y() >= 0 && cell.x() < width_ && cell.y() < height_;
  }

  T& operator()(int x, int y) { return cells_[index(x, y)]; }
  const T& operator()(int x, int y) const { return cells_[index(x, y)]; }
  T& operator[](const Cell& cell) { return (*this)(cell.x(), cell.y()); }
  const T& operator[](const Cell& cell) const { return (*this)(cell.x(), cell.y()); }
  T value_or(const Cell& cell, T beyond) const { return contains(cell) ? (*this)[cell] : beyond; }

  /// Row after row.
  std::vector<T>& cells() { return cells_; }
  const std::vector<T>& cells() const { return cells_; }

  /// The grid of `function(value)`.
  template <typename Function>
  auto map(Function function) const {
    Grid<decltype(function(T{}))> mapped(width_, height_);
    auto* out = mapped.cells().data();
    for (const T& value : cells_) *out++ = function(value);
    return mapped;
  }

  bool operator==(const Grid&) const = default;

 private:
  size_t index(int x, int y) const {
    assert(contains({x, y}));
    return static_cast<size_t>(y) * width_ + x;
  }

  int width_ = 0;
  int height_ = 0;
  std::vector<T> cells_;
};

/// 1 where something is, 0 elsewhere.
using Mask = Grid<std::uint8_t>;

template <typename T>
Mask mask_of(const Grid<T>& grid, T wanted) {
  return grid.map([wanted](T value) -> std::uint8_t { return value == wanted; });
}

inline Cell floor_cell(const Vec2& point) {
  return {whole_below(point.x()), whole_below(point.y())};
}

/// Ties a grid to a frame. The grid's own origin is the bottom-left corner of cell (0, 0).
struct GridFrame {
  double resolution = 1;
  Rigid2 world_from_grid;

  /// A position in cells (cell (0, 0) spans 0 to 1) as a point of the world, and back.
  Vec2 to_world(const Vec2& in_cells) const {
    return world_from_grid * Vec2(resolution * in_cells);
  }
  Vec2 to_cells(const Vec2& point) const { return world_from_grid.inverse() * point / resolution; }

  Vec2 centre(const Cell& cell) const { return to_world(cell.cast<double>() + Vec2(0.5, 0.5)); }
  Cell cell_at(const Vec2& point) const { return floor_cell(to_cells(point)); }
};

template <typename T>
struct Raster {
  Grid<T> grid;
  GridFrame frame;

  /// An upright raster of `fill` that covers `box`.
  static Raster covering(const Box2& box, double resolution, T fill) {
    const Vec2 corner = (box.min() / resolution).array().floor() * resolution;
    const Cell last = floor_cell((box.max() - corner) / resolution);
    return {Grid<T>(last.x() + 1, last.y() + 1, fill), {resolution, Rigid2(corner, 0)}};
  }

  T value_or(const Vec2& point, T beyond) const {
    return grid.value_or(frame.cell_at(point), beyond);
  }
};

enum class Occupancy : std::uint8_t { kUnknown, kFree, kOccupied };
using OccupancyMap = Raster<Occupancy>;

/// Calls `visit(cell, distance)` for each cell that a ray enters, in order, until it returns false
/// or `length` is passed (Amanatides and Woo, 1987). All lengths are in cells.
template <typename Visit>
void walk_ray(const Vec2& start, const Vec2& direction, double length, Visit visit) {
  Cell cell = floor_cell(start);
  const Cell step(direction.x() < 0 ? -1 : 1, direction.y() < 0 ? -1 : 1);
  const Vec2 per_cell = direction.cwiseAbs().cwiseMax(1e-12).cwiseInverse();
  double next_x = per_cell.x() * (step.x() > 0 ? cell.x() + 1 - start.x() : start.x() - cell.x());
  double next_y = per_cell.y() * (step.y() > 0 ? cell.y() + 1 - start.y() : start.y() - cell.y());
  for (double distance = 0; distance <= length && visit(cell, distance);) {
    if (next_x < next_y) {
      distance = next_x;
      next_x += per_cell.x();
      cell.x() += step.x();
    } else {
      distance = next_y;
      next_y += per_cell.y();
      cell.y() += step.y();
    }
  }
}

}  // namespace onplan
