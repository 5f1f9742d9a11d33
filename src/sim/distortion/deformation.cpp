#include "sim/distortion/deformation.h"

namespace onplan {

Vec2 Deformation::operator()(const Vec2& on_plan) const {
  const Eigen::Array2d last(shifts.grid.width() - 1.001, shifts.grid.height() - 1.001);
  const Vec2 place = (shifts.frame.to_cells(on_plan).array() - 0.5).max(0).min(last);
  const Cell first = floor_cell(place);
  const Vec2 share = place - first.cast<double>();
  const auto row = [&](int y) -> Vec2 {
    return (1 - share.x()) * shifts.grid(first.x(), y) + share.x() * shifts.grid(first.x() + 1, y);
  };
  return on_plan + (1 - share.y()) * row(first.y()) + share.y() * row(first.y() + 1);
}

Deformation deformation_through(std::span<const Vec2> on_plan, std::span<const Vec2> on_map,
                                const Box2& box, double smoothing) {
  constexpr double kLattice = 0.5;  // Metres.
  auto shifts = Raster<Vec2>::covering({box.min().array() - kLattice, box.max().array() + kLattice},
                                       kLattice, {0, 0});
  for (int y = 0; y < shifts.grid.height(); ++y) {
    for (int x = 0; x < shifts.grid.width(); ++x) {
      const Vec2 point = shifts.frame.centre({x, y});
      Mat3 moments = Mat3::Zero();
      for (size_t i = 0; i < on_plan.size(); ++i) {
        const Vec3 from = (on_plan[i] - point).homogeneous();
        const Vec3 to = (on_map[i] - point).homogeneous();
        moments += to * from.transpose() /
                   square(square(from.head<2>().squaredNorm() + square(smoothing)));
      }
      moments /= moments(2, 2);
      const Vec2 from = moments.row(2).head<2>();
      const Vec2 to = moments.col(2).head<2>();
      const Eigen::Matrix2d spread = moments.topLeftCorner<2, 2>() - to * from.transpose();
      shifts.grid(x, y) =
          to - Rigid2(0, 0, std::atan2(spread(1, 0) - spread(0, 1), spread.trace() + 1e-9)) * from;
    }
  }
  return {std::move(shifts)};
}

}  // namespace onplan
