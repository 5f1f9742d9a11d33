#include "match/probes.h"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace onplan {
namespace {

// Steps of the golden ratio spread every leading part of the result evenly over the whole, so a
// sum that gives up early has seen a fair sample.
template <typename T>
std::vector<T> spread_sample(std::span<const T> all, size_t count) {
  auto step = static_cast<size_t>(static_cast<double>(all.size()) / std::numbers::phi);
  while (all.size() > 1 && std::gcd(step, all.size()) != 1) ++step;
  std::vector<T> sample;
  for (size_t i = 0; i < std::min(count, all.size()); ++i)
    sample.push_back(all[i * step % all.size()]);
  return sample;
}

}  // namespace

Probes::Probes(std::span<const SurfacePoint> surface, std::span<const Vec2> free, size_t count) {
  assert(count * 3 / 2 * ScoreField::kTopScore <= 0xFFFF);
  Surface flat;
  std::ranges::copy_if(surface, std::back_inserter(flat), &SurfacePoint::flat);
  if (3 * flat.size() >= surface.size()) surface = flat;
  for (const SurfacePoint& point : spread_sample(surface, count)) {
    probes_.push_back({point.position, angle_of(point.normal)});
  }
  for (const Vec2& point : spread_sample(free, probes_.size() / 2)) probes_.push_back({point});
  if (probes_.empty()) return;

  const auto size = static_cast<double>(probes_.size());
  for (const Probe& probe : probes_) centre_ += probe.position / size;
  std::vector<double> radii;
  for (Probe& probe : probes_) {
    probe.position -= centre_;
    radii.push_back(probe.position.norm());
    mean_square_radius_ += probe.position.squaredNorm() / size;
  }
  std::ranges::sort(radii);
  radius_ = radii[radii.size() * 9 / 10];
}

void Probes::add(const Vec2& point, int channel, int weight) {
  probes_.insert(probes_.begin(), weight, {point - centre_, std::nullopt, channel});
}

std::vector<Probes::Landing> Probes::landings(double heading, double cell) const {
  const Rigid2 turn(0, 0, heading);
  std::vector<Landing> result;
  result.reserve(probes_.size());
  for (const auto& [position, facing, channel] : probes_) {
    result.push_back({floor_cell(turn * position / cell + Vec2(0.5, 0.5)),
                      facing ? ScoreField::channel_of(*facing + heading) : channel});
  }
  return result;
}

double Probes::score_on_bare_floor() const {
  double sum = 0;
  for (const Probe& probe : probes_) {
    if (probe.channel == ScoreField::kFreeChannel)
      sum += probe.facing ? ScoreField::kClutterScore : ScoreField::kTopScore;
  }
  return sum / ScoreField::kTopScore / static_cast<double>(probes_.size());
}

double Probes::distance_between(const Rigid2& a, const Rigid2& b) const {
  const double chord_squared = (a.rotate({1, 0}) - b.rotate({1, 0})).squaredNorm();
  return std::sqrt((a.translation() - b.translation()).squaredNorm() +
                   chord_squared * mean_square_radius_);
}

}  // namespace onplan
