#include "slam/visual/settling.h"

#include <fmt/core.h>

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <map>

#include "core/parallel.h"
#include "core/quantile.h"
#include "core/voxels.h"
#include "perceive/vanishing.h"
#include "slam/cloud/planes.h"
#include "slam/evidence.h"
#include "slam/sample.h"
#include "slam/visual/wheel_bridge.h"

namespace onplan::visual {
namespace {

// The main piece of a saved map stays the main one.
void number_pieces(CameraMap& map) {
  constexpr int kFewestFrames = 10;
  constexpr int kOfSavedMap = 1 << 30;
  std::map<int, int> sizes;
  for (const Keyframe& keyframe : map.map.keyframes)
    sizes[keyframe.piece] =
        keyframe.is_old && keyframe.piece == 0 ? kOfSavedMap : sizes[keyframe.piece];
  for (const FrameRecord& frame : map.frames) {
    if (frame.state == State::kTracking) ++sizes[map.piece_of(frame)];
  }
  std::vector<std::pair<int, int>> ranked(sizes.begin(), sizes.end());
  std::ranges::stable_sort(ranked, std::greater(), &std::pair<int, int>::second);
  for (FrameRecord& frame : map.frames) {
    const int piece = map.piece_of(frame);
    if (piece != kNone && piece != ranked[0].first && sizes[piece] < kFewestFrames)
      frame = {frame.time, State::kLost};
  }
  for (Keyframe& keyframe : map.map.keyframes)
    keyframe.piece = static_cast<int>(
        std::ranges::find(ranked, keyframe.piece, &std::pair<int, int>::first) - ranked.begin());
}

// People nod, but seldom roll: the camera's rows stay level.
Vec3 up_as_held(const VisualMap& map, std::span<const int> keyframes, const Vec3& up) {
  Vec3 mean(0, 0, 0);
  Mat3 spread = Mat3::Zero();
  for (const int each : keyframes) {
    const Mat3 turn = map.keyframes[each].pose.linear();
    const Vec3 across = turn * up.cross(Vec3::UnitZ());
    mean += turn * up;
    spread += across * across.transpose();
  }
  const Vec3 way = mean.normalized();
  const Vec3 least =
      Eigen::SelfAdjointEigenSolver<Mat3>(spread - 0.05 * mean.norm() * way * way.transpose())
          .eigenvectors()
          .col(0);
  return least.dot(way) < 0 ? -least : least;
}

std::optional<Vec3> up_by_depths(const CameraMap& map, std::span<const int> keyframes,
                                 const Vec3& guess) {
  constexpr double kCube = 0.3;  // Metres.
  constexpr size_t kFewestFacets = 60;
  std::vector<Facet> facets;
  for (const int each : keyframes) {
    VoxelMap<Moments> cubes;
    for (const ColouredPoint& point : map.map.keyframes[each].cloud) {
      const Vec3 position = map.map.keyframes[each].pose * point.position.cast<double>();
      cubes[voxel_at(position, kCube)].add(position);
    }
    for (const Moments& cube : cubes.values()) {
      if (const auto facet = cube.facet(kCube)) facets.push_back(*facet);
    }
  }
  return facets.size() < kFewestFacets ? std::nullopt
                                       : std::optional(find_vertical(facets, guess, radians(20)));
}

std::optional<Vec3> up_by_edges(const CameraMap& map, const Rig& rig,
                                std::span<const int> keyframes, const Vec3& guess) {
  std::vector<std::vector<Arc>> found(keyframes.size());
  parallel_for(found.size(), [&](size_t i) {
    const std::string& jpeg = map.map.keyframes[keyframes[i]].jpeg;
    if (!jpeg.empty())
      found[i] = find_arcs(grey_of(decode_colour(jpeg, "")), rig.camera, rig.usable);
  });
  std::vector<Arc> arcs;
  for (size_t i = 0; i < found.size(); ++i) {
    const Mat3 turn = map.map.keyframes[keyframes[i]].pose.linear();
    for (const Arc& arc : found[i]) arcs.push_back({turn * arc.from, turn * arc.to});
  }
  const std::optional<Mat3> axes = find_building_axes(arcs, guess);
  return axes ? std::optional<Vec3>(axes->col(2)) : std::nullopt;
}

// The lowest that many points go: the floor, or where that is bare, the foot of the walls.
double lowest_among(std::vector<double> heights, double thickness) {
  const double low = quantile_of(heights, 0.02);
  std::erase_if(heights, [&](double height) { return std::abs(height - low) > thickness; });
  return median_of(std::move(heights));
}

double carried_height(const CameraMap& map, std::span<const int> keyframes) {
  std::vector<double> heights;
  for (const int each : keyframes) {
    for (const ColouredPoint& point : map.points_seen(each))
      heights.push_back(point.position.z() - map.map.keyframes[each].pose.translation().z());
  }
  const double rough = heights.empty() ? 0 : -quantile_of(heights, 0.02);
  return rough > 0.05 ? -lowest_among(std::move(heights), 0.08 * rough) : Walk::kEyeHeight;
}

void level_piece(CameraMap& map, int piece, const Rig& rig, const Vec3& up) {
  const std::vector<int> keyframes = map.map.keyframes_of(piece);
  const Vec3 guess = up_as_held(map.map, keyframes, up);
  std::optional<Vec3> vertical = up_by_depths(map, sample_of(keyframes, 60), guess);
  if (!vertical) vertical = up_by_edges(map, rig, sample_of(keyframes, 16), guess);
  const Mat3 level = levelling_of(vertical.value_or(guess));
  const Rigid3 first = Rigid3(level) * map.map.keyframes[keyframes[0]].pose;
  const Rigid2 start(first.translation().head<2>(), angle_of(first.linear().col(2).head<2>()));
  map.move(piece, {to_rigid3(start.inverse()) * Rigid3(level)});
}

void warn_of_losses(const CameraMap& map, Warnings& warnings) {
  constexpr size_t kMostListed = 5;
  size_t spells = 0;
  std::string times;
  for (size_t i = 0; i < map.frames.size(); ++i) {
    const bool begins = map.frames[i].state != State::kTracking &&
                        (i == 0 || map.frames[i - 1].state == State::kTracking);
    if (begins && ++spells <= kMostListed)
      times += fmt::format("{}{:.2f}", spells > 1 ? ", " : "", to_seconds(map.frames[i].time));
  }
  if (spells == 0) return;
  warnings.push_back(fmt::format(
      "{} of {} frames have no pose: tracking was lost from time {}{}. frames.csv lists them.",
      std::ssize(map.frames) -
          std::ranges::count(map.frames, State::kTracking, &FrameRecord::state),
      map.frames.size(), times, spells > kMostListed ? " and later" : ""));
}

}  // namespace

std::optional<double> scale_by_wheels(const CameraMap& map, int piece,
                                      const std::optional<Rigid3>& base_from_camera) {
  constexpr double kLeg = 0.7;                  // Metres.
  constexpr double kLargestTurn = radians(12);  // A camera of unknown place swings out in a turn.
  const Vec2 mount =
      base_from_camera ? Vec2(base_from_camera->translation().head<2>()) : Vec2(0, 0);
  std::vector<Vec2> legs;  // As the camera and as the wheels have them.
  std::optional<std::pair<Vec3, Rigid2>> from;
  for (const FrameRecord& frame : map.frames) {
    if (map.piece_of(frame) != piece || !frame.odometry) continue;
    if (from) {
      const double driven = (*frame.odometry * mount - from->second * mount).norm();
      if (driven < kLeg) continue;
      if (base_from_camera ||
          std::abs((from->second.inverse() * *frame.odometry).angle()) < kLargestTurn)
        legs.emplace_back((frame.pose.translation() - from->first).norm(), driven);
    }
    from = {frame.pose.translation(), *frame.odometry};
  }
  std::vector<double> ratios;
  ratios.reserve(legs.size());
  for (const Vec2& leg : legs) ratios.push_back(leg.y() / std::max(leg.x(), 1e-9));
  if (ratios.size() < 2) return std::nullopt;
  const double usual = median_of(ratios);
  Vec2 sums(0, 0);
  for (size_t i = 0; i < legs.size(); ++i) {
    if (std::abs(ratios[i] / usual - 1) < 0.2)
      sums += legs[i].x() * legs[i];  // Else the wheels slipped.
  }
  return sums.x() > 0 ? std::optional(sums.y() / sums.x()) : std::nullopt;
}

std::vector<Floor> floors_of(const CameraMap& map, int piece) {
  constexpr double kLowestStorey = 2.1;  // Metres.
  constexpr int kFewestKeyframes = 12;
  constexpr double kStoop = 0.6;
  const std::vector<int> keyframes = map.map.keyframes_of(piece);
  const auto height_of = [&](int keyframe) {
    return map.map.keyframes[keyframe].pose.translation().z();
  };
  std::vector<double> left(keyframes.size());
  std::ranges::transform(keyframes, left.begin(), height_of);
  std::vector<double> levels;  // Of the camera.
  while (!left.empty()) {
    const auto crowd_at = [&](double level) {
      return std::ranges::count_if(
          left, [&](double each) { return std::abs(each - level) < kStoop / 3; });
    };
    const double level = *std::ranges::max_element(left, {}, crowd_at);
    if (!levels.empty() && crowd_at(level) < kFewestKeyframes) break;
    levels.push_back(level);
    std::erase_if(left, [&](double each) { return std::abs(each - level) < kLowestStorey; });
  }
  std::ranges::sort(levels);
  const double carried = carried_height(map, sample_of(keyframes, 100));
  std::vector<Floor> floors(levels.size());
  for (const int each : keyframes) {
    const auto above = std::ranges::upper_bound(levels, height_of(each) + kStoop);
    floors[std::max<std::ptrdiff_t>(above - levels.begin() - 1, 0)].keyframes.push_back(each);
  }
  for (size_t i = 0; i < floors.size(); ++i) {
    std::vector<double> heights;
    for (const int each : sample_of(floors[i].keyframes, 100)) {
      for (const ColouredPoint& point : map.points_seen(each)) {
        if (std::abs(point.position.z() - levels[i] + carried) < kStoop)
          heights.push_back(point.position.z());
      }
    }
    floors[i].height =
        heights.empty() ? levels[i] - carried : lowest_among(std::move(heights), 0.12);
  }
  return floors;
}

void settle(CameraMap& map, const Rig& rig, const Vec3& up, Warnings& warnings) {
  number_pieces(map);
  warn_of_losses(map, warnings);
  if (!map.map.keyframes.empty() && !map.map.keyframes[0].is_old) {
    map.is_by_wheels = !rig.is_metric() && scale_by_wheels(map, 0, rig.base_from_camera);
    map.is_metric = rig.is_metric() || map.is_by_wheels;
  }
  double height = Walk::kEyeHeight;
  for (int piece = 0; piece < map.count_pieces(); ++piece) {
    const std::vector<int> keyframes = sample_of(map.map.keyframes_of(piece), 100);
    if (!map.map.keyframes[keyframes[0]].is_old) {
      level_piece(map, piece, rig, up);
      const auto by_wheels =
          map.is_metric ? scale_by_wheels(map, piece, rig.base_from_camera) : std::nullopt;
      if (!rig.is_metric())
        map.move(piece, {.scale = by_wheels.value_or(height / carried_height(map, keyframes))});
      map.move(piece, {Rigid3(Eigen::Translation3d(0, 0, -floors_of(map, piece)[0].height))});
    }
    if (piece == 0) height = carried_height(map, keyframes);
  }
  if (!map.is_metric) return;
  bridge_by_wheels(map, rig, warnings);
  number_pieces(map);
}

}  // namespace onplan::visual
