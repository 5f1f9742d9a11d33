#include "sim/distortion/error_models.h"

namespace onplan {

LaserErrors::LaserErrors(double severity, Random& random) {
  constexpr double kOffset = 0.01;  // Metres. These are standard deviations, for a cheap laser.
  constexpr double kScale = 0.003;
  constexpr double kAngleTerm = 0.002;  // Radians.
  range_terms_ = {random.normal(severity * kOffset), random.normal(severity * kScale)};
  for (double& term : angle_terms_) term = random.normal(severity * kAngleTerm);
}

Vec2 LaserErrors::misread(const Vec2& point) const {
  const double range = std::max(point.norm(), 0.1);
  const double angle = angle_of(point);
  const Eigen::Matrix<double, 6, 1> terms{
      angle, std::sin(angle), std::cos(angle), std::sin(2 * angle), std::cos(2 * angle), 1 / range};
  return (range + range_terms_.dot(Vec2(1, range))) * unit_vector(angle + angle_terms_.dot(terms));
}

std::optional<double> LaserErrors::echo(double range, double longest, Random& random) {
  constexpr double kNoise = 0.015;  // Metres.
  constexpr double kShort = 0.004;  // These are shares of the beams.
  constexpr double kAny = 0.0005;
  constexpr double kLost = 0.01;
  constexpr double kFalloff = 0.5;  // For each metre, of the chance of something in the way.
  const double dice = random.uniform();
  if (dice < kShort)
    return -std::log(1 - random.uniform() * (1 - std::exp(-kFalloff * range))) / kFalloff;
  if (dice < kShort + kAny) return random.uniform(0, longest);
  if (dice < kShort + kAny + kLost) return std::nullopt;
  return range + random.normal(kNoise);
}

WheelErrors::WheelErrors(double severity, Random& random)
    : severity_(severity),
      base_ratio_(1 + random.normal(severity * 0.01)),
      diameter_ratio_(1 + random.normal(severity * 0.003)) {}

Vec2 WheelErrors::counted(const Vec2& step, Random& random) const {
  constexpr double kBase = 0.287;  // Metres, of a TurtleBot3 Waffle.
  constexpr double kSlip = 0.01;   // Metres, in one metre.
  const auto rolled = [&](double side, double size) {
    const double way = step[0] + side * step[1] * base_ratio_ * kBase / 2;
    return way / size + random.normal(severity_ * kSlip * std::sqrt(std::abs(way)));
  };
  const double left = rolled(-1, 2 / (diameter_ratio_ + 1));
  const double right = rolled(1, 2 / (1 / diameter_ratio_ + 1));
  return {(left + right) / 2, (right - left) / kBase};
}

}  // namespace onplan
