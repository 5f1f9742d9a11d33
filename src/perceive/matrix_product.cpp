// Highway compiles this file once for each instruction set and picks one when it runs.
#include "perceive/matrix_product.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "perceive/matrix_product.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace onplan::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Eigen::Index;

// Four columns at a time, of which the last may repeat.
void multiply(const float* left, Index rows, Index depth, const float* right, Index down,
              Index across, Index columns, float* out) {
  const hn::CappedTag<float, 16> lanes;
  for (Index column = 0; column < columns; column += 4) {
    const auto at = [&](Index i) { return HWY_MIN(column + i, columns - 1); };
    const Index first = at(0) * across;
    const Index second = at(1) * across;
    const Index third = at(2) * across;
    const Index fourth = at(3) * across;
    for (Index row = 0; row < rows; row += static_cast<Index>(hn::Lanes(lanes))) {
      auto sum0 = hn::Zero(lanes);
      auto sum1 = sum0;
      auto sum2 = sum0;
      auto sum3 = sum0;
      for (Index i = 0; i < depth; ++i) {
        const auto part = hn::LoadU(lanes, left + i * rows + row);
        const float* factors = right + i * down;
        sum0 = hn::Add(sum0, hn::Mul(part, hn::Set(lanes, factors[first])));
        sum1 = hn::Add(sum1, hn::Mul(part, hn::Set(lanes, factors[second])));
        sum2 = hn::Add(sum2, hn::Mul(part, hn::Set(lanes, factors[third])));
        sum3 = hn::Add(sum3, hn::Mul(part, hn::Set(lanes, factors[fourth])));
      }
      hn::StoreU(sum0, lanes, out + at(0) * rows + row);
      hn::StoreU(sum1, lanes, out + at(1) * rows + row);
      hn::StoreU(sum2, lanes, out + at(2) * rows + row);
      hn::StoreU(sum3, lanes, out + at(3) * rows + row);
    }
  }
}

}  // namespace onplan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace onplan {

HWY_EXPORT(multiply);

Eigen::MatrixXf product_of(const Eigen::Ref<const Eigen::MatrixXf>& left,
                           const Eigen::Ref<const Eigen::MatrixXf>& right, bool transposed) {
  Eigen::MatrixXf product(left.rows(), transposed ? right.rows() : right.cols());
  HWY_DYNAMIC_DISPATCH(multiply)
  (left.data(), left.rows(), left.cols(), right.data(), transposed ? right.outerStride() : 1,
   transposed ? 1 : right.outerStride(), product.cols(), product.data());
  return product;
}

}  // namespace onplan
#endif
