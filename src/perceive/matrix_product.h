// Matrix products with the machine's widest vectors, which Eigen cannot choose at run time.
#pragma once

#include <Eigen/Core>

namespace onplan {

/// `left` times `right`, or times its transpose. The left's rows are a multiple of 16. Every
/// machine adds in the same order, and so gets the same bits.
Eigen::MatrixXf product_of(const Eigen::Ref<const Eigen::MatrixXf>& left,
                           const Eigen::Ref<const Eigen::MatrixXf>& right, bool transposed = false);

}  // namespace onplan
