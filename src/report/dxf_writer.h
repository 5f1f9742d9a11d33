// Writes DXF R12, which every CAD program opens, in metres.
#pragma once

#include <map>
#include <string>

#include "core/region.h"

namespace onplan {

class DxfWriter {
 public:
  explicit DxfWriter(double elevation) : elevation_(elevation) {}

  /// `colour` is AutoCAD's index.
  void add_outline(const std::string& layer, int colour, const Region& region);
  void add_note(const Vec2& point, const std::string& text);
  std::string finish() const;

 private:
  std::string position(const Vec2& point) const;
  void begin(const char* type, const std::string& layer, int colour, const Vec2& point);

  double elevation_;
  std::map<std::string, int> layers_;
  std::string entities_;
  Box2 bounds_;
};

}  // namespace onplan
