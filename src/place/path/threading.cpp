#include "place/path/threading.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <complex>

namespace onplan {
namespace {

using Complex = std::complex<double>;
using Eigen::MatrixXcd;
using Eigen::VectorXcd;

constexpr double kStrongDrift = 3.5;  // As a multiple of the usual.
constexpr double kLogChanceOfStrongDrift = -1;
constexpr double kLogChanceOfNoDrift = -2;
constexpr double kLeewayOfScale = 0.08;  // The share by which one fit may change it.
constexpr double kFreestShift = 2;       // Metres.
constexpr double kHopelessMerit = -25;

constexpr size_t kSharpest = Terrain::kBlurs.size() - 1;

Complex as_complex(const Vec2& point) { return {point.x(), point.y()}; }
Vec2 as_point(const Complex& number) { return {number.real(), number.imag()}; }

// A row for each point. The first two columns shift the path, and turn and scale it. The others are
// the usual drift: from a knot on, a turn and a change of scale, and a slip.
MatrixXcd basis_for(const Track& track, double scale) {
  constexpr double kTurnPerRootMetre = 0.0015;
  constexpr double kSlipPerRootMetre = 0.008;
  const Polyline& points = track.points();
  const auto count = static_cast<int>(points.size());
  const double stride = scale * (points[1] - points[0]).norm();
  const int knots = std::clamp(static_cast<int>(count * stride / 8), 2, 10);
  const double root = std::sqrt(count * stride / knots);
  MatrixXcd basis = MatrixXcd::Zero(count, 2 + 2 * knots);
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

// One guess at what kind of path it is.
struct Belief {
  double drift = 1;  // As a multiple of the usual.
  bool is_metric = false;
  double log_chance = 0;
};

struct Threaded {
  VectorXcd unknowns;
  Belief belief;
  double merit = -std::numeric_limits<double>::infinity();
  double spread = 0;
};

// The energy of some unknowns, and if asked for, its normal equations in their real and then their
// imaginary parts.
struct Energy {
  double value = 0;
  double of_leash = 0;  // The part that only steers the fit.
  std::vector<Eigen::VectorXd> rows;
  Eigen::VectorXd gradient;
  Eigen::MatrixXd hessian;
};

class Threader {
 public:
  Threader(const Track& track, const Storey& storey, const Terrain& terrain,
           const Candidate& candidate, const PlaceOptions& options)
      : track_(track),
        storey_(storey),
        terrain_(terrain),
        options_(options),
        basis_(basis_for(track, candidate.plan_from_capture.scale)),
        weights_(track.weights(candidate.plan_from_capture.scale)),
        start_(VectorXcd::Zero(basis_.cols())) {
    const Similarity2& pose = candidate.plan_from_capture;
    start_[1] = std::polar(pose.scale, pose.rigid.angle());
    start_[0] = as_complex(pose * track.points()[0]) - start_[1] * basis_(0, 1);
  }

  Threaded run(double worth_more) {
    constexpr double kLeadOverPins = 3;
    const bool is_fixed = options_.metric_chance == 1;
    Threaded best = settle(start_, {1, is_fixed}, 0);
    if (best.merit < worth_more) return best;
    weights_ = track_.weights(std::abs(best.unknowns[1]));
    best = settle(best.unknowns, best.belief, kSharpest);
    const VectorXcd usual = best.unknowns;
    const auto consider = [&](const VectorXcd& from, const Belief& belief) {
      if (Threaded other = settle(from, belief, belief.drift > 1 ? 0 : 1); other.merit > best.merit)
        best = std::move(other);
    };
    const bool may_be_metric =
        options_.metric_chance > 0 &&
        std::abs(std::log(std::abs(usual[1]) / track_.walk().metric_scale)) < 0.12;
    if (may_be_metric && !is_fixed) consider(usual, {1, true});
    const bool is_metric = best.belief.is_metric;
    consider(best.unknowns, {kStrongDrift, is_metric, kLogChanceOfStrongDrift});
    // A path that a person has pinned at two points is bent only for a clear gain.
    consider(usual,
             {0.01, is_metric, options_.pins.size() > 1 ? kLeadOverPins : kLogChanceOfNoDrift});
    return best;
  }

  VectorXcd places(const VectorXcd& unknowns) const { return basis_ * unknowns; }

 private:
  using Row = Eigen::RowVectorXcd;

  double reward_of(const VectorXcd& unknowns) const {
    const VectorXcd points = places(unknowns);
    double sum = 0;
    for (int i = 0; i < points.size(); ++i)
      sum += weights_[i] * terrain_.reward(as_point(points[i]));
    return sum;
  }

  // Adds a term in the motion, along `direction`, of the point that `row` gives.
  static void add(const Row& row, const Vec2& direction, double slope, double curvature,
                  Energy& energy) {
    const Row turned = std::conj(as_complex(direction)) * row;
    Eigen::VectorXd real(2 * row.size());
    real << turned.real().transpose(), -turned.imag().transpose();
    energy.gradient += slope * real;
    if (curvature > 1e-4) energy.rows.emplace_back(std::sqrt(curvature) * real);
  }

  static void add_square(const Row& row, const Vec2& direction, double miss, double sigma,
                         Energy& energy) {
    energy.value += square(miss / sigma) / 2;
    if (energy.gradient.size() > 0)
      add(row, direction, miss / square(sigma), 1 / square(sigma), energy);
  }

  // Sliding along itself changes nothing for a path, but at its ends and where it turns back.
  void add_terrain(const VectorXcd& unknowns, size_t blur, Energy& energy) const {
    const VectorXcd points = places(unknowns);
    const Polyline& strides = track_.strides();
    const double step = std::max(Terrain::kBlurs.at(blur), 0.1);
    for (int i = 0; i < points.size(); ++i) {
      if (weights_[i] == 0) continue;
      const Vec2 point = as_point(points[i]);
      const double here = terrain_.cost(point, blur);
      energy.value += weights_[i] * here;
      if (energy.gradient.size() == 0 || here < 0.002) continue;
      const Vec2 way = as_point(unknowns[1] * as_complex(strides[i])).normalized();
      const bool turns = i + 1 == points.size() || strides[i + 1].dot(strides[i - 1]) <= 0;
      for (const Vec2& direction : {left_of(way), way}) {
        const double ahead = terrain_.cost(point + step * direction, blur);
        const double behind = terrain_.cost(point - step * direction, blur);
        add(basis_.row(i), direction, weights_[i] * (ahead - behind) / (2 * step),
            direction != way || turns ? weights_[i] * (ahead + behind - 2 * here) / square(step)
                                      : 0,
            energy);
      }
    }
  }

  // A sparse point lies on a wall, or on something else.
  void add_sparse_points(const VectorXcd& unknowns, size_t blur, Energy& energy) const {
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
        const double on_wall = face != nullptr
                                   ? kShareOnWalls * std::exp(-square(miss / sigma) / 2) /
                                         (sigma * std::sqrt(2 * kPi) * kDensityByChance)
                                   : 0;
        energy.value -= kIndependentShare * std::log(on_wall + 1 - kShareOnWalls);
        const double precision =
            kIndependentShare * on_wall / (on_wall + 1 - kShareOnWalls) / square(sigma);
        if (face != nullptr && energy.gradient.size() > 0)
          add(row, face->normal, precision * miss, precision, energy);
      }
    }
  }

  double sigma_of_metric() const { return options_.metric_chance == 1 ? 0.004 : 0.012; }

  Energy energy_of(const VectorXcd& unknowns, const Belief& belief, size_t blur,
                   bool with_equations) const {
    const Eigen::Index count = unknowns.size();
    Energy energy{.gradient = Eigen::VectorXd::Zero(with_equations ? 2 * count : 0)};
    add_terrain(unknowns, blur, energy);
    add_sparse_points(unknowns, blur, energy);
    for (const auto& [time, target, sigma] : options_.pins) {
      const auto [point, index] = track_.at(time);
      Row row = basis_.row(static_cast<int>(index));
      row[1] += as_complex(point - track_.points()[index]);
      const Vec2 miss = as_point((row * unknowns).value()) - target;
      for (const int axis : {0, 1}) add_square(row, Vec2::Unit(axis), miss[axis], sigma, energy);
    }
    const double scale = std::abs(unknowns[1]);
    if (const double metric = track_.walk().metric_scale; belief.is_metric)
      add_square(Row::Unit(count, 1), as_point(unknowns[1] / scale), scale - metric,
                 sigma_of_metric() * metric, energy);
    // Shrinking to a point would avoid all walls. Other scales have other leads.
    const double start = std::abs(start_[1]);
    const double leeway = kLeewayOfScale * start;
    const double before = energy.value;
    add_square(Row::Unit(count, 1), as_point(unknowns[1] / scale), scale - start, leeway, energy);
    energy.of_leash = energy.value - before;
    energy.value += unknowns.tail(count - 2).squaredNorm() / square(belief.drift) / 2;
    if (!with_equations) return energy;

    Eigen::VectorXd precisions = Eigen::VectorXd::Constant(count, 1 / square(belief.drift));
    precisions.head<2>().setZero();
    energy.gradient.head(count) += precisions.cwiseProduct(unknowns.real());
    energy.gradient.tail(count) += precisions.cwiseProduct(unknowns.imag());
    // In open space, the fit holds for a few metres at the most.
    precisions.head<2>() = Vec2(1 / square(kFreestShift), 1 / square(0.3 * scale));
    Eigen::MatrixXd rows(2 * count, energy.rows.size());
    for (int i = 0; i < rows.cols(); ++i) rows.col(i) = energy.rows[i];
    energy.hessian = precisions.replicate<2, 1>().asDiagonal();
    energy.hessian.selfadjointView<Eigen::Lower>().rankUpdate(rows);
    return energy;
  }

  Threaded settle(VectorXcd unknowns, const Belief& belief, size_t first_blur) const {
    constexpr int kMostSteps = 6;
    const Eigen::Index count = unknowns.size();
    for (size_t blur = first_blur; blur <= kSharpest; ++blur) {
      for (int step = 0; step < kMostSteps; ++step) {
        const Energy energy = energy_of(unknowns, belief, blur, true);
        const Eigen::VectorXd real = -energy.hessian.llt().solve(energy.gradient);
        VectorXcd change = real.head(count) + Complex(0, 1) * real.tail(count);
        int halvings = 0;
        double gain = 0;
        for (; halvings < 4 &&
               (gain = energy.value - energy_of(unknowns + change, belief, blur, false).value) <= 0;
             ++halvings)
          change /= 3;
        if (gain > 0) unknowns += change;
        if (!(gain > 0.03)) break;
      }
    }
    return weigh(unknowns, belief);
  }

  // Laplace's approximation: the odds at the best fit, times the share of all placements that come
  // near it.
  Threaded weigh(const VectorXcd& unknowns, const Belief& belief) const {
    const Eigen::Index count = unknowns.size();
    const double scale = std::abs(unknowns[1]);
    const Energy energy = energy_of(unknowns, belief, kSharpest, false);
    // In the middle of a doorway the sharp cost is flat, and only the blurred one feels the jambs.
    const Eigen::LLT<Eigen::MatrixXd> factors(energy_of(unknowns, belief, 0, true).hessian);
    double merit = energy.of_leash - energy.value -
                   factors.matrixLLT().diagonal().array().log().sum() -
                   2 * static_cast<double>(count - 2) * std::log(belief.drift) + belief.log_chance;
    merit += reward_of(unknowns);
    merit +=
        std::log(2 * kPi / square(scale) / terrain_.floor_area()) + track_.log_chance_of_side();
    merit += belief.is_metric
                 ? std::log(options_.metric_chance / (sigma_of_metric() * std::sqrt(2 * kPi)))
                 : std::log(1 - options_.metric_chance) + track_.log_density_of(scale);
    for (size_t i = 0; i < options_.pins.size(); ++i)
      merit += std::log((i < 2 ? terrain_.floor_area() : 10) /
                        (2 * kPi * square(options_.pins[i].sigma)));
    constexpr int kSamples = 16;
    Energy sampled{.gradient = Eigen::VectorXd::Zero(2 * count)};
    for (int i = 0; i < 2 * kSamples; ++i)
      add(basis_.row(i / 2 * (basis_.rows() - 1) / (kSamples - 1)), Vec2::Unit(i % 2), 0,
          1.0 / kSamples, sampled);
    double variance = 0;
    for (const Eigen::VectorXd& row : sampled.rows)
      variance += factors.matrixL().solve(row).squaredNorm();
    return {unknowns, belief, merit, std::sqrt(variance)};
  }

  const Track& track_;
  const Storey& storey_;
  const Terrain& terrain_;
  const PlaceOptions& options_;
  MatrixXcd basis_;
  std::vector<double> weights_;
  VectorXcd start_;
};

}  // namespace

Refined thread(const Track& track, const Storey& storey, const Terrain& terrain,
               const Candidate& candidate, const PlaceOptions& options) {
  Threader threader(track, storey, terrain, candidate, options);
  const Threaded best = threader.run(options.pins.empty() ? kHopelessMerit : -INFINITY);
  const VectorXcd points = threader.places(best.unknowns);
  const Polyline& own = track.points();
  Refined refined{
      .placement = {candidate.storey, std::abs(best.unknowns[1]), {}, track.is_turned_over()},
      .merit = best.merit,
      .spread = best.spread};
  Polyline path;
  for (int i = 0; i < points.size(); ++i) {
    path.push_back(as_point(points[i]));
    // The turn that the neighbouring strides have undergone.
    Complex turn = 1e-6 * best.unknowns[1];
    for (int k = std::max(i - 5, 1); k < std::min<int>(i + 6, static_cast<int>(points.size())); ++k)
      turn += (points[k] - points[k - 1]) * std::conj(as_complex(own[k] - own[k - 1]));
    refined.placement.poses.emplace_back(as_point(points[i]) / refined.placement.scale,
                                         std::arg(turn));
    refined.fit.walked += refined.placement.scale * track.strides()[i].norm();
  }
  refined.merit += terrain.log_odds_of_covering(path);
  VectorXcd drift = best.unknowns;
  drift.head<2>().setZero();
  refined.bend = threader.places(drift).norm() / std::sqrt(points.size());
  return refined;
}

}  // namespace onplan
