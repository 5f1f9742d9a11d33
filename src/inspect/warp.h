// A displacement for each node of a lattice, blended between them. Bending it costs, while
// stretching or shearing it as a whole is free.
#pragma once

#include <Eigen/SparseCore>

#include "core/grid.h"

namespace onplan {

class Warp {
 public:
  /// The displacement at `point` should have the part `amount` along `direction`.
  struct Wish {
    Vec2 point;
    Vec2 direction;
    double amount;
    double weight;
  };

  explicit Warp(const Box2& bounds);

  void fit(std::span<const Wish> wishes, double stiffness);

  Vec2 operator()(const Vec2& point) const;
  /// The point that goes to `target`, from a guess near it.
  Vec2 source_of(const Vec2& target, Vec2 guess) const;

 private:
  int column_of(const Cell& node) const { return 2 * (node.y() * size_.x() + node.x()); }
  std::array<std::pair<int, double>, 4> nodes_round(const Vec2& point) const;

  Vec2 origin_;
  double spacing_ = 0;
  Cell size_;
  Eigen::VectorXd shifts_;
  Eigen::SparseMatrix<double> bending_;
};

}  // namespace onplan
