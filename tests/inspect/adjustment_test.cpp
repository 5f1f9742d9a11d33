#include <Eigen/LU>

#include "core/random.h"
#include "inspect/inspection.h"
#include "inspect/sparse_covariance.h"
#include "place/verdict.h"
#include "scenes.h"
#include "sketch.h"
#include "support.h"

namespace onplan {
namespace {

// A camera's ties are of this kind, and a long walk has hundreds of them.
TEST(Adjustment, TiesThatAreReadOffThePosesDoNotMakeACaptureSeemStiff) {
  const Plan plan = plan_of(clinic_building());
  const Simulation walk = simulate(plan, {});
  Evidence evidence = evidence_of(map_of(walk.log), {});
  const Placement placement = place(plan, evidence, {}).placements.at(0).refined.placement;
  evidence.ties.clear();
  for (int to = 1; to < std::ssize(evidence.poses); ++to) {
    for (int from = 0; from < to; ++from)
      evidence.ties.push_back(
          {from, to, evidence.poses[from].inverse() * evidence.poses[to], 1e3 * Mat3::Identity()});
  }
  Warnings warnings;
  const Inspection found = inspect(plan.storeys[0], evidence, placement, {}, warnings);
  EXPECT_LT(worst_error(placed_path(evidence, found.placement), walk.truth), 0.03);
  EXPECT_GT(std::ranges::count(found.deviations, Condition::kOk, &Deviation::condition), 5);
  for (const Deviation& each : found.deviations)
    EXPECT_TRUE(std::isfinite(each.offset.value_or(Measured()).sigma));
}

TEST(SparseCovariance, AgreesWithTheDenseInverseWhereverTheHessianHasAnEntry) {
  constexpr int kUnknowns = 60;
  Random random(5);
  Eigen::MatrixXd rows = Eigen::MatrixXd::Zero(2L * kUnknowns, kUnknowns);
  for (int row = 0; row < rows.rows(); ++row) {
    rows(row, row % kUnknowns) = random.uniform(1, 2);
    rows(row, static_cast<int>(random.index(kUnknowns))) += random.uniform(-0.9, 0.9);
  }
  const Eigen::MatrixXd hessian = rows.transpose() * rows;
  const Eigen::MatrixXd inverse = hessian.inverse();
  const SparseCovariance covariance(SparseFactors(hessian.sparseView()));
  for (int a = 0; a < kUnknowns; ++a) {
    for (int b = 0; b < kUnknowns; ++b) {
      if (hessian(a, b) == 0) continue;
      EXPECT_NEAR(covariance(a, b), inverse(a, b), 1e-10) << a << ", " << b;
    }
  }
}

}  // namespace
}  // namespace onplan
