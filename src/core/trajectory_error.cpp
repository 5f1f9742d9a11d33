#include "core/trajectory_error.h"

#include <algorithm>

namespace onplan {
namespace {

constexpr const char* kRelationLayout = "time1 time2 x y z roll pitch yaw";

const TimedPose* nearest(const Trajectory& trajectory, Nanoseconds time, Nanoseconds tolerance) {
  if (trajectory.empty()) return nullptr;
  auto found = std::ranges::lower_bound(trajectory, time, {}, &TimedPose::time);
  if (found == trajectory.end() ||
      (found != trajectory.begin() && time - found[-1].time <= found->time - time)) {
    --found;
  }
  return std::abs(found->time - time) <= tolerance ? &*found : nullptr;
}

}  // namespace

Statistics summarise(std::vector<double> values) {
  if (values.empty()) return {};
  std::ranges::sort(values);
  const size_t count = values.size();
  const Eigen::Map<const Eigen::ArrayXd> all(values.data(), static_cast<Eigen::Index>(count));
  return {.count = count,
          .mean = all.mean(),
          .median = (values[count / 2] + values[(count - 1) / 2]) / 2,
          .rms = std::sqrt(all.square().mean()),
          .deviation = std::sqrt((all - all.mean()).square().mean()),
          .max = values.back()};
}

std::vector<PosePair> pair_by_time(const Trajectory& estimate, const Trajectory& truth,
                                   Nanoseconds tolerance) {
  const bool by_estimate = estimate.size() <= truth.size();
  std::vector<PosePair> pairs;
  for (const auto& [time, pose] : by_estimate ? estimate : truth) {
    if (const TimedPose* other = nearest(by_estimate ? truth : estimate, time, tolerance)) {
      pairs.push_back(by_estimate ? PosePair{pose, other->pose} : PosePair{other->pose, pose});
    }
  }
  return pairs;
}

double align_estimates(std::vector<PosePair>& pairs, bool free_scale) {
  Eigen::Matrix3Xd from(3, pairs.size());
  Eigen::Matrix3Xd to(3, pairs.size());
  for (Eigen::Index i = 0; i < from.cols(); ++i) {
    from.col(i) = pairs[i].estimate.translation();
    to.col(i) = pairs[i].truth.translation();
  }
  Rigid3 truth_from_estimate(Eigen::umeyama(from, to, false));
  const Eigen::Matrix3Xd turned =
      truth_from_estimate.linear() * (from.colwise() - from.rowwise().mean());
  const double spread = turned.squaredNorm();
  const double scale = free_scale && spread > 0 ? turned.cwiseProduct(to).sum() / spread : 1;
  truth_from_estimate.translation() =
      to.rowwise().mean() - scale * truth_from_estimate.linear() * from.rowwise().mean();
  for (PosePair& pair : pairs) {
    pair.estimate.translation() *= scale;
    pair.estimate = truth_from_estimate * pair.estimate;
  }
  return scale;
}

PoseErrors absolute_error(const std::vector<PosePair>& pairs) {
  std::vector<double> translations;
  std::vector<double> rotations;
  for (const auto& [estimate, truth] : pairs) {
    const Rigid3 error = truth.inverse() * estimate;
    translations.push_back(error.translation().norm());
    rotations.push_back(Eigen::AngleAxisd(error.linear()).angle());
  }
  return {summarise(translations), summarise(rotations)};
}

PoseErrors relative_error(const std::vector<PosePair>& pairs, size_t step) {
  std::vector<PosePair> motions;
  for (size_t i = step; i < pairs.size(); i += step) {
    motions.push_back({pairs[i - step].estimate.inverse() * pairs[i].estimate,
                       pairs[i - step].truth.inverse() * pairs[i].truth});
  }
  return absolute_error(motions);
}

std::vector<Relation> read_relations(const std::filesystem::path& file) {
  const Table table(file);
  std::vector<Relation> relations;
  for (const Table::Row& row : eight_number_rows(table, kRelationLayout)) {
    const auto at = [&](size_t column) { return table.number(row, column); };
    relations.push_back(
        {table.time(row, 0), table.time(row, 1),
         Eigen::Translation3d(at(2), at(3), at(4)) * Eigen::AngleAxisd(at(7), Vec3::UnitZ()) *
             Eigen::AngleAxisd(at(6), Vec3::UnitY()) * Eigen::AngleAxisd(at(5), Vec3::UnitX())});
  }
  return relations;
}

bool holds_relations(const std::filesystem::path& file) {
  const Table table(file);
  const auto rows = eight_number_rows(table, "time x y z qx qy qz qw");
  const size_t quaternions = std::ranges::count_if(rows, [&](const Table::Row& row) {
    double norm = 0;
    for (size_t column = 4; column < 8; ++column) norm += square(table.number(row, column));
    return std::abs(norm - 1) < 0.04;
  });
  return 2 * quaternions < rows.size();
}

PoseErrors relation_error(const Trajectory& estimate, const std::vector<Relation>& relations,
                          Nanoseconds tolerance) {
  std::vector<PosePair> motions;
  for (const Relation& relation : relations) {
    const TimedPose* first = nearest(estimate, relation.first, tolerance);
    const TimedPose* second = nearest(estimate, relation.second, tolerance);
    if (first != nullptr && second != nullptr) {
      motions.push_back({first->pose.inverse() * second->pose, relation.first_from_second});
    }
  }
  return absolute_error(motions);
}

}  // namespace onplan
