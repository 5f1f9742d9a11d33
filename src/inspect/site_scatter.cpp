// How loosely the walls at large fit the plan, and so what a single one can be blamed for.
#include <algorithm>

#include "core/quantile.h"
#include "inspect/comparison.h"

namespace onplan {
namespace {

constexpr double kShareOfWalls = 0.75;  // For which a resolving power holds.

std::vector<Measured> offsets_of_walls(std::span<const Deviation> of_members) {
  constexpr double kShortest = 1;  // Metres. Shorter ones are mostly corner.
  std::vector<Measured> offsets;
  for (const Deviation& each : of_members) {
    if (each.offset && each.box.size.x() > kShortest) offsets.push_back(*each.offset);
  }
  return offsets;
}

double sigma_of_most(std::span<const Measured> offsets, double share) {
  std::vector<double> sigmas;
  for (const Measured& offset : offsets) sigmas.push_back(offset.sigma);
  return quantile_of(sigmas, share);
}

// Most walls miss the plan by their own error, fair workmanship and the site's scatter. The rest
// are mistakes, which lie far wider, and so say little about that scatter.
double log_likelihood(const Measured& offset, double site_sigma) {
  constexpr double kFairWorkmanship = 0.008;  // Metres.
  constexpr double kLeastMistake = 0.1;
  constexpr double kShareOfMistakes = 0.15;
  const auto density = [&](double sigma) {
    return std::exp(-square(offset.value / sigma) / 2) / sigma;
  };
  const double usual = std::hypot(offset.sigma, kFairWorkmanship, site_sigma);
  return std::log(
      std::lerp(density(usual), density(std::hypot(4 * usual, kLeastMistake)), kShareOfMistakes) +
      1e-12);
}

// Read off the posterior, which unlike a median is steady where the walls are few.
double unexplained_sigma(std::span<const Measured> offsets) {
  constexpr double kLeast = 0.0002;  // Metres. Each order of size is as likely beforehand.
  constexpr double kGreatest = 0.5;
  constexpr double kStep = 1.05;
  constexpr double kCaution = 0.7;  // The chance that the true scatter is less than the answer.
  std::vector<double> chances;
  for (double sigma = kLeast; sigma < kGreatest; sigma *= kStep) {
    double sum = 0;
    for (const Measured& offset : offsets) sum += log_likelihood(offset, sigma);
    chances.push_back(sum);
  }
  const double highest = std::ranges::max(chances);
  double total = 0;
  for (double& chance : chances) chance = total += std::exp(chance - highest);
  return kLeast *
         std::pow(kStep, std::ranges::lower_bound(chances, kCaution * total) - chances.begin());
}

}  // namespace

SiteScatter site_scatter_of(std::span<const Deviation> of_members) {
  constexpr double kSoundCapture = 0.012;  // Metres: the error of a wall in one that is not bent.
  constexpr double kKinks = 0.7;
  constexpr double kWidestSlack = 0.12;  // Farther off, furniture would pass for the wall.
  const std::vector<Measured> offsets = offsets_of_walls(of_members);
  if (offsets.empty()) return {};
  const double bending =
      std::sqrt(std::max(square(sigma_of_most(offsets, 0.5)) - square(kSoundCapture), 0.0));
  // A capture that bends also has kinks, of which the adjustment's smooth model knows nothing.
  const double sigma = std::max(unexplained_sigma(offsets), kKinks * bending);
  const Measured usual{0, std::hypot(sigma, sigma_of_most(offsets, kShareOfWalls))};
  return {sigma, std::min(2 * sigma, kWidestSlack), usual.least_fault(0)};
}

std::optional<double> resolving_power(std::span<const Deviation> of_members, double tolerance) {
  const std::vector<Measured> offsets = offsets_of_walls(of_members);
  if (offsets.empty()) return std::nullopt;
  return Measured{0, sigma_of_most(offsets, kShareOfWalls)}.least_fault(tolerance);
}

}  // namespace onplan
