#include "sim/distortion/conversions.h"

#include <Eigen/Cholesky>

#include "sim/distortion/error_models.h"

namespace onplan {
namespace {

// The state is x, y and heading, and then each landmark.
class SlamFilter {
 public:
  SlamFilter(const Rigid2& start, Eigen::Index landmarks)
      : state_(3 + 2 * landmarks),
        covariance_(Eigen::MatrixXd::Zero(state_.size(), state_.size())) {
    state_.head<3>() << start.translation(), start.angle();
  }

  void drive(const Vec2& step) {
    constexpr double kWayNoise = 0.015;  // Metres and radians, in a metre or a radian.
    constexpr double kTurnNoise = 0.04;
    state_[2] += step[1];
    const Vec2 ahead = unit_vector(state_[2]);
    state_.head<2>() += step[0] * ahead;
    const Vec2 swing = step[0] * left_of(ahead);
    covariance_.topLeftCorner(2, size_) += swing * covariance_.row(2).head(size_);
    covariance_.topLeftCorner(size_, 2) += covariance_.col(2).head(size_) * swing.transpose();
    Eigen::Matrix<double, 3, 2> noise;
    noise << kWayNoise * ahead, kTurnNoise * swing, 0, kTurnNoise;
    covariance_.topLeftCorner<3, 3>() += step.cwiseAbs().sum() * noise * noise.transpose();
  }

  void see(std::span<const Halt::Sight> sights) {
    std::vector<Halt::Sight> known;
    std::ranges::copy_if(sights, std::back_inserter(known),
                         [&](const Halt::Sight& sight) { return row_of(sight) < size_; });
    if (!known.empty()) correct(known);
    for (const Halt::Sight& sight : sights) {
      if (row_of(sight) == size_) add(sight.point);
    }
  }

  std::vector<Vec2> landmarks() const {
    std::vector<Vec2> all;
    for (Eigen::Index row = 3; row < size_; row += 2) all.emplace_back(state_.segment<2>(row));
    return all;
  }

 private:
  static Eigen::Index row_of(const Halt::Sight& sight) {
    return 3 + 2 * Eigen::Index{sight.landmark};
  }
  Rigid2 pose() const { return {state_.head<2>(), state_[2]}; }

  // How a point at this offset from the robot moves with its pose.
  static Eigen::Matrix<double, 2, 3> carried(const Vec2& offset) {
    return Eigen::Matrix<double, 2, 3>{{1, 0, -offset.y()}, {0, 1, offset.x()}};
  }

  void add(const Vec2& point) {
    const Eigen::Matrix<double, 2, 3> slopes = carried(pose().rotate(point));
    state_.segment<2>(size_) = pose() * point;
    covariance_.block(size_, 0, 2, size_) = slopes * covariance_.topLeftCorner(3, size_);
    covariance_.block(0, size_, size_, 2) = covariance_.block(size_, 0, 2, size_).transpose();
    covariance_.block<2, 2>(size_, size_) = covariance_.block<2, 3>(size_, 0) * slopes.transpose() +
                                            square(kSightSigma) * Eigen::Matrix2d::Identity();
    size_ += 2;
  }

  // Each sight tells how far its landmark is from where the robot would put it.
  void correct(std::span<const Halt::Sight> sights) {
    const Eigen::Index rows = 2 * std::ssize(sights);
    const auto measure = [&](const auto& matrix) {
      Eigen::MatrixXd result(matrix.rows(), rows);
      for (Eigen::Index i = 0; i < rows; i += 2) {
        const Eigen::Index row = row_of(sights[i / 2]);
        result.middleCols(i, 2) =
            matrix.middleCols(row, 2) -
            matrix.leftCols(3) * carried(state_.segment<2>(row) - state_.head<2>()).transpose();
      }
      return result;
    };
    auto covariance = covariance_.topLeftCorner(size_, size_);
    Eigen::MatrixXd gain = measure(covariance).transpose();
    const Eigen::LLT<Eigen::MatrixXd> doubt(
        measure(gain) + square(kSightSigma) * Eigen::MatrixXd::Identity(rows, rows));
    Eigen::VectorXd surprise(rows);
    for (Eigen::Index i = 0; i < rows; i += 2)
      surprise.segment<2>(i) =
          pose() * sights[i / 2].point - state_.segment<2>(row_of(sights[i / 2]));
    state_.head(size_) += gain.transpose() * doubt.solve(surprise);
    doubt.matrixL().solveInPlace(gain);
    covariance.noalias() -= gain.transpose() * gain;
  }

  Eigen::VectorXd state_;
  Eigen::MatrixXd covariance_;
  Eigen::Index size_ = 3;
};

}  // namespace

std::vector<Vec2> landmarks_by_ekf(const Rigid2& start, std::span<const Halt> halts) {
  int count = 0;
  for (const Halt& halt : halts) {
    for (const Halt::Sight& sight : halt.sights) count = std::max(count, sight.landmark + 1);
  }
  SlamFilter filter(start, count);
  for (const Halt& halt : halts) {
    filter.drive(halt.counted);
    filter.see(halt.sights);
  }
  return filter.landmarks();
}

std::vector<Vec2> landmarks_by_shares(const Rigid2& start, std::span<const Halt> halts) {
  constexpr double kLongAgo = 8;  // Metres driven.
  constexpr double kPull = 0.3;  // Towards such landmarks, or a long drive would err without bound.
  const Vec2 shares(0.09, 0.095);
  std::vector<Vec3> sums;  // Of positions, and their number.
  std::vector<double> first_seen;
  Rigid2 pose = start;
  double driven = 0;
  for (const Halt& halt : halts) {
    pose = pose * motion_of(halt.step + shares.cwiseProduct(halt.counted - halt.step));
    driven += halt.step[0];
    std::vector<Vec2> seen;
    std::vector<Vec2> mapped;
    for (const auto& [landmark, point] : halt.sights) {
      if (landmark >= std::ssize(sums) || first_seen[landmark] > driven - kLongAgo) continue;
      seen.push_back(point);
      mapped.emplace_back(sums[landmark].hnormalized());
    }
    if (seen.size() >= 3)
      pose = interpolate(pose, fit_similarity(seen, mapped, false).rigid, kPull);
    for (const auto& [landmark, point] : halt.sights) {
      sums.resize(std::max<size_t>(sums.size(), landmark + 1), Vec3(0, 0, 0));
      first_seen.resize(sums.size(), driven);
      sums[landmark] += (pose * point).homogeneous();
    }
  }
  std::vector<Vec2> landmarks(sums.size());
  std::ranges::transform(sums, landmarks.begin(),
                         [](const Vec3& sum) -> Vec2 { return sum.hnormalized(); });
  return landmarks;
}

}  // namespace onplan
