#include "inspect/warp.h"

#include <Eigen/SparseCholesky>
#include <algorithm>

namespace onplan {

Warp::Warp(const Box2& bounds) : origin_(bounds.min()) {
  constexpr double kMostNodes = 1200;
  spacing_ =
      std::max({0.4, std::sqrt(bounds.volume() / kMostNodes), bounds.sizes().maxCoeff() / 200});
  size_ = floor_cell(bounds.sizes() / spacing_).array() + 2;
  shifts_ = Eigen::VectorXd::Zero(2L * size_.prod());
  std::vector<Eigen::Triplet<double>> entries;
  int rows = 0;
  const auto add_row = [&](std::initializer_list<std::pair<Cell, double>> stencil) {
    if (std::ranges::any_of(
            stencil, [&](const auto& at) { return (at.first.array() >= size_.array()).any(); }))
      return;
    for (int axis = 0; axis < 2; ++axis, ++rows) {
      for (const auto& [node, weight] : stencil)
        entries.emplace_back(rows, column_of(node) + axis, weight / spacing_);
    }
  };
  for (int i = 0; i < size_.prod(); ++i) {
    const Cell at(i % size_.x(), i / size_.x());
    const Cell right(1, 0);
    const Cell up(0, 1);
    add_row({{at, 1}, {at + right, -2}, {at + 2 * right, 1}});
    add_row({{at, 1}, {at + up, -2}, {at + 2 * up, 1}});
    add_row({{at, 1.4}, {at + right, -1.4}, {at + up, -1.4}, {at + right + up, 1.4}});
  }
  Eigen::SparseMatrix<double> curvature(rows, shifts_.size());
  curvature.setFromTriplets(entries.begin(), entries.end());
  bending_ = curvature.transpose() * curvature;
}

void Warp::fit(std::span<const Wish> wishes, double stiffness) {
  std::vector<Eigen::Triplet<double>> entries;
  Eigen::VectorXd targets(wishes.size());
  for (int row = 0; const Wish& wish : wishes) {
    const double root = std::sqrt(wish.weight);
    for (const auto& [column, share] : nodes_round(wish.point)) {
      for (const int axis : {0, 1})
        entries.emplace_back(row, column + axis, root * share * wish.direction[axis]);
    }
    targets[row++] = root * wish.amount;
  }
  Eigen::SparseMatrix<double> rows(targets.size(), shifts_.size());
  rows.setFromTriplets(entries.begin(), entries.end());
  constexpr double kInertia = 1e-6;  // Holds what no wish and no bending does.
  const Eigen::SparseMatrix<double> hessian =
      Eigen::SparseMatrix<double>(rows.transpose() * rows) + stiffness * bending_ +
      Eigen::SparseMatrix<double>(Eigen::VectorXd::Constant(shifts_.size(), kInertia).asDiagonal());
  shifts_ = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(hessian).solve(
      Eigen::VectorXd(rows.transpose() * targets + kInertia * shifts_));
}

Vec2 Warp::operator()(const Vec2& point) const {
  Vec2 moved = point;
  for (const auto& [column, share] : nodes_round(point))
    moved += share * shifts_.segment<2>(column);
  return moved;
}

Vec2 Warp::source_of(const Vec2& target, Vec2 guess) const {
  for (int step = 0; step < 4; ++step) guess += target - (*this)(guess);
  return guess;
}

std::array<std::pair<int, double>, 4> Warp::nodes_round(const Vec2& point) const {
  const Vec2 in_nodes = (point - origin_) / spacing_;
  const Cell node = floor_cell(in_nodes).cwiseMax(0).cwiseMin(size_ - Cell(2, 2));
  const Vec2 rest = in_nodes - node.cast<double>();
  return {{{column_of(node), (1 - rest.x()) * (1 - rest.y())},
           {column_of(node + Cell(1, 0)), rest.x() * (1 - rest.y())},
           {column_of(node + Cell(0, 1)), (1 - rest.x()) * rest.y()},
           {column_of(node + Cell(1, 1)), rest.x() * rest.y()}}};
}

}  // namespace onplan
