// The variances of a sparse least-squares problem's unknowns, without inverting its whole Hessian.
#pragma once

#include <Eigen/SparseCholesky>

namespace onplan {

using SparseFactors = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>;

/// The entries of the inverse that lie in the pattern of the factor, by the recursion of Takahashi,
/// Fagan and Chen (1973). It costs about as much as factorizing does.
class SparseCovariance {
 public:
  explicit SparseCovariance(const SparseFactors& factors);

  /// The two unknowns must be the same, or share an entry of the Hessian.
  double operator()(int a, int b) const;

 private:
  Eigen::VectorXi order_;  // Where the factor has each unknown.
  Eigen::VectorXd diagonal_;
  Eigen::SparseMatrix<double> below_;
};

}  // namespace onplan
