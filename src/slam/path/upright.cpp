#include "slam/path/upright.h"

#include <Eigen/Eigenvalues>
#include <algorithm>

namespace onplan {
namespace {

using Axes = Eigen::SelfAdjointEigenSolver<Mat3>;  // The least comes first.

constexpr double kChord = 1.5;       // Metres: long enough to span the bounce of a step.
constexpr double kLevelSlope = 0.1;  // Stairs have 0.5.

// The index that lies half a chord further along the path, either way.
size_t along_from(std::span<const Vec3> points, size_t index, int way) {
  const size_t end = way > 0 ? points.size() - 1 : 0;
  for (double passed = 0; index != end && passed < kChord / 2; index += way)
    passed += (points[index + way] - points[index]).norm();
  return index;
}

std::vector<Vec3> chords_of(std::span<const Vec3> points) {
  std::vector<Vec3> chords;
  for (size_t i = 0; i < points.size(); ++i)
    chords.emplace_back((points[along_from(points, i, 1)] - points[along_from(points, i, -1)]) /
                        kChord);
  return chords;
}

double levelness(const Vec3& chord, const Vec3& up) {
  return 1 / square(1 + square(chord.dot(up) / kLevelSlope));
}

Axes axes_of_level_chords(std::span<const Vec3> chords, const Vec3& up) {
  Mat3 scatter = Mat3::Zero();
  for (const Vec3& chord : chords) scatter += levelness(chord, up) * chord * chord.transpose();
  return Axes(scatter);
}

// The direction to which most chords are square, whichever floor they are on.
Vec3 normal_of_most(std::span<const Vec3> chords) {
  constexpr size_t kTried = 24;
  Vec3 best = Vec3::UnitZ();
  double most = 0;
  for (size_t i = 0; i < kTried * kTried; ++i) {
    const Vec3 normal = chords[i / kTried * chords.size() / kTried].cross(
        chords[i % kTried * chords.size() / kTried]);
    if (i / kTried >= i % kTried || normal.norm() < 0.15) continue;
    double level = 0;
    for (const Vec3& chord : chords) level += chord.norm() * levelness(chord, normal.normalized());
    if (level <= most) continue;
    most = level;
    best = normal.normalized();
  }
  for (int round = 0; round < 4; ++round)
    best = axes_of_level_chords(chords, best).eigenvectors().col(0);
  return best;
}

Vec3 mean_axis(std::span<const Mat3> turns, const Vec3& in_camera) {
  Vec3 sum(0, 0, 0);
  for (const Mat3& turn : turns) sum += turn * in_camera / static_cast<double>(turns.size());
  return sum;
}

// A walker turns about the vertical. One who never turns holds the camera upright, or else the
// frame is a world's with z up, or a first picture's with y down.
Vec3 guess_up(std::span<const Mat3> turns, const Vec3& way) {
  std::vector<Vec3> guesses{Vec3::UnitZ(), -Vec3::UnitY()};
  if (!turns.empty()) {
    Mat3 mean;
    for (int i = 0; i < 3; ++i) mean.col(i) = mean_axis(turns, Vec3::Unit(i));
    const Axes axes(mean * mean.transpose());
    const bool looks_along_z = std::abs(mean.col(2).dot(way)) > std::abs(mean.col(0).dot(way));
    guesses.insert(guesses.begin(), looks_along_z ? Vec3(-mean.col(1)) : mean.col(2));
    if (axes.eigenvalues()[1] < 0.7 * axes.eigenvalues()[2])
      guesses.insert(guesses.begin(), axes.eigenvectors().col(2));
  }
  for (const Vec3& guess : guesses) {
    if (guess.cross(way).norm() > 0.7) return (guess - guess.dot(way) * way).normalized();
  }
  return way.unitOrthogonal();
}

// Cameras are at times mounted upside down, and frames are at times left-handed, so no sign is
// sure.
double log_odds_of_up(const Vec3& up, std::span<const Mat3> turns) {
  if (std::abs(up.z()) > std::cos(radians(2))) return std::copysign(3, up.z());
  for (const auto& [axis, odds] : {std::pair(Vec3(0, -1, 0), 1.5), {Vec3(0, 0, 1), 0.7}}) {
    const double along = turns.empty() ? axis.dot(up) : mean_axis(turns, axis).dot(up);
    if (std::abs(along) > 0.7) return std::copysign(odds, along);
  }
  return 0;
}

// Runs of points between flights of stairs, as first and end.
std::vector<std::pair<size_t, size_t>> level_runs(std::span<const Vec3> points,
                                                  std::span<const Vec3> chords, const Vec3& up) {
  constexpr double kLeastFlight = 0.6;  // Metres of rise. Stooping comes back up.
  std::vector<std::pair<size_t, size_t>> runs;
  const auto is_level = [&](size_t i) { return std::abs(chords[i].dot(up)) < 1.5 * kLevelSlope; };
  for (size_t i = 0; i < points.size(); ++i) {
    if (!is_level(i)) continue;
    if (runs.empty() ||
        std::abs((points[i] - points[runs.back().second - 1]).dot(up)) > kLeastFlight)
      runs.emplace_back(i, i);
    runs.back().second = i + 1;
  }
  return runs;
}

// Returns the scatter of the points about their own runs, which is flat if `up` is right.
Mat3 sort_onto_floors(std::span<const Vec3> points, std::span<const Vec3> chords,
                      Upright& upright) {
  constexpr double kLongestLanding = 7;  // Metres.
  constexpr double kHalfStorey = 1.2;
  auto runs = level_runs(points, chords, upright.up);
  std::ranges::stable_sort(runs, std::greater(),
                           [](const auto& run) { return run.second - run.first; });
  upright.floor_of.assign(points.size(), -1);
  upright.heights.clear();
  Mat3 scatter = Mat3::Zero();
  for (const auto& [first, end] : runs) {
    Vec3 mean(0, 0, 0);
    double length = 0;
    for (size_t i = first; i < end; ++i) {
      mean += points[i] / static_cast<double>(end - first);
      length += (points[i] - points[std::max(i, first + 1) - 1]).norm();
    }
    std::vector<double>& heights = upright.heights;
    const size_t floor =
        std::ranges::find_if(
            heights,
            [&](double height) { return std::abs(height - mean.dot(upright.up)) < kHalfStorey; }) -
        heights.begin();
    if (floor > 0 && floor == heights.size() && length < kLongestLanding) continue;
    if (floor == heights.size()) heights.push_back(mean.dot(upright.up));
    for (size_t i = first; i < end; ++i) {
      upright.floor_of[i] = static_cast<int>(floor);
      scatter += levelness(chords[i], 5 * upright.up) * (points[i] - mean) *
                 (points[i] - mean).transpose();
    }
  }
  return scatter;
}

void number_from_below(Upright& upright) {
  const std::vector<double> heights = upright.heights;
  std::ranges::sort(upright.heights);
  for (int& floor : upright.floor_of) {
    if (floor >= 0)
      floor = static_cast<int>(std::ranges::find(upright.heights, heights[floor]) -
                               upright.heights.begin());
  }
}

// A path that runs along the axis that is said to point up cannot correct it.
Vec3 across(const Vec3& up, const Vec3& way) {
  const Vec3 rest = up - up.dot(way) * way;
  return rest.norm() > 0.1 ? rest.normalized() : up;
}

}  // namespace

Upright find_upright(std::span<const Vec3> points, std::span<const Mat3> turns,
                     const std::optional<Vec3>& told) {
  constexpr double kLeastWidth = 0.06;  // The share of the level chords' scatter that runs across.
  const std::vector<Vec3> chords = chords_of(points);
  Upright upright{normal_of_most(chords)};
  const Axes axes = axes_of_level_chords(chords, upright.up);
  const Vec3 way = axes.eigenvectors().col(2);
  // A corridor and a flight of stairs in line with it lie in one plane too, but in an upright one.
  const Vec3 guess = told ? across(*told, way) : guess_up(turns, way);
  const double width = axes.eigenvalues()[1] / axes.eigenvalues()[2];
  const bool contradicts = std::abs(guess.dot(upright.up)) < 0.5;
  upright.is_guessed = !(width > (contradicts ? kLeastWidth : kLeastWidth / 6));
  if (upright.is_guessed) upright.up = guess;
  for (int round = 0; round < 3 && !upright.is_guessed; ++round) {
    const Vec3 normal = Axes(sort_onto_floors(points, chords, upright)).eigenvectors().col(0);
    if (std::abs(normal.dot(upright.up)) > 0.98) upright.up = normal;
  }
  upright.log_odds =
      told ? std::copysign(30, told->dot(upright.up)) : log_odds_of_up(upright.up, turns);
  if (upright.log_odds < 0) upright.up = -upright.up;
  upright.log_odds = std::abs(upright.log_odds);
  sort_onto_floors(points, chords, upright);
  number_from_below(upright);
  return upright;
}

}  // namespace onplan
