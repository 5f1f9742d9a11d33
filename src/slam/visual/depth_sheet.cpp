#include "slam/visual/depth_sheet.h"

#include <Eigen/Eigenvalues>

#include "core/voxels.h"

namespace onplan::visual {
namespace {

constexpr float kLongestDepth = 10;  // Metres. Beyond it no depth camera is worth hearing.

void find_normals(DepthSheet& sheet) {
  constexpr int kReach = 2;
  const Grid<ColouredPoint>& points = sheet.points;
  sheet.normals = {points.width(), points.height(), Eigen::Vector3f::Zero()};
  for (int y = kReach; y + kReach < points.height(); ++y) {
    for (int x = kReach; x + kReach < points.width(); ++x) {
      const Eigen::Vector3f& middle = points(x, y).position;
      const auto chord = [&](int dx, int dy) -> Eigen::Vector3f {
        const Eigen::Vector3f ahead = points(x + dx, y + dy).position - middle;
        const Eigen::Vector3f behind = middle - points(x - dx, y - dy).position;
        const bool is_straight =
            (ahead - behind).squaredNorm() < 0.1F * (ahead + behind).squaredNorm();
        return is_straight && !middle.isZero(0) ? Eigen::Vector3f(ahead + behind)
                                                : Eigen::Vector3f::Zero();
      };
      sheet.normals(x, y) = chord(0, kReach).cross(chord(kReach, 0)).normalized();
    }
  }
}

// Noisy normals seem to hold a sheet along a bare wall. But the two sheets' noise is independent,
// so that a product of their normals shows what is really held.
Mat6 projection_onto_held(const Mat6& crossed, double range) {
  constexpr double kLeastShare = 0.004;
  const Vec6 scales = (Vec6() << 1, 1, 1, 1 / range, 1 / range, 1 / range).finished();
  const Eigen::SelfAdjointEigenSolver<Mat6> solver(
      scales.asDiagonal() * (crossed + crossed.transpose()) * scales.asDiagonal());
  const Vec6 held =
      (solver.eigenvalues().array() > kLeastShare * solver.eigenvalues().sum()).cast<double>();
  return scales.cwiseInverse().asDiagonal() * solver.eigenvectors() * held.asDiagonal() *
         solver.eigenvectors().transpose() * scales.asDiagonal();
}

}  // namespace

float depth_about(const Grid<float>& depth, const Cell& pixel) {
  constexpr float kLargestStep = 0.03F;  // As a share of the depth.
  const float middle = depth.value_or(pixel, 0);
  if (!(middle > 0.1F && middle < kLongestDepth)) return 0;
  float sum = middle;
  int count = 1;
  for (const Cell& step : {Cell(1, 0), Cell(0, 1), Cell(1, 1), Cell(1, -1)}) {
    const float ahead = depth.value_or(pixel + step, 0);
    const float behind = depth.value_or(pixel - step, 0);
    if (!(ahead > 0 && behind > 0)) continue;
    if (std::abs(ahead + behind - 2 * middle) > kLargestStep * middle) return 0;
    sum += ahead + behind;
    count += 2;
  }
  return sum / static_cast<float>(count);
}

DepthSheet make_sheet(const Grid<float>& depth, const ColourImage& colour, const Camera& camera,
                      const Mask& usable) {
  const int stride = std::max(1, camera.width / (camera.sees_all_round() ? 256 : 128));
  const int first = stride / 2;
  DepthSheet sheet{camera, {camera.width / stride, camera.height / stride}};
  std::tie(sheet.camera.width, sheet.camera.height) =
      std::pair(sheet.points.width(), sheet.points.height());
  sheet.camera.focal /= stride;
  sheet.camera.centre = (camera.centre.array() - first) / stride;
  for (int y = 0; y < sheet.points.height(); ++y) {
    for (int x = 0; x < sheet.points.width(); ++x) {
      const Cell pixel(x * stride + first, y * stride + first);
      const float here = usable.value_or(pixel, 1) != 0 ? depth_about(depth, pixel) : 0;
      if (here == 0) continue;
      const Eigen::Vector3f way = camera.bearing(pixel.cast<double>()).cast<float>();
      if (camera.sees_all_round() || way.z() > 0.2F)
        sheet.points(x, y) = {way * (camera.sees_all_round() ? here : here / way.z()),
                              colour[pixel]};
    }
  }
  find_normals(sheet);
  return sheet;
}

std::vector<ColouredPoint> cloud_of(const DepthSheet& sheet) {
  constexpr double kSpacing = 0.04;  // Metres.
  constexpr float kFarthest = 6;
  VoxelMap<int> counts;
  std::vector<ColouredPoint> cloud;
  for (const ColouredPoint& point : sheet.points.cells()) {
    if (point.position.isZero(0) || point.position.norm() > kFarthest) continue;
    if (++counts[voxel_at(point.position.cast<double>(), kSpacing)] == 1) cloud.push_back(point);
  }
  return cloud;
}

SheetFit fit_sheets(const DepthSheet& sheet, const Rigid3& pose, const DepthSheet& other,
                    const Rigid3& other_pose, double reach) {
  constexpr int kStride = 3;
  constexpr double kIndependentPoints = 150;  // Neighbouring depths share their errors.
  constexpr double kFewestPoints = 100;
  const Rigid3 other_from_own = other_pose.inverse() * pose;
  SheetFit fit;
  Mat6 crossed = Mat6::Zero();
  double shared = 0;
  double alike = 0;
  double ranges = 0;
  for (int y = 0; y < sheet.points.height(); y += kStride) {
    for (int x = 0; x < sheet.points.width(); x += kStride) {
      if (sheet.normals(x, y).isZero(0)) continue;
      const Vec3 own = sheet.points(x, y).position.cast<double>();
      const Vec3 point = other_from_own * own;
      const Cell cell =
          floor_cell(other.camera.project(point).value_or(Vec2(-9, -9)).array() + 0.5);
      if (other.normals.value_or(cell, Eigen::Vector3f::Zero()).isZero(0)) continue;
      ++shared;
      const Vec3 normal = other_pose.linear() * other.normals[cell].cast<double>();
      const Vec3 own_normal = pose.linear() * sheet.normals(x, y).cast<double>();
      const double miss =
          other.normals[cell].dot(point.cast<float>() - other.points[cell].position);
      const double sigma = 0.003 + 0.002 * own.squaredNorm();
      if (normal.dot(own_normal) < 0.8) continue;
      alike += std::abs(miss) < 0.02 + 3 * sigma;
      const Vec3 lever = pose.linear() * own;
      const Vec6 row = (Vec6() << normal, lever.cross(normal)).finished();
      const double trust = 1 / square(1 + square(miss / (reach + 2 * sigma)));
      fit.information += trust / square(sigma) * row * row.transpose();
      fit.gradient += trust / square(sigma) * miss * row;
      crossed +=
          trust * row * (Vec6() << own_normal, lever.cross(own_normal)).finished().transpose();
      ranges += own.norm();
    }
  }
  if (alike < kFewestPoints) return {};
  const Mat6 held = projection_onto_held(crossed, ranges / shared);
  const double share = kIndependentPoints / shared;
  return {{share * held * fit.information * held.transpose(), share * held * fit.gradient},
          alike / shared};
}

}  // namespace onplan::visual
