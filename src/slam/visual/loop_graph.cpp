// The graph of similarities by which a loop is closed, solved by Ceres.
#include <ceres/autodiff_cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/manifold.h>
#include <ceres/problem.h>
#include <ceres/rotation.h>
#include <ceres/solver.h>

#include <algorithm>

#include "slam/visual/loops.h"

namespace onplan::visual {
namespace {

// How a keyframe's surroundings change: a shift, a turn about the keyframe, and a scale's
// logarithm.
using Change = std::array<double, 7>;

// The second keyframe's surroundings should change as the first's do, after the correction.
struct GraphEdge {
  Vec3 first_centre;
  Vec3 second_centre;
  Similarity3 correction;
  double range;
  double weight;

  template <typename T>
  bool operator()(const T* first, const T* second, T* misses) const {
    const Vec3 given = correction * second_centre - first_centre;
    const std::array<T, 3> lever{T(given.x()), T(given.y()), T(given.z())};
    std::array<T, 3> turned;
    ceres::AngleAxisRotatePoint(first + 3, lever.data(), turned.data());
    const Eigen::Quaterniond turn(correction.rigid.linear());
    const std::array<T, 4> corrected{T(turn.w()), T(turn.x()), T(turn.y()), T(turn.z())};
    std::array<std::array<T, 4>, 3> turns;
    ceres::AngleAxisToQuaternion(first + 3, turns[0].data());
    ceres::QuaternionProduct(turns[0].data(), corrected.data(), turns[1].data());
    ceres::AngleAxisToQuaternion(second + 3, turns[2].data());
    turns[2][0] = -turns[2][0];
    ceres::QuaternionProduct(turns[1].data(), turns[2].data(), turns[0].data());
    for (int i = 0; i < 3; ++i) {
      misses[i] =
          weight / range *
          (turned[i] * exp(first[6]) + first[i] - second[i] + (first_centre[i] - second_centre[i]));
      misses[3 + i] = 4 * weight * turns[0][i + 1];
    }
    // Few shared points hold the scale worse still than the pose: they may all be seen in one turn.
    misses[6] =
        weight * std::min(weight, 1.0) / 2 * (first[6] + std::log(correction.scale) - second[6]);
    return true;
  }
};

struct Neighbour {
  int keyframe;
  double weight;  // 1 for a hundred shared points.
};

// Those that share the most with it, and the best of each other pass, so that the loops that were
// closed before stay closed.
std::vector<Neighbour> neighbours_of(const VisualMap& map, int keyframe) {
  constexpr size_t kClosest = 5;
  constexpr int kFewestShared = 5;
  constexpr int kKeyframesOfPass = 15;
  const View& view = map.keyframes[keyframe].view;
  const std::vector<int> counts = map.count_shared(view);
  std::vector<Neighbour> found;
  for (const int other : map.sharing(view, counts.size(), kFewestShared)) {
    const auto is_of_same_pass = [other](const Neighbour& each) {
      return std::abs(each.keyframe - other) < kKeyframesOfPass;
    };
    if (other != keyframe &&
        (found.size() < kClosest || std::ranges::none_of(found, is_of_same_pass)))
      found.push_back({other, std::sqrt(counts[other] / 100.0)});
  }
  return found;
}

}  // namespace

void spread_correction(VisualMap& map, const Revisit& revisit, bool is_metric) {
  constexpr size_t kMostCorrected = 10;
  constexpr double kWeightOfLoop = 30;
  // Drift is spread evenly. But one camera can lose its scale within a few steps, and an edge that
  // is strained by more than this gives way, so that it does not bend all the rest.
  constexpr double kTear = 0.05;
  const std::vector<int> members = map.keyframes_of(map.keyframes[revisit.keyframe].piece);
  std::vector<Change> changes(map.keyframes.size());
  ceres::Problem problem;
  const auto add_edge = [&](int first, int second, const Similarity3& correction, double weight,
                            ceres::LossFunction* loss = nullptr) {
    const Keyframe& keyframe = map.keyframes[second];
    problem.AddResidualBlock(
        new ceres::AutoDiffCostFunction<GraphEdge, 7, 7, 7>(
            new GraphEdge{map.keyframes[first].pose.translation(), keyframe.pose.translation(),
                          correction, map.usual_range(keyframe.view, keyframe.pose), weight}),
        loss, changes[first].data(), changes[second].data());
  };
  for (const int each : members) {
    problem.AddParameterBlock(changes[each].data(), 7,
                              is_metric ? new ceres::SubsetManifold(7, {6}) : nullptr);
    if (each == members[0] || map.keyframes[each].is_old)
      problem.SetParameterBlockConstant(changes[each].data());
  }
  for (const int each : members) {
    for (const auto& [other, weight] : neighbours_of(map, each))
      add_edge(other, each, {}, weight, new ceres::CauchyLoss(kTear));
    // One that shares nothing any more still keeps its place in the row.
    if (each > 0 && map.keyframes[each - 1].piece == map.keyframes[each].piece)
      add_edge(each - 1, each, {}, 0.05);
  }
  for (const DepthTie& tie : map.ties) {
    if (map.keyframes[tie.to].piece == map.keyframes[revisit.keyframe].piece)
      add_edge(tie.from, tie.to, {}, 1);
  }
  // The newest keyframe alone would tear off, so those that see mostly the same go with it.
  const View& view = map.keyframes[revisit.keyframe].view;
  const int half = static_cast<int>(view.count_matched() + 1) / 2;
  for (const int each : map.sharing(view, kMostCorrected, half))
    add_edge(revisit.known, each, revisit.correction, kWeightOfLoop);
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
  options.initial_trust_region_radius = 1e8;
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);

  std::vector<Similarity3> motions;
  for (const int each : members) {
    const Rigid3& pose = map.keyframes[each].pose;
    motions.push_back(Similarity3::between(pose, nudged(pose, Vec6(changes[each].data())),
                                           std::exp(changes[each][6])));
  }
  map.move(members, motions);
}

}  // namespace onplan::visual
