#include "inspect/sparse_covariance.h"

#include <algorithm>

namespace onplan {

SparseCovariance::SparseCovariance(const SparseFactors& factors)
    : order_(factors.permutationP().indices()),
      diagonal_(factors.vectorD().cwiseInverse()),
      below_(factors.matrixL().nestedExpression()) {
  const int* const starts = below_.outerIndexPtr();
  const int* const rows = below_.innerIndexPtr();
  double* const values = below_.valuePtr();
  // Each column of the factor is replaced by that of the inverse, from the last to the first.
  Eigen::VectorXd factor = Eigen::VectorXd::Zero(below_.rows());
  Eigen::VectorXd product = factor;
  for (auto column = below_.cols(); column-- > 0;) {
    const int first = starts[column];
    const int end = starts[column + 1];
    for (int k = first; k < end; ++k) {
      factor[rows[k]] = values[k];
      product[rows[k]] = diagonal_[rows[k]] * values[k];
    }
    for (int k = first; k < end; ++k) {
      double sum = 0;
      for (int m = starts[rows[k]]; m < starts[rows[k] + 1]; ++m) {
        sum += values[m] * factor[rows[m]];
        product[rows[m]] += values[m] * values[k];
      }
      product[rows[k]] += sum;
    }
    for (int k = first; k < end; ++k) {
      diagonal_[column] += values[k] * product[rows[k]];
      values[k] = -product[rows[k]];
      factor[rows[k]] = 0;
    }
  }
}

double SparseCovariance::operator()(int a, int b) const {
  if (a == b) return diagonal_[order_[a]];
  return below_.coeff(std::max(order_[a], order_[b]), std::min(order_[a], order_[b]));
}

}  // namespace onplan
