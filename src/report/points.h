// A user's table of points, carried from one frame to another with its other columns intact.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "core/geometry.h"

namespace onplan {

class PointTable {
 public:
  /// Takes the columns headed `x` and `y`, or with no header, the first two.
  explicit PointTable(const std::filesystem::path& file);

  /// CSV with `x,y` first.
  std::string carried(const std::function<Vec2(const Vec2&)>& carry) const;

 private:
  std::vector<std::string> other_headings_;
  std::vector<Vec2> points_;
  std::vector<std::vector<std::string>> other_cells_;
};

}  // namespace onplan
