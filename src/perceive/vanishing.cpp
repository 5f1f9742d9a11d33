#include "perceive/vanishing.h"

#include <algorithm>

#include "core/motion.h"
#include "core/random.h"

namespace onplan {
namespace {

constexpr double kUsualSlant = radians(1.5);

// An arc with what is asked of it again and again.
struct Stroke {
  Vec3 normal;
  Vec3 middle;
  double length;

  double lever_to(const Vec3& direction) const {
    return std::sqrt(std::max(1 - square(middle.dot(direction)), 0.01));
  }
  double slant_to(const Vec3& direction) const {
    return normal.dot(direction) / lever_to(direction);
  }
  const Vec3& nearest_of(std::span<const Vec3> directions) const {
    return *std::ranges::min_element(directions, {},
                                     [&](const Vec3& each) { return std::abs(slant_to(each)); });
  }
};

std::vector<Stroke> strokes_of(std::span<const Arc> arcs) {
  std::vector<Stroke> strokes;
  for (const Arc& arc : arcs) strokes.push_back({arc.normal(), arc.middle(), arc.length()});
  return strokes;
}

double support_for(std::span<const Stroke> strokes, std::span<const Vec3> directions) {
  double sum = 0;
  for (const Stroke& stroke : strokes) {
    const double slant = stroke.slant_to(stroke.nearest_of(directions));
    sum += stroke.length * std::max(0.0, 1 - square(slant / (1.5 * kUsualSlant)));
  }
  return sum;
}

}  // namespace

double slant_of(const Arc& arc, const Vec3& direction) {
  return std::abs(Stroke{arc.normal(), arc.middle(), 0}.slant_to(direction));
}

Mat3 turn_onto(std::span<const Arc> arcs, std::span<const Vec3> directions, double reach) {
  constexpr int kSteps = 15;
  const std::vector<Stroke> strokes = strokes_of(arcs);
  Mat3 turn = Mat3::Identity();
  for (int step = 0; step < kSteps; ++step, reach = std::max(0.75 * reach, kUsualSlant / 2)) {
    Mat3 curvature = 1e-6 * Mat3::Identity();
    Vec3 slope(0, 0, 0);
    for (const Stroke& given : strokes) {
      const Stroke stroke{turn * given.normal, turn * given.middle, given.length};
      const Vec3& direction = stroke.nearest_of(directions);
      const double slant = stroke.slant_to(direction);
      const Vec3 change = stroke.normal.cross(direction) / stroke.lever_to(direction);
      const double weight = std::pow(stroke.length, 1.5) / square(1 + square(slant / reach));
      curvature += weight * change * change.transpose();
      slope += weight * slant * change;
    }
    turn = rotation_of(-curvature.inverse() * slope) * turn;
  }
  return turn;
}

// Two arcs fix one direction, and a third the others (Bazin and Pollefeys, 2012).
std::optional<Mat3> find_building_axes(std::span<const Arc> arcs, const Vec3& rough_up) {
  constexpr int kTrials = 1500;
  constexpr size_t kMostTried = 400;
  constexpr size_t kFewestArcs = 12;
  constexpr double kLeastShare = 0.2;  // Arcs that lie at random give about 0.06.
  if (arcs.size() < kFewestArcs) return std::nullopt;
  std::vector<Stroke> strokes = strokes_of(arcs);
  std::ranges::stable_sort(strokes, std::greater(), &Stroke::length);
  strokes.resize(std::min(strokes.size(), kMostTried));
  Random random(1);
  const auto any_normal = [&] {
    return strokes[random.index(1 + random.index(strokes.size()))].normal;
  };
  std::array<Vec3, 3> best;
  double most = 0;
  for (int trial = 0; trial < kTrials; ++trial) {
    const Vec3 one = any_normal();
    const Vec3 first = one.cross(any_normal()).normalized();
    const Vec3 second = first.cross(any_normal()).normalized();
    const std::array axes{first, second, first.cross(second)};
    if (const double support = axes[2].norm() > 0.9 ? support_for(strokes, axes) : 0;
        support > most)
      std::tie(most, best) = std::pair(support, axes);
  }
  double length = 0;
  for (const Stroke& stroke : strokes) length += stroke.length;
  if (!(most > kLeastShare * length)) return std::nullopt;
  std::ranges::sort(best, {}, [&](const Vec3& axis) { return std::abs(axis.dot(rough_up)); });
  if (best[2].dot(rough_up) < 0) best[2] *= -1;
  Mat3 axes;
  axes << best[0], best[2].cross(best[0]), best[2];
  return turn_onto(arcs, best, 2 * kUsualSlant).transpose() * axes;
}

}  // namespace onplan
