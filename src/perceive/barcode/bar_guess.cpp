// Each slot may slip a little against the one before, and the best chain of slips is found by
// dynamic programming. That follows perspective and the curve of a can.
#include <map>

#include "perceive/barcode/bar_model.h"

namespace onplan::barcode {
namespace {

constexpr std::array kGuessedBlurs{0.55, 0.85, 1.2};  // Modules.
constexpr std::array kLeastShown{0.8, 0.5, 0.28};     // The share of the bars, at each of those.
constexpr int kSlack = 7 * kTicks;                    // How far a slot may be from its even place.
constexpr int kSlips = 2 * kSlack + 1;

// Blurred, between neighbours of which only the nearest module is known.
Alphabet blurred_alone(const Alphabet& alphabet, double blur) {
  constexpr Eigen::Index kContext = 4 * Eigen::Index{kTicks};
  Alphabet result = alphabet;
  for (auto symbol : result.colwise()) {
    Profile ticks = Profile::Constant(symbol.size() + 2 * kContext, 0.5F);
    ticks.segment(kContext, symbol.size()) = symbol;
    ticks.segment(kContext - kTicks, kTicks) = 1 - symbol[0];
    ticks.segment(kContext + symbol.size(), kTicks) = 1 - symbol[symbol.size() - 1];
    if (symbol.size() > kQuietTicks && symbol.head(kQuietTicks).isZero()) ticks.head(kContext) = 0;
    if (symbol.size() > kQuietTicks && symbol.tail(kQuietTicks).isZero()) ticks.tail(kContext) = 0;
    symbol = smoothed(ticks, blur * kTicks).segment(kContext, symbol.size());
  }
  return result;
}

const Alphabet& looks_of(const Alphabet* alphabet, size_t blur) {
  static const auto looks = [] {
    std::map<const Alphabet*, std::vector<Alphabet>> all;
    for (const Layout& layout : all_layouts()) {
      for (const Alphabet* slot : layout.slots) {
        while (all[slot].size() < kGuessedBlurs.size())
          all[slot].push_back(blurred_alone(*slot, kGuessedBlurs.at(all[slot].size())));
      }
    }
    return all;
  }();
  return looks.at(alphabet).at(blur);
}

// The squared distance to the nearest symbol, for each of `count` windows from `first` on.
Eigen::ArrayXf distances(const Profile& signal, Eigen::Index first, Eigen::Index count,
                         const Alphabet& looks) {
  Eigen::MatrixXf windows(count, looks.rows());
  for (Eigen::Index i = 0; i < looks.rows(); ++i) windows.col(i) = signal.segment(first + i, count);
  const Eigen::MatrixXf products = windows * looks;
  Eigen::ArrayXf least = Eigen::ArrayXf::Constant(count, INFINITY);
  for (Eigen::Index i = 0; i < looks.cols(); ++i)
    least = least.min(looks.col(i).squaredNorm() - 2 * products.col(i).array());
  return least + windows.rowwise().squaredNorm().array();
}

// A row for each slip, and a column for each slot.
Eigen::ArrayXXf slot_costs(const Profile& signal, const Layout& layout, size_t blur) {
  const auto& slots = layout.slots;
  Eigen::ArrayXXf costs(kSlips, slots.size());
  for (Eigen::Index slot = 0, start = 0; slot < costs.cols();) {
    const Eigen::Index width = slots[slot]->rows();
    Eigen::Index alike = 1;
    while (slot + alike < costs.cols() && slots[slot + alike] == slots[slot]) ++alike;
    const Eigen::ArrayXf all =
        distances(signal, start, (alike - 1) * width + kSlips, looks_of(slots[slot], blur));
    for (Eigen::Index i = 0; i < alike; ++i, ++slot, start += width)
      costs.col(slot) = all.segment(i * width, kSlips);
  }
  return costs;
}

// Returns the cost, and sets the slip of each slot.
float best_chain(Eigen::ArrayXXf costs, Eigen::VectorXf& slips) {
  constexpr int kLargestStep = 3;
  constexpr float kStepCost = 0.03F;
  constexpr float kEndCost = 0.02F;
  const Eigen::ArrayXf off_end =
      kEndCost * Eigen::ArrayXf::LinSpaced(kSlips, -kSlack, kSlack).square();
  costs.col(0) += off_end;
  costs.col(costs.cols() - 1) += off_end;
  const auto best_before = [&](Eigen::Index slot, int slip) {
    std::pair<float, int> best(INFINITY, slip);
    for (int from = std::max(slip - kLargestStep, 0);
         from <= std::min(slip + kLargestStep, kSlips - 1); ++from)
      best = std::min(best, {costs(from, slot - 1) +
                                 kStepCost * static_cast<float>((from - slip) * (from - slip)),
                             from});
    return best;
  };
  for (Eigen::Index slot = 1; slot < costs.cols(); ++slot) {
    for (int slip = 0; slip < kSlips; ++slip) costs(slip, slot) += best_before(slot, slip).first;
  }
  int slip = 0;
  const float cost = costs.col(costs.cols() - 1).minCoeff(&slip);
  slips.resize(costs.cols());
  for (Eigen::Index slot = costs.cols() - 1; slot >= 0; --slot) {
    slips[slot] = static_cast<float>(slip - kSlack);
    if (slot > 0) slip = best_before(slot, slip).second;
  }
  return cost;
}

// For each tick, by the cubic that comes nearest to those of the slots.
Eigen::ArrayXf smooth_slips(const Layout& layout, const Eigen::VectorXf& slips) {
  const auto powers = [&](double tick) {
    const auto x = static_cast<float>(2 * tick / layout.ticks - 1);
    return Eigen::Vector4f(1, x, x * x, x * x * x);
  };
  Eigen::Matrix4f information = Eigen::Vector4f(0, 0, 0.01F, 0.05F).asDiagonal();
  Eigen::Vector4f pull(0, 0, 0, 0);
  double start = 0;
  for (Eigen::Index slot = 0; slot < slips.size(); ++slot) {
    const auto width = static_cast<double>(layout.slots[slot]->rows());
    const Eigen::Vector4f terms = powers(start + width / 2);
    information += terms * terms.transpose();
    pull += slips[slot] * terms;
    start += width;
  }
  const Eigen::Vector4f cubic = information.inverse() * pull;
  return Eigen::ArrayXf::NullaryExpr(layout.ticks, [&](Eigen::Index tick) {
    return cubic.dot(powers(static_cast<double>(tick)));
  });
}

Profile even_places(const Layout& layout, const Run& run, bool is_reversed, float bulge) {
  const auto ticks = static_cast<float>(layout.ticks - 2 * kQuietTicks);
  const float quiet = (kQuietTicks - 0.5F) / ticks;
  const Profile share = Profile::LinSpaced(layout.ticks, -quiet, 1 + quiet);
  const Profile places = run.begin + run.length() * share + 4 * bulge * share * (1 - share);
  return is_reversed ? places.reverse().eval() : places;
}

// With its slots slipped to where they fit best, at the blur that fits best.
Guess improved(const Guess& guess, const Profile& darkness, const Run& run) {
  const Layout& layout = *guess.layout;
  const auto last = static_cast<float>(layout.ticks - 1);
  const float stride = (guess.places[layout.ticks - 1] - guess.places[0]) / last;
  const auto place = [&](float tick) {
    return value_at(guess.places, tick) + (tick - std::clamp(tick, 0.0F, last)) * stride;
  };
  const Profile signal = Profile::NullaryExpr(layout.ticks + 2 * kSlack, [&](Eigen::Index i) {
    return value_at(darkness, place(static_cast<float>(i - kSlack)));
  });
  const float variation =
      (signal.segment(kSlack + kQuietTicks, layout.ticks - 2 * kQuietTicks) - 0.5F).square().sum();
  Guess best{.layout = &layout, .evidence = -INFINITY};
  for (size_t blur = 0; blur < kGuessedBlurs.size(); ++blur) {
    const double shown = 1.0 * run.bars / layout.bars;
    if (shown < kLeastShown.at(blur) || (blur > 1 && shown > kLeastShown[0])) continue;
    Eigen::VectorXf slips;
    const double evidence =
        evidence_for(layout, run, best_chain(slot_costs(signal, layout, blur), slips) / variation);
    if (!(evidence > best.evidence)) continue;
    const Profile ticks = Profile::LinSpaced(layout.ticks, 0, last) + smooth_slips(layout, slips);
    best = {&layout, ticks.unaryExpr(place), kGuessedBlurs.at(blur), evidence};
  }
  return best;
}

}  // namespace

std::vector<Guess> guess_layouts(const Profile& darkness, const Run& run, double narrowest) {
  constexpr double kMostShown = 1.15;  // Specks add bars.
  std::vector<Guess> all;
  for (const Layout& layout : all_layouts()) {
    const double shown = 1.0 * run.bars / layout.bars;
    // With no check digit, what is so blurred could not be trusted.
    if (shown < kLeastShown.at(layout.has_check ? 2 : 1) || shown > kMostShown ||
        run.length() * kTicks < narrowest * (layout.ticks - 2 * kQuietTicks))
      continue;
    for (const bool is_reversed : {false, true}) {
      all.push_back(improved({&layout, even_places(layout, run, is_reversed, 0)}, darkness, run));
      if (shown > kLeastShown[0] && std::abs(run.bulge) > 3 * run.module)
        all.push_back(
            improved({&layout, even_places(layout, run, is_reversed, run.bulge)}, darkness, run));
    }
  }
  std::ranges::stable_sort(all, std::greater(), &Guess::evidence);
  std::vector<Guess> kept;
  std::array wanted{2, 3};  // With no check digit, and with one.
  for (const Guess& guess : all) {
    if (guess.places.size() == 0 || wanted.at(guess.layout->has_check)-- <= 0) continue;
    kept.push_back(
        std::max(guess, improved(guess, darkness, run),
                 [](const Guess& a, const Guess& b) { return a.evidence < b.evidence; }));
  }
  return kept;
}

}  // namespace onplan::barcode
