#include "core/spline.h"

#include <algorithm>
#include <array>

#include "core/bytes.h"

namespace onplan {
namespace {

constexpr int kHighestDegree = 25;

}  // namespace

Spline Spline::of(int degree, std::vector<double> knots, std::span<const Vec3> points,
                  std::span<const double> weights) {
  Spline spline{degree, std::move(knots)};
  for (size_t i = 0; i < points.size(); ++i)
    spline.controls.emplace_back((i < weights.size() ? weights[i] : 1) * points[i].homogeneous());
  return spline;
}

void Spline::check() const {
  if (degree < 1 || degree > kHighestDegree || std::ssize(controls) <= degree ||
      knots.size() != controls.size() + degree + 1 || !std::ranges::is_sorted(knots) ||
      knots[degree] >= knots[controls.size()] ||
      std::ranges::any_of(controls, [](const Eigen::Vector4d& point) { return point.w() <= 0; })) {
    throw Malformed("a spline's degree, knots and weights do not fit together");
  }
}

std::vector<double> Spline::steps(int per_span) const {
  const int count = degree == 1 ? 1 : per_span;
  std::vector<double> steps;
  for (size_t span = degree; span < controls.size(); ++span) {
    for (int i = 0; i < count && knots[span] < knots[span + 1]; ++i) {
      steps.push_back(std::lerp(knots[span], knots[span + 1], static_cast<double>(i) / count));
    }
  }
  steps.push_back(knots[controls.size()]);
  return steps;
}

Eigen::Vector4d Spline::at(double parameter) const {
  const auto after =
      std::upper_bound(knots.begin() + degree + 1, knots.begin() + std::ssize(controls), parameter);
  const size_t first = after - knots.begin() - 1 - degree;
  std::array<Eigen::Vector4d, kHighestDegree + 1> points;
  std::copy_n(&controls[first], degree + 1, points.begin());
  for (int level = 1; level <= degree; ++level) {
    for (int i = degree; i >= level; --i) {
      const double low = knots[first + i];
      const double high = knots[first + i + degree + 1 - level];
      const double share = high > low ? (parameter - low) / (high - low) : 0;
      points[i] = (1 - share) * points[i - 1] + share * points[i];
    }
  }
  return points[degree];
}

std::vector<Vec3> Spline::trace() const {
  check();
  std::vector<Vec3> points;
  // Few spans are long ones.
  for (const double step : steps(std::max(4, 48 / (static_cast<int>(controls.size()) - degree)))) {
    points.emplace_back(at(step).hnormalized());
  }
  return points;
}

}  // namespace onplan
