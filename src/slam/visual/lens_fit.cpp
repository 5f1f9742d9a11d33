// Self-calibration: a bundle adjustment in pixels, by Ceres, in which the lens may change too.
#include <ceres/autodiff_cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/normal_prior.h>
#include <ceres/problem.h>
#include <ceres/rotation.h>
#include <ceres/solver.h>

#include "slam/visual/rig_finding.h"

namespace onplan::visual {
namespace {

struct PixelMiss {
  Vec2 from_centre;
  double sigma;

  // The pose is `camera_from_map`, and the lens is the focal length's logarithm and k1.
  template <typename T>
  bool operator()(const T* pose, const T* point, const T* lens, T* misses) const {
    std::array<T, 3> seen;
    ceres::AngleAxisRotatePoint(pose + 3, point, seen.data());
    const T x = (seen[0] + pose[0]) / (seen[2] + pose[2]);
    const T y = (seen[1] + pose[1]) / (seen[2] + pose[2]);
    const T factor = exp(lens[0]) * (1.0 + lens[1] * (x * x + y * y));
    misses[0] = (factor * x - from_centre.x()) / sigma;
    misses[1] = (factor * y - from_centre.y()) / sigma;
    return true;
  }
};

// Going straight, any focal length fits. The share of turning tells how well it is fixed.
double doubt_of(const VisualMap& map) {
  double widest = 0;
  for (const Keyframe& keyframe : map.keyframes) {
    for (const int other : map.sharing(keyframe.view, 20, 30))
      widest = std::max(widest, angle_between(keyframe.pose.linear().col(2),
                                              map.keyframes[other].pose.linear().col(2)));
  }
  return std::min(1.0, 0.02 * square(radians(15) / std::max(widest, 1e-3)));
}

}  // namespace

LensFit fit_lens(const VisualMap& map, const Camera& camera) {
  constexpr size_t kMostPoints = 3000;
  constexpr size_t kFewestSightings = 3;
  LensFit fit{camera, doubt_of(map)};
  std::vector<Vec6> poses;
  for (const Keyframe& keyframe : map.keyframes) {
    const Rigid3 inverse = keyframe.pose.inverse();
    poses.emplace_back() << inverse.translation(), turn_of(inverse.linear());
  }
  std::vector<MapPoint> points;
  std::ranges::copy_if(map.points, std::back_inserter(points), [](const MapPoint& point) {
    return point.sightings.size() >= kFewestSightings;
  });
  if (points.size() < 100 || fit.doubt > 0.2) return {camera};

  Vec2 lens(std::log(camera.focal.x()), camera.distortion[0]);
  ceres::Problem problem;
  for (size_t i = 0; i < points.size(); i += 1 + points.size() / kMostPoints) {
    const std::vector<Sighting>& sightings = points[i].sightings;
    for (size_t k = 0; k < sightings.size(); k += 1 + sightings.size() / 10) {
      const Feature& feature = map.feature_of(sightings[k]);
      problem.AddResidualBlock(
          new ceres::AutoDiffCostFunction<PixelMiss, 2, 6, 3, 2>(new PixelMiss{
              feature.pixel.cast<double>() - camera.centre, feature.sigma * camera.focal.x()}),
          new ceres::CauchyLoss(2), poses[sightings[k].keyframe].data(), points[i].position.data(),
          lens.data());
    }
  }
  problem.AddResidualBlock(new ceres::NormalPrior(Vec2(10, 10).asDiagonal(), Vec2(lens.x(), 0)),
                           nullptr, lens.data());
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_SCHUR;
  options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
  options.max_num_iterations = 25;
  options.function_tolerance = 1e-4;
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  const double focal = std::exp(lens.x());
  if (!(focal > 0.2 * camera.width && focal < 4 * camera.width && std::abs(lens.y()) < 0.5))
    return {camera};
  fit.camera.focal.setConstant(focal);
  fit.camera.distortion[0] = lens.y();
  return fit;
}

}  // namespace onplan::visual
