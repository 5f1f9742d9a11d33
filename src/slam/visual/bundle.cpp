#include "slam/visual/bundle.h"

#include <tsl/robin_map.h>

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <utility>

#include "slam/visual/pull.h"

namespace onplan::visual {
namespace {

using Coupling = Eigen::Matrix<double, 6, 3>;

// The equations of the poses alone, once the points are eliminated. Only the lower half is kept.
class PoseSystem {
 public:
  explicit PoseSystem(size_t poses)
      : rows_(poses), gradient_(Eigen::VectorXd::Zero(6 * std::ssize(rows_))) {}

  Mat6& block(int row, int column) {
    const auto entry = rows_[row].try_emplace(column, blocks_.size()).first;
    if (entry->second == blocks_.size()) blocks_.emplace_back(Mat6::Zero());
    return blocks_[entry->second];
  }

  auto gradient(Eigen::Index row) { return gradient_.segment<6>(6 * row); }

  Eigen::VectorXd solve() const {
    std::vector<Eigen::Triplet<double>> entries;
    entries.reserve(36 * blocks_.size());
    for (int row = 0; row < std::ssize(rows_); ++row) {
      for (const auto& [column, index] : rows_[row]) {
        for (int i = 0; i < 36; ++i)
          entries.emplace_back(6 * row + i % 6, 6 * column + i / 6, blocks_[index](i));
      }
    }
    Eigen::SparseMatrix<double> matrix(gradient_.size(), gradient_.size());
    matrix.setFromTriplets(entries.begin(), entries.end());
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> solver(matrix);
    if (solver.info() != Eigen::Success) return Eigen::VectorXd::Zero(gradient_.size());
    return -solver.solve(gradient_);
  }

 private:
  std::vector<tsl::robin_map<int, size_t>> rows_;
  std::vector<Mat6> blocks_;
  Eigen::VectorXd gradient_;
};

Vec6 miss_of(const DepthTie& tie, const Rigid3& from, const Rigid3& to) {
  const Rigid3 off = (from * tie.pose).inverse() * to;
  return (Vec6() << off.translation(), turn_of(off.linear())).finished();
}

class Bundle {
 public:
  Bundle(VisualMap& map, std::span<const int> keyframes, size_t most_sightings)
      : map_(map), slots_(map.keyframes.size(), kNone) {
    const int first = map.keyframes_of(map.keyframes[keyframes[0]].piece).front();
    for (const int keyframe : keyframes) {
      if (keyframe == first || map.keyframes[keyframe].is_old) continue;
      slots_[keyframe] = static_cast<int>(free_.size());
      free_.push_back(keyframe);
    }
    for (const int point : map.points_of(free_)) add_point(point, most_sightings);
    for (const DepthTie& tie : map.ties) {
      if (slots_[tie.from] != kNone || slots_[tie.to] != kNone) ties_.push_back(&tie);
    }
  }

  // Levenberg and Marquardt.
  void solve(int steps) {
    double damping = 1e-5;
    double cost = total_cost();
    for (int step = 0; step < steps && !free_.empty(); ++step) {
      std::vector<Rigid3> poses;
      for (const int keyframe : free_) poses.push_back(map_.keyframes[keyframe].pose);
      for (Unknown& unknown : points_) unknown.before = unknown.point->position;
      take_step(damping);
      if (const double after = total_cost(); after <= cost) {
        if (std::exchange(cost, after) - after < 1e-4 * after) return;
        damping /= 5;
        continue;
      }
      for (size_t i = 0; i < free_.size(); ++i) map_.keyframes[free_[i]].pose = poses[i];
      for (Unknown& unknown : points_) unknown.point->position = unknown.before;
      damping = std::max(30 * damping, 1e-3);
    }
  }

  // A point that one keyframe alone has seen goes with it.
  void carry_lone_points() {
    for (const auto& [point, in_camera] : lone_)
      point->position = map_.keyframes[point->sightings[0].keyframe].pose * in_camera;
  }

  void unlink_disagreeing() {
    for (const Unknown& unknown : points_) {
      for (const Sighting& each : std::vector(unknown.point->sightings)) {
        const Keyframe& keyframe = map_.keyframes[each.keyframe];
        if (!agrees(map_.feature_of(each), keyframe.pose, unknown.point->position))
          map_.unlink(each);
      }
      const std::vector<Sighting>& left = unknown.point->sightings;
      if (left.size() == 1 && map_.feature_of(left[0]).nearness == 0)
        map_.unlink(Sighting(left[0]));
    }
  }

 private:
  struct Term {
    const Feature* feature;
    const Rigid3* pose;
    int slot;
    Coupling coupling = Coupling::Zero();
  };

  struct Unknown {
    MapPoint* point;
    size_t first_term;
    size_t end_term;
    Vec3 before{0, 0, 0};
    Mat3 covariance = Mat3::Zero();
    Vec3 gradient{0, 0, 0};
  };

  // Of many sightings, some from first to last are taken, and from each point different ones.
  void add_point(int index, size_t most) {
    MapPoint& point = map_.points[index];
    const size_t count = point.sightings.size();
    if (count == 1) {
      const Keyframe& keyframe = map_.keyframes[point.sightings[0].keyframe];
      lone_.emplace_back(&point, keyframe.pose.inverse() * point.position);
      return;
    }
    const size_t first = terms_.size();
    for (size_t i = 0; i < std::min(count, most); ++i) {
      const size_t pick = count <= most || i == 0 ? i
                          : i + 1 == most
                              ? count - 1
                              : 1 + ((i - 1) * (count - 2) + index % (count - 2)) / (most - 2);
      const Sighting& each = point.sightings[pick];
      terms_.push_back(
          {&map_.feature_of(each), &map_.keyframes[each.keyframe].pose, slots_[each.keyframe]});
    }
    points_.push_back({&point, first, terms_.size()});
  }

  std::span<Term> terms_of(const Unknown& unknown) {
    return std::span(terms_).subspan(unknown.first_term, unknown.end_term - unknown.first_term);
  }

  double total_cost() {
    double sum = 0;
    for (const Unknown& unknown : points_) {
      double growth = 1;
      for (const Term& term : terms_of(unknown))
        growth *= Pull(*term.feature, *term.pose, unknown.point->position).growth;
      sum += square(kUsualSlack) * std::log(growth);
    }
    for (const DepthTie* tie : ties_) {
      const Vec6 miss = miss_of(*tie, map_.keyframes[tie->from].pose, map_.keyframes[tie->to].pose);
      sum += miss.dot(tie->information * miss);
    }
    return sum;
  }

  void add_tie(const DepthTie& tie, PoseSystem& system) const {
    const Rigid3& from = map_.keyframes[tie.from].pose;
    const Rigid3& to = map_.keyframes[tie.to].pose;
    Mat6 by_to = Mat6::Zero();
    by_to.topLeftCorner<3, 3>() = by_to.bottomRightCorner<3, 3>() = to.linear().transpose();
    Mat6 by_from = -by_to;
    by_from.topRightCorner<3, 3>() =
        to.linear().transpose() * cross_matrix(to.translation() - from.translation());
    const std::array ends{std::pair(slots_[tie.from], by_from), std::pair(slots_[tie.to], by_to)};
    for (const auto& [row, by_row] : ends) {
      if (row == kNone) continue;
      system.gradient(row) += by_row.transpose() * tie.information * miss_of(tie, from, to);
      for (const auto& [column, by_column] : ends) {
        if (column != kNone && column <= row)
          system.block(row, column) += by_row.transpose() * tie.information * by_column;
      }
    }
  }

  void eliminate(const Unknown& unknown, PoseSystem& system) {
    const std::span<Term> terms = terms_of(unknown);
    for (const Term& term : terms) {
      if (term.slot == kNone) continue;
      const Coupling weighted = term.coupling * unknown.covariance;
      system.gradient(term.slot) -= weighted * unknown.gradient;
      for (const Term& other : terms) {
        if (other.slot != kNone && other.slot <= term.slot)
          system.block(term.slot, other.slot).noalias() -= weighted * other.coupling.transpose();
      }
    }
  }

  void take_step(double damping) {
    PoseSystem system(free_.size());
    std::vector<PoseEquations> own(free_.size());
    for (Unknown& unknown : points_) {
      Mat3 information = Mat3::Zero();
      unknown.gradient.setZero();
      for (Term& term : terms_of(unknown)) {
        const Pull pull(*term.feature, *term.pose, unknown.point->position);
        information += pull.information;
        unknown.gradient += pull.gradient;
        if (term.slot == kNone) continue;
        term.coupling = pull.pose_by_point();
        pull.add_to(own[term.slot]);
      }
      // A point with no parallax would fly off.
      information.diagonal().array() += (1e-6 + damping / 10) * information.trace();
      unknown.covariance = information.inverse();
      eliminate(unknown, system);
    }
    for (const DepthTie* tie : ties_) add_tie(*tie, system);
    for (int i = 0; i < std::ssize(free_); ++i) {
      own[i].information.diagonal() = own[i].information.diagonal().array() * (1 + damping) + 1;
      system.block(i, i) += own[i].information;
      system.gradient(i) += own[i].gradient;
    }
    apply(system.solve());
  }

  void apply(const Eigen::VectorXd& steps) {
    const auto step_of = [&](Eigen::Index slot) { return steps.segment<6>(6 * slot); };
    for (int i = 0; i < std::ssize(free_); ++i) {
      Rigid3& pose = map_.keyframes[free_[i]].pose;
      pose = nudged(pose, step_of(i));
    }
    for (Unknown& unknown : points_) {
      for (const Term& term : terms_of(unknown)) {
        if (term.slot != kNone) unknown.gradient += term.coupling.transpose() * step_of(term.slot);
      }
      unknown.point->position -= unknown.covariance * unknown.gradient;
    }
  }

  VisualMap& map_;
  std::vector<int> slots_;  // Of each keyframe among the free ones.
  std::vector<int> free_;
  std::vector<Unknown> points_;
  std::vector<Term> terms_;
  std::vector<std::pair<MapPoint*, Vec3>> lone_;
  std::vector<const DepthTie*> ties_;
};

}  // namespace

void adjust_bundle(VisualMap& map, std::span<const int> keyframes, const BundleOptions& options) {
  Bundle bundle(map, keyframes, options.most_sightings);
  bundle.solve(options.steps);
  bundle.carry_lone_points();
  bundle.unlink_disagreeing();
}

void adjust_piece(VisualMap& map, int piece) {
  adjust_bundle(map, map.keyframes_of(piece), {.steps = 10, .most_sightings = 12});
}

}  // namespace onplan::visual
