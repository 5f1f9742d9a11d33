#include "perceive/barcode/bar_model.h"

#include <Eigen/Cholesky>
#include <memory>
#include <utility>

#include "core/geometry.h"

namespace onplan::barcode {
namespace {

constexpr Eigen::Index kReach = 3 * Eigen::Index{kTicks};  // Of the blur, to each side.

// How print and lens change what is drawn on the ticks. Their results are `kReach` longer at each
// end.
struct Optics {
  Eigen::Array<float, kReach + 1, 1> taps;  // From the middle outwards.
  float spread = 0;                         // Ticks by which ink widens a bar at each edge.

  explicit Optics(double blur) {
    taps = (-0.5F * (decltype(taps)::LinSpaced(0, kReach) / (blur * kTicks)).square()).exp();
    taps /= 2 * taps.sum() - taps[0];
  }

  static Eigen::MatrixXf padded(const Eigen::MatrixXf& bars) {
    Eigen::MatrixXf result = Eigen::MatrixXf::Zero(bars.rows() + 2 * kReach, bars.cols());
    result.middleRows(kReach, bars.rows()) = bars;
    return result;
  }

  // A half on either side of each edge.
  static Eigen::MatrixXf edges(const Eigen::MatrixXf& bars) {
    const Eigen::Index rows = bars.rows() - 1;
    const Eigen::MatrixXf steps = (bars.topRows(rows) - bars.bottomRows(rows)).cwiseAbs() / 2;
    Eigen::MatrixXf result = Eigen::MatrixXf::Zero(bars.rows(), bars.cols());
    result.topRows(rows) += steps;
    result.bottomRows(rows) += steps;
    return result;
  }

  // The sum of what is so far before and after.
  static Eigen::MatrixXf echoes(const Eigen::MatrixXf& ink, Eigen::Index distance) {
    const Eigen::Index rows = ink.rows() - distance;
    Eigen::MatrixXf result = Eigen::MatrixXf::Zero(ink.rows(), ink.cols());
    result.topRows(rows) += ink.bottomRows(rows);
    result.bottomRows(rows) += ink.topRows(rows);
    return result;
  }

  Eigen::MatrixXf inked(const Eigen::MatrixXf& bars) const { return bars + spread * edges(bars); }

  Eigen::MatrixXf blurred(const Eigen::MatrixXf& ink) const {
    Eigen::MatrixXf result = taps[0] * ink;
    for (Eigen::Index i = 1; i <= kReach; ++i) result += taps[i] * echoes(ink, i);
    return result;
  }

  double blur() const {
    const float variance = 2 * (taps * decltype(taps)::LinSpaced(0, kReach).square()).sum();
    return std::sqrt(std::max(variance, 0.0F)) / kTicks;
  }
};

// For each slot and symbol, the least squared error of any reading that has it, less the least of
// all. Blur ties each symbol to its two neighbours only, so this is a chain (Viterbi, 1967).
std::vector<Eigen::ArrayXf> regrets_of(const Profile& signal, const Layout& layout,
                                       const Optics& optics) {
  const size_t count = layout.slots.size();
  const Eigen::VectorXf padded = Optics::padded(signal.matrix());
  std::vector<Eigen::ArrayXf> own(count);
  std::vector<std::shared_ptr<const Eigen::ArrayXXf>> overlaps(count);  // With the slot before.
  Eigen::MatrixXf looks;
  Eigen::Index start = 0;
  for (size_t i = 0; i < count; start += layout.slots[i++]->rows()) {
    const Eigen::MatrixXf tails = looks.bottomRows(i > 0 ? 2 * kReach : 0);
    const bool repeats = i > 0 && layout.slots[i] == layout.slots[i - 1];
    if (!repeats) looks = optics.blurred(optics.inked(Optics::padded(*layout.slots[i])));
    own[i] = looks.colwise().squaredNorm().transpose() -
             2 * looks.transpose() * padded.segment(start, looks.rows());
    if (repeats && i > 1 && layout.slots[i] == layout.slots[i - 2]) {
      overlaps[i] = overlaps[i - 1];
    } else if (i > 0) {
      overlaps[i] =
          std::make_shared<Eigen::ArrayXXf>(2 * tails.transpose() * looks.topRows(2 * kReach));
    }
  }
  std::vector<Eigen::ArrayXf> regrets = own;
  for (size_t i = 1; i < count; ++i)
    regrets[i] += (overlaps[i]->colwise() + regrets[i - 1]).colwise().minCoeff().transpose();
  Eigen::ArrayXf onward = own.back();
  for (size_t i = count - 1; i > 0; --i) {
    Eigen::ArrayXf least = Eigen::ArrayXf::Constant(own[i - 1].size(), INFINITY);
    for (Eigen::Index next = 0; next < onward.size(); ++next)
      least = least.min(overlaps[i]->col(next) + onward[next]);
    regrets[i - 1] += least;
    onward = own[i - 1] + least;
  }
  for (Eigen::ArrayXf& slot : regrets) slot -= slot.minCoeff();
  return regrets;
}

// Takes turns at choosing the symbols, and at a Gauss-Newton step for all else.
class Fitter {
 public:
  Fitter(const Profile& darkness, const Guess& guess)
      : darkness_(darkness),
        places_(guess.places),
        optics_(guess.blur),
        white_(Profile::Zero(places_.size())),
        contrast_(Profile::Ones(places_.size())),
        waves_(places_.size(), kBends),
        fit_{guess.layout} {
    const Profile phase = Profile::LinSpaced(places_.size(), -1, 1).acos();
    for (int i = 0; i < kBends; ++i) waves_.col(i) = (static_cast<float>(i) * phase).cos();
  }

  BarFit run() && {
    constexpr int kMostRounds = 8;
    std::vector<int> symbols;
    for (int round = 0; round < kMostRounds; ++round) {
      fit_.regrets = regrets_of(signal(), *fit_.layout, optics_);
      if (std::exchange(symbols, fit_.best_symbols()) == symbols || round + 1 == kMostRounds) break;
      const Eigen::VectorXf bars = draw(*fit_.layout, symbols);
      adjust(bars);
      adjust(bars);
    }
    const Profile model = optics_.blurred(optics_.inked(draw(*fit_.layout, symbols).matrix()));
    const float variance = (signal() - model).square().mean();
    for (Eigen::ArrayXf& slot : fit_.regrets) slot /= 2 * kTicks * variance + 1e-4F;
    const Profile seen =
        (contrast_ * model).segment(kQuietTicks, model.size() - 2 * Eigen::Index{kQuietTicks});
    fit_.misfit = std::sqrt((contrast_ * (signal() - model)).square().mean() /
                            (seen - seen.mean()).square().mean());
    fit_.blur = optics_.blur();
    return std::move(fit_);
  }

 private:
  static constexpr int kBends = 6;   // Chebyshev polynomials along the code: for the places,
  static constexpr int kLights = 4;  // and for white and contrast.

  Profile signal() const {
    return (places_.unaryExpr([&](float place) { return value_at(darkness_, place); }) - white_) /
           contrast_;
  }

  void adjust(const Eigen::VectorXf& bars) {
    constexpr float kDamping = 0.02F;
    const Eigen::Index size = bars.size();
    const Eigen::VectorXf ink = optics_.inked(bars);
    const Profile model = optics_.blurred(ink);
    Profile slope = Profile::Zero(size);
    slope.segment(1, size - 2) = (model.tail(size - 2) - model.head(size - 2)) / 2;
    Eigen::MatrixXf terms(size, kBends + 2 * kLights + kReach + 1);
    terms.leftCols(kBends + 2 * kLights + 1) << waves_.array().colwise() * slope,
        waves_.leftCols(kLights), waves_.leftCols(kLights).array().colwise() * model,
        optics_.blurred(Optics::edges(bars));
    for (Eigen::Index i = 1; i <= kReach; ++i)
      terms.col(kBends + 2 * kLights + i) = Optics::echoes(ink, i) - 2 * ink;
    Eigen::MatrixXf information = terms.transpose() * terms;
    information.diagonal().array() += kDamping;
    const Eigen::VectorXf step =
        information.ldlt().solve(terms.transpose() * (signal() - model).matrix());
    const float stride = (places_[size - 1] - places_[0]) / static_cast<float>(size - 1);
    places_ -= stride * (waves_ * step.head(kBends)).array().max(-1).min(1);
    white_ += contrast_ * (waves_.leftCols(kLights) * step.segment(kBends, kLights)).array();
    contrast_ *= (1 + (waves_.leftCols(kLights) * step.segment(kBends + kLights, kLights)).array())
                     .max(0.5F);
    optics_.spread = std::clamp(optics_.spread + step[kBends + 2 * kLights], -0.8F, 0.8F);
    optics_.taps.tail(kReach) += step.tail(kReach).array();
    optics_.taps[0] -= 2 * step.tail(kReach).sum();
  }

  const Profile& darkness_;
  Profile places_;
  Optics optics_;
  Profile white_;
  Profile contrast_;
  Eigen::MatrixXf waves_;
  BarFit fit_;
};

// Light mixes in the lens before the camera's tone curve bends it. Half of a code is dark.
Profile darkness_of(const Profile& profile, const Run& run) {
  const Profile light =
      smoothed((profile / 255).pow(1.5F), std::max(0.35 * run.module, 0.3)) + 0.01F;
  const Profile places = Profile::LinSpaced(light.size(), 0, static_cast<float>(light.size() - 1));
  const Profile inside = (places >= run.begin && places <= run.end).cast<float>();
  const double reach = run.length() / 6;
  const Profile ratio =
      light * (smoothed(inside, reach) + 1e-6F) / (smoothed(light * inside, reach) + 1e-6F);
  const float margin = 3 * run.module;
  const float white =
      std::max((value_at(ratio, run.begin - margin) + value_at(ratio, run.end + margin)) / 2,
               0.5F + (ratio * inside).maxCoeff() / 2);
  return 0.5F * (white - ratio) / std::max(white - 1, 0.01F);
}

}  // namespace

std::vector<int> BarFit::best_symbols() const {
  std::vector<int> symbols(regrets.size());
  for (size_t i = 0; i < symbols.size(); ++i) regrets[i].minCoeff(&symbols[i]);
  return symbols;
}

float BarFit::margin() const {
  float margin = INFINITY;
  for (Eigen::ArrayXf slot : regrets) {
    if (slot.size() < 2) continue;
    std::partial_sort(slot.begin(), slot.begin() + 2, slot.end());
    margin = std::min(margin, slot[1] - slot[0]);
  }
  return margin;
}

std::optional<BarFit> fit_bars(const Profile& profile, double step) {
  constexpr double kNarrowestModule = 0.7;  // Pixels.
  constexpr double kWidestBlur = 1.7;       // Modules. With more, bars can look like any stain.
  constexpr double kGoodFit = 0.13;
  std::optional<BarFit> best;
  const std::vector<Run> runs = runs_in(profile);
  for (const Run& run : runs) {
    const Profile darkness = darkness_of(profile, run);
    const auto attempt = [&](const Guess& guess) {
      BarFit fit = Fitter(darkness, guess).run();
      fit.run = run;
      fit.evidence = evidence_for(*fit.layout, run, square(fit.misfit));
      const double misfit = fit.misfit;
      if (fit.blur < kWidestBlur && fit.evidence > (best ? best->evidence : 0))
        best = std::move(fit);
      return misfit;
    };
    std::vector<std::pair<double, Guess>> near;
    for (Guess& guess : guess_layouts(darkness, run, kNarrowestModule / step)) {
      // A part of an ITF is often an ITF too, and no check digit would tell.
      if (!guess.layout->has_check && &run != &runs.back()) continue;
      const double misfit = attempt(guess);
      if (best && best->misfit < kGoodFit && best->margin() > 20) return best;
      if (guess.layout->has_check && misfit < 0.35) near.emplace_back(misfit, std::move(guess));
    }
    // Blur hides just where the bars end, and a start that is a module off leads astray.
    for (auto& [misfit, guess] : near) {
      const Profile share = Profile::LinSpaced(guess.places.size(), 0, 1);
      const float module = kTicks * (guess.places[1] - guess.places[0]);
      for (const Profile& shift :
           {Profile(share), Profile(1 - share), Profile(4 * share * (1 - share))}) {
        for (const float modules : {-1.0F, 1.0F})
          attempt({guess.layout, guess.places + modules * module * shift, guess.blur});
      }
    }
  }
  return best;
}

}  // namespace onplan::barcode
