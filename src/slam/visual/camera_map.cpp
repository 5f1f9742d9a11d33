#include "slam/visual/camera_map.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/bytes.h"
#include "core/voxels.h"

namespace onplan::visual {
namespace {

// As a share of its range, from the angle between its rays.
double doubt_of(const VisualMap& map, const MapPoint& point) {
  Vec3 mean(0, 0, 0);
  double precision = 0;
  for (const Sighting& each : point.sightings) {
    const double weight = 1 / square(map.feature_of(each).sigma);
    mean +=
        weight * (point.position - map.keyframes[each.keyframe].pose.translation()).normalized();
    precision += weight;
  }
  double information = precision - mean.squaredNorm() / precision;
  for (const Sighting& each : point.sightings) {
    if (const Feature& feature = map.feature_of(each); feature.nearness > 0)
      information += square(feature.nearness / feature.nearness_sigma);
  }
  return 1 / std::sqrt(std::max(information, 1.0));
}

}  // namespace

std::string_view name_of(State state) {
  constexpr std::array kNames{"waiting", "not_initialized", "tracking", "lost"};
  return kNames.at(static_cast<size_t>(state));
}

int CameraMap::count_pieces() const {
  return map.keyframes.empty()
             ? 0
             : std::ranges::max_element(map.keyframes, {}, &Keyframe::piece)->piece + 1;
}

Trajectory CameraMap::path_of(int piece) const {
  Trajectory path;
  for (const FrameRecord& frame : frames) {
    if (piece_of(frame) == piece) path.push_back({frame.time, frame.pose});
  }
  return path;
}

bool CameraMap::is_current(int keyframe, const Vec3& point) const {
  return std::ranges::all_of(renewals, [&](const Renewal& renewal) {
    return keyframe >= renewal.end ||
           renewal.region.contains(point.head<2>()) == (keyframe >= renewal.first);
  });
}

std::vector<ColouredPoint> CameraMap::points_seen(int keyframe) const {
  constexpr double kLargestDoubt = 0.02;
  const Keyframe& seer = map.keyframes[keyframe];
  std::vector<ColouredPoint> points = seer.cloud;
  for (ColouredPoint& point : points)
    point.position = (seer.pose * point.position.cast<double>()).cast<float>();
  for (size_t i = 0; i < seer.view.features.size() && seer.cloud.empty(); ++i) {
    const Feature& feature = seer.view.features[i];
    if (feature.point != kNone && doubt_of(map, map.points[feature.point]) < kLargestDoubt)
      points.push_back({map.points[feature.point].position.cast<float>(), feature.colour});
  }
  return points;
}

void CameraMap::move(int piece, const Similarity3& motion) {
  map.move(piece, motion);
  for (FrameRecord& frame : frames) {
    if (piece_of(frame) == piece) frame.pose = motion * frame.pose;
  }
}

std::string frames_table(const CameraMap& map) {
  std::string text = "time,state,piece,matched\n";
  for (const FrameRecord& frame : map.frames) {
    const int piece = map.piece_of(frame);
    text += fmt::format("{},{},{},{}\n", format_time(frame.time), name_of(frame.state),
                        piece == kNone ? "" : std::to_string(piece + 1), frame.matched);
  }
  return text;
}

std::string coloured_cloud(const CameraMap& map) {
  constexpr double kSpacing = 0.025;  // Metres.
  struct Sum {
    Eigen::Vector3f position{0, 0, 0};
    Eigen::Vector3f colour{0, 0, 0};
    float count = 0;
  };
  VoxelMap<Sum> sums;
  for (const int keyframe : map.map.keyframes_of(0)) {
    for (const auto& [position, colour] : map.points_seen(keyframe)) {
      if (!map.is_current(keyframe, position.cast<double>())) continue;
      Sum& sum = sums[voxel_at(position.cast<double>(), kSpacing)];
      sum = {sum.position + position, sum.colour + Eigen::Vector3f(colour[0], colour[1], colour[2]),
             sum.count + 1};
    }
  }
  ByteWriter out{
      fmt::format("ply\nformat binary_little_endian 1.0\nelement vertex {}\nproperty float "
                  "x\nproperty float y\n"
                  "property float z\nproperty uchar red\nproperty uchar green\nproperty uchar "
                  "blue\nend_header\n",
                  sums.values().size())};
  for (const Sum& sum : sums.values()) {
    for (const float value : sum.position) out.write<float>(value / sum.count);
    for (const float value : sum.colour)
      out.write<std::uint8_t>(static_cast<std::uint8_t>(value / sum.count));
  }
  return std::move(out.bytes);
}

}  // namespace onplan::visual
