// Where rays meet flat quadrilaterals, by Embree.
#pragma once

#include <array>
#include <limits>
#include <memory>
#include <vector>

#include "core/geometry.h"

namespace onplan {

struct Quad {
  std::array<Vec3, 4> corners;
  int label = -1;

  Vec3 normal() const {
    return (corners[2] - corners[0]).cross(corners[3] - corners[1]).normalized();
  }
};

struct Hit {
  double range = std::numeric_limits<double>::infinity();
  const Quad* quad = nullptr;
};

class RayCaster {
 public:
  explicit RayCaster(std::vector<Quad> quads);
  ~RayCaster();
  RayCaster(const RayCaster&) = delete;
  RayCaster& operator=(const RayCaster&) = delete;

  const std::vector<Quad>& quads() const { return quads_; }

  /// The range is in lengths of `direction`.
  Hit cast(const Vec3& origin, const Vec3& direction) const;

 private:
  struct Tracer;

  std::vector<Quad> quads_;
  Vec3 centre_{0, 0, 0};  // Embree works in single precision, so all is taken about this.
  std::unique_ptr<Tracer> tracer_;
};

}  // namespace onplan
