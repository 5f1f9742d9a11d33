#include "match/pose_graph.h"

#include <ceres/loss_function.h>
#include <ceres/problem.h>
#include <ceres/sized_cost_function.h>
#include <ceres/solver.h>

#include <Eigen/Eigenvalues>
#include <Eigen/SparseCholesky>
#include <utility>

namespace onplan {
namespace {

constexpr double kSigmasBeforeGivingWay = 3;  // Of a doubtful tie.

Vec3 as_vector(const Rigid2& pose) {
  return {pose.translation().x(), pose.translation().y(), pose.angle()};
}

Rigid2 as_pose(const double* values) { return {values[0], values[1], values[2]}; }

Mat3 root_of(const Mat3& information) {
  Eigen::SelfAdjointEigenSolver<Mat3> solver;
  solver.computeDirect(information);
  return solver.eigenvalues().cwiseMax(0).cwiseSqrt().asDiagonal() *
         solver.eigenvectors().transpose();
}

TieError whitened_error(const Rigid2& measured, const Mat3& root, const Rigid2& from,
                        const Rigid2& to) {
  const Rigid2 expected_from_world = (from * measured).inverse();
  Mat3 by_to = Mat3::Identity();
  by_to.block<2, 1>(0, 0) = expected_from_world.rotate({1, 0});
  by_to.block<2, 1>(0, 1) = expected_from_world.rotate({0, 1});
  Mat3 by_from = -by_to;
  by_from.block<2, 1>(0, 2) =
      -left_of(expected_from_world.rotate(to.translation() - from.translation()));
  return {root * as_vector(expected_from_world * to), root * by_from, root * by_to};
}

class TieCost : public ceres::SizedCostFunction<3, 3, 3> {
 public:
  explicit TieCost(const Tie& tie) : measured_(tie.pose), root_(root_of(tie.information)) {}

  bool Evaluate(const double* const* poses, double* residuals, double** jacobians) const override {
    const TieError tie = whitened_error(measured_, root_, as_pose(poses[0]), as_pose(poses[1]));
    Eigen::Map<Vec3>{residuals} = tie.error;
    if (jacobians == nullptr) return true;
    using Jacobian = Eigen::Map<Eigen::Matrix<double, 3, 3, Eigen::RowMajor>>;
    if (jacobians[0] != nullptr) Jacobian{jacobians[0]} = tie.by_from;
    if (jacobians[1] != nullptr) Jacobian{jacobians[1]} = tie.by_to;
    return true;
  }

 private:
  Rigid2 measured_;
  Mat3 root_;
};

}  // namespace

TieError error_of(const Tie& tie, const Rigid2& from, const Rigid2& to) {
  return whitened_error(tie.pose, root_of(tie.information), from, to);
}

double strain_of(const Tie& tie, std::span<const Rigid2> poses) {
  const Rigid2 from = tie.from == Tie::kWorld ? Rigid2() : poses[tie.from];
  const Vec3 error = as_vector((from * tie.pose).inverse() * poses[tie.to]);
  return error.dot(tie.information * error);
}

void relax(std::vector<Rigid2>& poses, std::span<const Tie> ties) {
  if (ties.empty()) return;
  Vec3 world = Vec3::Zero();
  std::vector<Vec3> values;
  values.reserve(poses.size());
  for (const Rigid2& pose : poses) values.push_back(as_vector(pose));

  ceres::Problem problem;
  problem.AddParameterBlock(values.front().data(), 3);
  for (const Tie& tie : ties) {
    problem.AddResidualBlock(
        new TieCost(tie), tie.doubtful ? new ceres::CauchyLoss(kSigmasBeforeGivingWay) : nullptr,
        tie.from == Tie::kWorld ? world.data() : values[tie.from].data(), values[tie.to].data());
  }
  problem.SetParameterBlockConstant(
      problem.HasParameterBlock(world.data()) ? world.data() : values.front().data());
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;  // Uses no threads of its own.
  options.initial_trust_region_radius = 1e10;  // A long chain bends along very weak directions.
  options.function_tolerance = 1e-4;
  options.max_num_iterations = 30;
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  for (size_t i = 0; i < poses.size(); ++i) poses[i] = as_pose(values[i].data());
}

struct GraphStepper::Solver {
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors;
  bool knows_pattern = false;
};

GraphStepper::GraphStepper() : solver_(std::make_unique<Solver>()) {}
GraphStepper::~GraphStepper() = default;

void GraphStepper::step(std::vector<Rigid2>& poses, std::span<const Tie> ties) {
  const auto size = static_cast<Eigen::Index>(3 * poses.size());
  std::vector<Mat3> diagonal(poses.size(), 1e-9 * Mat3::Identity());
  std::vector<Eigen::Triplet<double>> lower;
  const auto add_block = [&](int row, int column, const Mat3& block) {
    for (int i = 0; i < 9; ++i) lower.emplace_back(3 * row + i % 3, 3 * column + i / 3, block(i));
  };
  Eigen::VectorXd gradient = Eigen::VectorXd::Zero(size);
  for (const Tie& tie : ties) {
    const bool to_world = tie.from == Tie::kWorld;
    const auto [error, by_from, by_to] = whitened_error(
        tie.pose, Mat3::Identity(), to_world ? Rigid2() : poses[tie.from], poses[tie.to]);
    const double strain = tie.doubtful ? error.dot(tie.information * error) : 0;
    const Mat3 weight = tie.information / (1 + strain / square(kSigmasBeforeGivingWay));
    diagonal[tie.to] += by_to.transpose() * weight * by_to;
    gradient.segment<3>(Eigen::Index{3} * tie.to) += by_to.transpose() * weight * error;
    if (to_world) continue;
    diagonal[tie.from] += by_from.transpose() * weight * by_from;
    gradient.segment<3>(Eigen::Index{3} * tie.from) += by_from.transpose() * weight * error;
    const Mat3 coupling = by_to.transpose() * weight * by_from;
    tie.to > tie.from ? add_block(tie.to, tie.from, coupling)
                      : add_block(tie.from, tie.to, coupling.transpose());
  }
  for (int i = 0; i < std::ssize(poses); ++i) add_block(i, i, diagonal[i]);
  Eigen::SparseMatrix<double> hessian(size, size);
  hessian.setFromTriplets(lower.begin(), lower.end());
  if (!std::exchange(solver_->knows_pattern, true)) solver_->factors.analyzePattern(hessian);
  solver_->factors.factorize(hessian);
  const Eigen::VectorXd change = -solver_->factors.solve(gradient);
  if (!change.allFinite()) return;
  for (Eigen::Index i = 0; Rigid2 & pose : poses) {
    pose = {pose.translation() + change.segment<2>(i), pose.angle() + change[i + 2]};
    i += 3;
  }
}

}  // namespace onplan
