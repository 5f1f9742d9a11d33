#include "inspect/adjustment.h"

#include <Eigen/LU>
#include <map>
#include <utility>

#include "inspect/sparse_covariance.h"

namespace onplan {
namespace {

using Sparse = Eigen::SparseMatrix<double>;
using Eigen::VectorXd;

// A member is either built as well as its neighbours are, or is one of a few mistakes.
constexpr double kMistakenShare = 0.1;
constexpr double kUsualMistake = 0.15;  // Metres.

// Rows of `A x = b`, each whitened but for a common factor that is to be found.
class Rows {
 public:
  void add(int column, double value) { entries_.emplace_back(targets_.size(), column, value); }
  void add(int first, const Vec3& values) {
    for (int i = 0; i < 3; ++i) add(first + i, values[i]);
  }
  void end_row(double target) { targets_.push_back(target); }

  void finish(int columns) {
    matrix_.resize(count(), columns);
    matrix_.setFromTriplets(entries_.begin(), entries_.end());
    weigh(VectorXd::Ones(count()));
  }

  void weigh(const VectorXd& weights) {
    const Sparse weighted = matrix_.transpose() * weights.asDiagonal();
    hessian = weighted * matrix_;
    gradient = weighted * targets();
    squares = targets().cwiseAbs2().dot(weights);
  }

  Eigen::Index count() const { return std::ssize(targets_); }
  VectorXd residuals(const VectorXd& solution) const { return matrix_ * solution - targets(); }

  Sparse hessian;
  VectorXd gradient;
  double squares = 0;

 private:
  Eigen::Map<const VectorXd> targets() const { return {targets_.data(), count()}; }

  std::vector<Eigen::Triplet<double>> entries_;
  std::vector<double> targets_;
  Sparse matrix_;
};

// The ties of a map's tiles, and those of a camera's keyframes, are read off the poses. That they
// agree proves nothing, and would make the capture seem infinitely stiff.
bool has_measured_ties(const Evidence& evidence) {
  return !evidence.path.empty() && std::ranges::any_of(evidence.ties, [&](const Tie& tie) {
    return error_of(tie, evidence.poses[tie.from], evidence.poses[tie.to]).error.norm() > 1e-4;
  });
}

// The unknowns are a step for each piece, a motion for each member that was found, the swell, and
// a stretch of the whole capture. A straight member has a change of thickness in place of the
// motion along itself, which nothing shows.
class Adjuster {
 public:
  Adjuster(const Evidence& evidence, const Adjustment& before, const Sightings& sightings,
           std::span<const Member> members, std::span<const Recognition> recognitions,
           const AdjustOptions& options)
      : evidence_(evidence),
        placement_(before.placement),
        scatter_(before.scatter),
        has_measured_ties_(has_measured_ties(evidence)),
        // The steps of a grid run alike for metres, which must not pass for a bend in the capture.
        least_roughness_(options.grain / 3) {
    scatter_.roughness = std::max(scatter_.roughness, least_roughness_);
    int columns = 3 * static_cast<int>(evidence.pieces.size());
    for (size_t i = 0; i < members.size(); ++i) {
      const bool found = members[i].is_judged() && !recognitions[i].pairings.empty();
      first_columns_.push_back(found ? std::exchange(columns, columns + 3) : -1);
      for (int k = 0; k < 3 && found; ++k) {
        // At first any member may be wrong, as the placement may have bent to hide that it is.
        const std::optional<Measured> known =
            before.motions.empty() ? std::nullopt : before.motions[i][k];
        const Measured rough{recognitions[i].motion[k], known ? known->sigma : 0.015};
        mistaken_.push_back(before.motions.empty() ? 1 : chance_of_mistake(rough));
        is_thickness_.push_back(k == 0 && members[i].is_straight);
        // And at first no thickness is, so that the swell takes what all walls have in common.
        if (is_thickness_.back())
          mistaken_.back() = !before.motions.empty() && recognitions[i].proud != 0;
      }
    }
    swell_ = columns;
    stretch_ = columns + 1;
    fixed_precisions_ = VectorXd::Ones(columns + 2);
    fixed_precisions_[swell_] = 1 / square(0.02);
    fixed_precisions_[stretch_] = 1 / square(options.free_scale ? 0.05 : 1e-7);
    for (const Tie& tie : evidence.ties) add_tie(tie);
    for (size_t i = 0; i < members.size(); ++i) {
      if (first_columns_[i] >= 0)
        add_patches(members[i], first_columns_[i], recognitions[i], sightings);
    }
    group_columns(members, columns + 2);
    ties_.finish(columns + 2);
    patches_.finish(columns + 2);
    factors_.analyzePattern(hessian_for(scatter_));
  }

  Adjustment run() {
    constexpr int kRounds = 3;
    // A few surfaces that were taken for the wrong wall must not make the whole capture seem limp.
    solve(scatter_);
    reweigh_patches();
    for (int round = 0; round < kRounds; ++round) {
      estimate_scatter(round == 0 ? 3 : 1.4);
      reweigh();
    }
    solve(scatter_);
    return result();
  }

 private:
  int first_member_column() const { return 3 * static_cast<int>(evidence_.pieces.size()); }

  void group_columns(std::span<const Member> members, int count) {
    std::vector<size_t> straight;
    for (size_t i = 0; i < members.size(); ++i) {
      const int first = first_columns_[i];
      if (first < 0) continue;
      groups_.push_back({first + 2});
      if (members[i].is_straight) {
        straight.push_back(i);
      } else {
        groups_.insert(groups_.end(), {{first}, {first + 1}});
      }
    }
    std::vector<Eigen::Triplet<double>> zeros;
    for (const std::vector<size_t>& line : lines_among(members, std::move(straight))) {
      std::vector<int>& group = groups_.emplace_back();
      for (const size_t member : line) group.push_back(first_columns_[member] + 1);
      for (const int a : group) {
        for (const int b : group) zeros.emplace_back(a, b, 0);
      }
    }
    pattern_of_groups_.resize(count, count);
    pattern_of_groups_.setFromTriplets(zeros.begin(), zeros.end());
  }

  void add_tie(const Tie& tie) {
    const TieError error = error_of(tie, placement_.poses[tie.from], placement_.poses[tie.to]);
    const Vec2 span =
        placement_.poses[tie.to].translation() - placement_.poses[tie.from].translation();
    const Vec3 to_capture_units(1 / placement_.scale, 1 / placement_.scale, 1);
    for (int k = 0; k < 3; ++k) {
      ties_.add(3 * tie.from,
                Vec3(error.by_from.row(k).transpose().cwiseProduct(to_capture_units)));
      ties_.add(3 * tie.to, Vec3(error.by_to.row(k).transpose().cwiseProduct(to_capture_units)));
      ties_.add(stretch_, -error.by_to.row(k).head<2>().dot(span));
      ties_.end_row(-error.error[k]);
    }
  }

  // Neighbouring points share their errors, so the unit is what one piece saw of half a metre.
  void add_patches(const Member& member, int column, const Recognition& recognition,
                   const Sightings& sightings) {
    constexpr double kPatchLength = 0.5;
    constexpr double kCorner = 0.08;      // Metres from a side's end within which points blur.
    constexpr double kDoublingRange = 6;  // At which a small error of heading doubles the variance.
    struct Patch {
      Vec2 sum{0, 0};
      double count = 0;
    };
    std::map<std::tuple<int, size_t, int>, Patch> patches;
    for (const auto& [index, side_index, gap] : recognition.pairings) {
      const SurfacePoint& point = sightings.surface.points()[index];
      const Segment& side = member.sides[side_index];
      const double along = side.direction().dot(point.position - side.from);
      const bool blurred = !point.flat || std::min(along, side.length() - along) < kCorner;
      Patch& patch =
          patches[{sightings.piece_of[index], side_index, static_cast<int>(along / kPatchLength)}];
      patch.sum += (blurred ? 0.15 : 1) * point.position;
      patch.count += blurred ? 0.15 : 1;
    }
    const auto runs_forward = [&](const auto& patch) {
      return member.sides[std::get<1>(patch.first)].direction().dot(
                 member.box.pose.rotate({1, 0})) > 0;
    };
    const bool both_sides =
        std::ranges::any_of(patches, runs_forward) && !std::ranges::all_of(patches, runs_forward);
    for (const auto& [key, patch] : patches) {
      const int piece = std::get<0>(key);
      const Segment& side = member.sides[std::get<1>(key)];
      const Vec2 spot = patch.sum / patch.count;
      const Vec2 arm = spot - placement_.plan_from_piece(piece).rigid.translation();
      const Vec2 normal = side.outwards();
      const double weight =
          1 / std::sqrt((0.8 + 1 / patch.count) * (1 + arm.squaredNorm() / square(kDoublingRange)));
      patches_.add(3 * piece, Vec3(weight * Vec3(normal.x(), normal.y(), cross(arm, normal))));
      Vec3 by_motion = gap_by_motion(member, side, spot);
      if (member.is_straight && both_sides) by_motion.x() = 1;
      patches_.add(column, Vec3(-weight * by_motion));
      patches_.add(swell_, -weight);
      patches_.add(stretch_, weight * normal.dot(arm));
      patches_.end_row(-weight * normal.dot(spot - side.from));
    }
  }

  double chance_of_mistake(const Measured& motion) const {
    const auto density = [&](double spread) {
      const double variance = square(motion.sigma) + square(spread);
      return std::exp(-square(motion.value) / variance / 2) / std::sqrt(variance);
    };
    const double mistake = kMistakenShare * density(kUsualMistake) + 1e-300;
    return mistake / (mistake + (1 - kMistakenShare) * density(scatter_.workmanship));
  }

  VectorXd precisions_for(const Scatter& scatter) const {
    VectorXd precisions = fixed_precisions_;
    for (size_t i = 0; i < mistaken_.size(); ++i) {
      const double usual = is_thickness_[i] ? scatter.thickness : scatter.workmanship;
      precisions[first_member_column() + static_cast<int>(i)] =
          std::lerp(1 / square(usual), 1 / square(kUsualMistake), mistaken_[i]);
    }
    return precisions;
  }

  Sparse hessian_for(const Scatter& scatter) const {
    return scatter.stiffness * ties_.hessian + patches_.hessian / square(scatter.roughness) +
           Sparse(precisions_for(scatter).asDiagonal()) + pattern_of_groups_;
  }

  // Returns minus twice the logarithm of the chance of the data, over all values of the unknowns.
  double solve(const Scatter& scatter) {
    const Eigen::Index independent_ties =
        has_measured_ties_ ? ties_.count()
                           : std::min<Eigen::Index>(ties_.count(), first_member_column() - 3);
    const double precision = 1 / square(scatter.roughness);
    const VectorXd gradient = scatter.stiffness * ties_.gradient + precision * patches_.gradient;
    factors_.factorize(hessian_for(scatter));
    solution_ = factors_.solve(gradient);
    return scatter.stiffness * ties_.squares + precision * patches_.squares -
           gradient.dot(solution_) + factors_.vectorD().array().log().sum() -
           precisions_for(scatter).array().log().sum() -
           static_cast<double>(independent_ties) * std::log(scatter.stiffness) -
           static_cast<double>(patches_.count()) * std::log(precision);
  }

  // Maximises that chance, with a weak belief in the usual sizes for captures that show little.
  void estimate_scatter(double factor) {
    const Scatter usual;
    const auto cost_of = [&](const Scatter& trial) {
      return solve(trial) + square(std::log(trial.stiffness / usual.stiffness) / 1.5) +
             square(std::log(trial.workmanship / usual.workmanship) / 0.7) +
             square(std::log(trial.roughness / usual.roughness) / 0.5) +
             square(std::log(trial.thickness / usual.thickness) / 1.5);
    };
    double least = cost_of(scatter_);
    for (const auto part :
         {&Scatter::roughness, &Scatter::thickness, &Scatter::workmanship, &Scatter::stiffness}) {
      const double step =
          part == &Scatter::stiffness || part == &Scatter::thickness ? factor : std::sqrt(factor);
      const double start = scatter_.*part;
      for (const double change : {step, 1 / step}) {
        for (Scatter trial = scatter_;; scatter_ = trial) {
          trial.*part *= change;
          const double cost = cost_of(trial);
          if (!(cost < least) || trial.roughness < least_roughness_) break;
          least = cost;
        }
        if (scatter_.*part != start) break;
      }
    }
    solve(scatter_);
  }

  // Takes the priors of each group of unknowns out of its posterior, all but a trace.
  std::vector<std::optional<Measured>> unbiased_motions(const SparseCovariance& covariance) const {
    const VectorXd priors = precisions_for(scatter_).array() - 1 / square(10 * kUsualMistake);
    std::vector<std::optional<Measured>> motions(mistaken_.size());
    for (const std::vector<int>& group : groups_) {
      const Eigen::Index size = std::ssize(group);
      const Eigen::MatrixXd with_priors = Eigen::MatrixXd::NullaryExpr(
          size, size,
          [&](Eigen::Index a, Eigen::Index b) { return covariance(group[a], group[b]); });
      const Eigen::MatrixXd release = (Eigen::MatrixXd::Identity(size, size) -
                                       with_priors * VectorXd(priors(group)).asDiagonal())
                                          .inverse();
      const VectorXd values = release * VectorXd(solution_(group));
      const VectorXd variances = (release * with_priors).diagonal();
      for (Eigen::Index i = 0; i < size; ++i) {
        if (variances[i] > 0 && variances[i] < square(kUsualMistake))
          motions[group[i] - first_member_column()] = {values[i], std::sqrt(variances[i])};
      }
    }
    return motions;
  }

  static double weight_of(double strain) {
    constexpr double kSigmasToHalfWeight = 3;
    return 1 / (1 + strain / square(kSigmasToHalfWeight));
  }

  void reweigh_patches() {
    patches_.weigh(
        (patches_.residuals(solution_) / scatter_.roughness).cwiseAbs2().unaryExpr(&weight_of));
  }

  void reweigh() {
    const std::vector<std::optional<Measured>> motions =
        unbiased_motions(SparseCovariance(factors_));
    for (size_t i = 0; i < motions.size(); ++i) {
      if (!is_thickness_[i]) mistaken_[i] = chance_of_mistake(motions[i].value_or(Measured()));
    }
    reweigh_patches();
    VectorXd strains = ties_.residuals(solution_);
    for (Eigen::Index row = 0; row < strains.size(); row += 3)
      strains.segment<3>(row).setConstant(scatter_.stiffness *
                                          strains.segment<3>(row).squaredNorm() / 3);
    ties_.weigh(strains.unaryExpr(&weight_of));
  }

  Adjustment result() const {
    Adjustment adjusted{placement_, scatter_, solution_[swell_]};
    Placement& placement = adjusted.placement;
    if (fixed_precisions_[stretch_] < 1e10) placement.scale *= 1 + solution_[stretch_];
    adjusted.pose_covariances.resize(placement.poses.size());
    const SparseCovariance covariance(factors_);
    for (size_t i = 0; i < placement.poses.size(); ++i) {
      const int first = 3 * static_cast<int>(i);
      const Rigid2& pose = placement_.poses[i];
      placement.poses[i] = {
          (placement_.scale * pose.translation() + solution_.segment<2>(first)) / placement.scale,
          pose.angle() + solution_[first + 2]};
      for (int k = 0; k < 9; ++k)
        adjusted.pose_covariances[i](k / 3, k % 3) = covariance(first + k / 3, first + k % 3);
    }
    const std::vector<std::optional<Measured>> motions = unbiased_motions(covariance);
    for (const int column : first_columns_) {
      auto& parts = adjusted.motions.emplace_back();
      if (column >= 0) std::copy_n(&motions[column - first_member_column()], 3, parts.begin());
    }
    return adjusted;
  }

  const Evidence& evidence_;
  const Placement& placement_;
  Scatter scatter_;
  bool has_measured_ties_;
  double least_roughness_;
  std::vector<int> first_columns_;  // Of each member, or -1.
  int swell_ = 0;
  int stretch_ = 0;
  std::vector<double> mistaken_;  // The chance of it, for each column of a member.
  std::vector<bool> is_thickness_;
  std::vector<std::vector<int>> groups_;  // Of the columns of motions that share their fate.
  Sparse pattern_of_groups_;              // Zeros, which make their covariances available.
  VectorXd fixed_precisions_;
  Rows ties_;
  Rows patches_;
  SparseFactors factors_;
  VectorXd solution_;
};

}  // namespace

double Adjustment::sigma_at(int piece, const Vec2& point, const Vec2& direction) const {
  const Vec2 arm = point - placement.plan_from_piece(piece).rigid.translation();
  const Vec3 by_pose(direction.x(), direction.y(), cross(arm, direction));
  return std::sqrt(by_pose.dot(pose_covariances[piece] * by_pose));
}

Adjustment adjust(const Evidence& evidence, const Adjustment& before, const Sightings& sightings,
                  std::span<const Member> members, std::span<const Recognition> recognitions,
                  const AdjustOptions& options) {
  return Adjuster(evidence, before, sightings, members, recognitions, options).run();
}

}  // namespace onplan
