#include "place/path/path_energy.h"

#include <algorithm>

namespace onplan {
namespace {

constexpr int kMostKnots = 10;
constexpr int kMostColumns = 2 + 2 * kMostKnots;

// These are made for every point at every step, so they stay off the heap.
using Row = Eigen::Matrix<Complex, 1, Eigen::Dynamic, Eigen::RowMajor, 1, kMostColumns>;
using RowMotion = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::ColMajor, 2 * kMostColumns, 1>;

// A row for each point. The first two columns shift the path, and turn and scale it. The others are
// the usual drift: from a knot on, a turn and a change of scale, and a slip.
Eigen::MatrixXcd basis_for(const Track& track, double scale) {
  constexpr double kTurnPerRootMetre = 0.0015;
  constexpr double kSlipPerRootMetre = 0.008;
  const Polyline& points = track.points();
  const auto count = static_cast<int>(points.size());
  const double stride = scale * (points[1] - points[0]).norm();
  const int knots = std::clamp(static_cast<int>(count * stride / 8), 2, kMostKnots);
  const double root = std::sqrt(count * stride / knots);
  Eigen::MatrixXcd basis = Eigen::MatrixXcd::Zero(count, 2 + 2 * knots);
  for (int i = 0; i < count; ++i) basis(i, 1) = as_complex(points[i]);
  basis.col(0).setOnes();
  basis.col(1).array() -= basis.col(1).mean();
  for (int knot = 0; knot < knots; ++knot) {
    for (int i = 1; i < count; ++i) {
      const double share = std::clamp(1.0 * i * knots / count - knot, 0.0, 1.0);
      basis(i, 2 + 2 * knot) =
          basis(i - 1, 2 + 2 * knot) +
          kTurnPerRootMetre * root * scale * share * as_complex(points[i] - points[i - 1]);
      basis(i, 3 + 2 * knot) = kSlipPerRootMetre * root * share;
    }
  }
  for (int column = 2; column < basis.cols(); ++column) {
    for (const int rigid : {0, 1})
      basis.col(column) -= basis.col(rigid).dot(basis.col(column)) /
                           basis.col(rigid).squaredNorm() * basis.col(rigid);
  }
  return basis;
}

// How the point that `row` gives moves along `direction` with each real unknown.
RowMotion motion_of(const Row& row, const Vec2& direction) {
  RowMotion real(2 * row.size());
  for (Eigen::Index i = 0; i < row.size(); ++i) {
    real[i] = direction.x() * row[i].real() + direction.y() * row[i].imag();
    real[row.size() + i] = direction.y() * row[i].real() - direction.x() * row[i].imag();
  }
  return real;
}

}  // namespace

class PathEnergy::Sum {
 public:
  explicit Sum(Eigen::Index equations) : energy{.gradient = Eigen::VectorXd::Zero(equations)} {}

  bool has_equations() const { return energy.gradient.size() > 0; }

  void add_slope(const Row& row, const Vec2& direction, double slope, double curvature) {
    if (!has_equations() || (slope == 0 && curvature == 0)) return;
    const RowMotion motion = motion_of(row, direction);
    energy.gradient += slope * motion;
    if (curvature > 1e-4) roots_.emplace_back(std::sqrt(curvature) * motion);
  }

  double add_square(const Row& row, const Vec2& direction, double miss, double sigma) {
    add_slope(row, direction, miss / square(sigma), 1 / square(sigma));
    energy.value += square(miss / sigma) / 2;
    return square(miss / sigma) / 2;
  }

  void make_hessian(const Eigen::VectorXd& precisions) {
    Eigen::MatrixXd roots(energy.gradient.size(), roots_.size());
    for (int i = 0; i < roots.cols(); ++i) roots.col(i) = roots_[i];
    energy.hessian = precisions.replicate<2, 1>().asDiagonal();
    energy.hessian.selfadjointView<Eigen::Lower>().rankUpdate(roots);
  }

  Energy energy;

 private:
  std::vector<RowMotion> roots_;
};

PathEnergy::PathEnergy(const Track& track, const Storey& storey, const Terrain& terrain,
                       const PlaceOptions& options, double scale)
    : track_(track),
      storey_(storey),
      terrain_(terrain),
      options_(options),
      basis_(basis_for(track, scale)),
      scale_(scale),
      steps_(track.steps(scale)) {}

void PathEnergy::move_to_scale(double scale) {
  scale_ = scale;
  steps_ = track_.steps(scale);
}

Unknowns PathEnergy::unknowns_for(const Similarity2& plan_from_track) const {
  Unknowns unknowns = Unknowns::Zero(basis_.cols());
  unknowns[1] = std::polar(plan_from_track.scale, plan_from_track.rigid.angle());
  unknowns[0] = as_complex(plan_from_track * track_.points()[0]) - unknowns[1] * basis_(0, 1);
  return unknowns;
}

void PathEnergy::add_terrain(const Unknowns& unknowns, size_t blur, Sum& sum) const {
  const Eigen::VectorXcd points = places(unknowns);
  const Complex turn = unknowns[1] / std::abs(unknowns[1]);
  const double nudge = std::max(Terrain::kBlurs.at(blur), 0.1);
  for (int i = 0; i < points.size(); ++i) {
    PathStep step = steps_[i];
    if (step.length == 0) continue;
    step.way = as_point(turn * as_complex(step.way));
    const Vec2 point = as_point(points[i]);
    const double here = terrain_.cost(point, step, blur);
    sum.energy.value += here;
    if (!sum.has_equations()) continue;
    for (const Vec2& direction : {left_of(step.way), step.way}) {
      const double ahead = terrain_.cost(point + nudge * direction, step, blur);
      const double behind = terrain_.cost(point - nudge * direction, step, blur);
      // Sliding along itself changes nothing for a path, but where it halts or turns back.
      const bool holds = direction != step.way || step.halt > 0;
      sum.add_slope(basis_.row(i), direction, (ahead - behind) / (2 * nudge),
                    holds ? (ahead + behind - 2 * here) / square(nudge) : 0);
    }
  }
}

// It changes too slowly from place to place to steer a fit, but a larger path earns more.
void PathEnergy::add_earnings(const Unknowns& unknowns, Sum& sum) const {
  constexpr double kFreeOfToll = 25;  // Metres.
  const Habits& habits = terrain_.habits();
  const Eigen::VectorXcd points = places(unknowns);
  double earned = 0;
  double length = 0;
  for (int i = 0; i < points.size(); ++i) {
    earned += habits.gain * steps_[i].length * terrain_.reward(as_point(points[i]));
    length += steps_[i].length;
  }
  sum.energy.credit += earned - habits.toll * std::max(length - kFreeOfToll, 0.0);
  const double scale = std::abs(unknowns[1]);
  const double slope = -habits.pull * earned / scale_;
  sum.energy.value += slope * (scale - scale_);
  sum.add_slope(Row::Unit(unknowns.size(), 1), as_point(unknowns[1] / scale), slope, 0);
}

// A sparse point lies on a wall, or on something else.
void PathEnergy::add_sparse_points(const Unknowns& unknowns, size_t blur, Sum& sum) const {
  constexpr double kShareOnWalls = 0.5;
  constexpr double kDensityByChance = 0.7;  // For each metre of distance from the nearest wall.
  constexpr double kIndependentShare = 0.15;
  const double sigma = std::hypot(Terrain::kBlurs.at(blur), 0.06);
  const Similarity2 side{.mirror = track_.is_turned_over()};
  for (int i = 0; i < basis_.rows(); ++i) {
    for (const Vec2& offset : track_.evidence().pieces[i].sparse) {
      Row row = basis_.row(i);
      row[1] += as_complex(side * offset);
      const Vec2 point = as_point((row * unknowns).value());
      const Vec2 to_viewer = -as_point(unknowns[1] * as_complex(side * offset)).normalized();
      const SurfacePoint* face = storey_.faces.nearest({point, to_viewer, false}, 3 * sigma);
      const double miss = face != nullptr ? face->normal.dot(point - face->position) : 0;
      const double on_wall = face != nullptr ? kShareOnWalls * std::exp(-square(miss / sigma) / 2) /
                                                   (sigma * std::sqrt(2 * kPi) * kDensityByChance)
                                             : 0;
      sum.energy.value -= kIndependentShare * std::log(on_wall + 1 - kShareOnWalls);
      const double precision =
          kIndependentShare * on_wall / (on_wall + 1 - kShareOnWalls) / square(sigma);
      if (face != nullptr) sum.add_slope(row, face->normal, precision * miss, precision);
    }
  }
}

void PathEnergy::add_pins(const Unknowns& unknowns, Sum& sum) const {
  for (const auto& [time, target, sigma] : options_.pins) {
    const auto [point, index] = track_.at(time);
    Row row = basis_.row(static_cast<int>(index));
    row[1] += as_complex(point - track_.points()[index]);
    const Vec2 miss = as_point((row * unknowns).value()) - target;
    for (const int axis : {0, 1}) sum.add_square(row, Vec2::Unit(axis), miss[axis], sigma);
  }
}

Energy PathEnergy::at(const Unknowns& unknowns, const PathBelief& belief, size_t blur,
                      bool with_equations) const {
  constexpr double kLeewayOfScale = 0.08;  // The share by which one fit may change it.
  constexpr double kFreestShift = 2;       // Metres, even in open space.
  const Eigen::Index count = unknowns.size();
  Sum sum(with_equations ? 2 * count : 0);
  add_terrain(unknowns, blur, sum);
  add_earnings(unknowns, sum);
  add_sparse_points(unknowns, blur, sum);
  add_pins(unknowns, sum);

  const double scale = std::abs(unknowns[1]);
  const Row growth = Row::Unit(count, 1);
  const Vec2 outward = as_point(unknowns[1] / scale);
  if (const double metric = track_.walk().metric_scale; belief.is_metric)
    sum.add_square(growth, outward, scale - metric, sigma_of_metric() * metric);
  // Shrinking to a point would avoid all walls. Other scales have other leads.
  sum.energy.credit += sum.add_square(growth, outward, scale - scale_, kLeewayOfScale * scale_);
  sum.energy.value += unknowns.tail(count - 2).squaredNorm() / square(belief.drift) / 2;
  if (!with_equations) return sum.energy;

  Eigen::VectorXd precisions = Eigen::VectorXd::Constant(count, 1 / square(belief.drift));
  precisions.head<2>().setZero();
  sum.energy.gradient.head(count) += precisions.cwiseProduct(unknowns.real());
  sum.energy.gradient.tail(count) += precisions.cwiseProduct(unknowns.imag());
  precisions.head<2>() = Vec2(1 / square(kFreestShift), 1 / square(0.3 * scale));
  sum.make_hessian(precisions);
  return sum.energy;
}

double PathEnergy::log_normalizer(const Unknowns& unknowns, const PathBelief& belief) const {
  const double scale = std::abs(unknowns[1]);
  const double area = terrain_.floor_area();
  double sum = terrain_.habits().log_chance + belief.log_chance + track_.log_chance_of_side() +
               std::log(2 * kPi / square(scale) / area) -
               2 * static_cast<double>(unknowns.size() - 2) * std::log(belief.drift);
  sum += belief.is_metric
             ? std::log(options_.metric_chance / (sigma_of_metric() * std::sqrt(2 * kPi)))
             : std::log(1 - options_.metric_chance) + track_.log_density_of(scale);
  for (size_t i = 0; i < options_.pins.size(); ++i)
    sum += std::log((i < 2 ? area : 10) / (2 * kPi * square(options_.pins[i].sigma)));
  return sum;
}

double PathEnergy::spread(const Eigen::MatrixXd& lower) const {
  constexpr int kSamples = 16;
  double variance = 0;
  for (int i = 0; i < kSamples; ++i) {
    const Row row = basis_.row(i * (basis_.rows() - 1) / (kSamples - 1));
    for (const int axis : {0, 1})
      variance += lower.triangularView<Eigen::Lower>()
                      .solve(motion_of(row, Vec2::Unit(axis)))
                      .squaredNorm();
  }
  return std::sqrt(variance / kSamples);
}

}  // namespace onplan
