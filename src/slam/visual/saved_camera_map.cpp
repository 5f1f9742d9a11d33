#include "slam/visual/saved_camera_map.h"

#include "core/files.h"
#include "onplan/error.h"
#include "slam/saved_file.h"

namespace onplan::visual {
namespace {

constexpr SavedFormat kCameraFormat{"\x89ONPLANCAM", 1};
constexpr std::uint8_t kByWheels = 2;
constexpr double kFarthestPoint = 1e9;

void write_pose(SavedWriter& out, const Rigid3& pose) {
  for (const double value : pose.affine().reshaped()) out.write<double>(value);
}

Rigid3 read_pose(SavedReader& in) {
  Rigid3 pose = Rigid3::Identity();
  for (int i = 0; i < 12; ++i) pose(i % 3, i / 3) = in.number<double>(1e4);
  if (!pose.linear().isUnitary(1e-3)) throw Malformed("a pose has no rotation");
  return pose;
}

template <typename Vector>
void write_vector(SavedWriter& out, const Vector& vector) {
  for (const auto value : vector) out.write<typename Vector::value_type>(value);
}

template <typename Vector>
Vector read_vector(SavedReader& in, double limit) {
  Vector vector;
  for (auto& value : vector)
    value = static_cast<typename Vector::value_type>(in.number<typename Vector::value_type>(limit));
  return vector;
}

void write_keyframe(SavedWriter& out, const Keyframe& keyframe, std::span<const int> numbers) {
  out.write<Nanoseconds>(keyframe.view.time).write<std::uint32_t>(keyframe.piece);
  write_pose(out, keyframe.pose);
  auto descriptor = keyframe.view.descriptors.begin();
  out.list(keyframe.view.features, [&](const Feature& feature) {
    out.write<std::int32_t>(feature.point == kNone ? kNone : numbers[feature.point]);
    write_vector(out, feature.bearing);
    out.write<float>(feature.sigma)
        .write<float>(feature.nearness)
        .write<float>(feature.nearness_sigma);
    out.write<Rgb>(feature.colour).write<Descriptor>(*descriptor++);
  });
  out.list(keyframe.cloud, [&](const ColouredPoint& point) {
    write_vector(out, point.position);
    out.write<Rgb>(point.colour);
  });
}

void read_keyframe(SavedReader& in, VisualMap& map) {
  Keyframe keyframe{{in.read<Nanoseconds>()}};
  keyframe.piece = in.index(1 << 20);
  keyframe.pose = read_pose(in);
  std::vector<int> points;
  keyframe.view.features = in.list([&] {
    const int point = points.emplace_back(in.read<std::int32_t>());
    Feature feature{.bearing = read_vector<Eigen::Vector3f>(in, 1.001)};
    for (float* value : {&feature.sigma, &feature.nearness, &feature.nearness_sigma})
      *value = static_cast<float>(in.number<float>(1e3));
    feature.colour = in.read<Rgb>();
    keyframe.view.descriptors.push_back(in.read<Descriptor>());
    if (point < kNone || point >= std::ssize(map.points) || !(feature.sigma > 0))
      throw Malformed("a feature makes no sense");
    return feature;
  });
  keyframe.cloud = in.list([&] {
    return ColouredPoint{read_vector<Eigen::Vector3f>(in, 100), in.read<Rgb>()};
  });
  const int index = map.add_keyframe(std::move(keyframe));
  for (int i = 0; i < std::ssize(points); ++i) {
    if (points[i] != kNone) map.link(points[i], {index, i});
  }
}

// What networks made. A map that has none of it ends before.
void write_learned(SavedWriter& out, const CameraMap& map) {
  const std::vector<Keyframe>& keyframes = map.map.keyframes;
  if (map.looks == 0 &&
      std::ranges::all_of(keyframes, [](const Keyframe& each) { return each.ground.empty(); }))
    return;
  out.write<std::uint32_t>(map.looks);
  for (const Keyframe& keyframe : keyframes) {
    out.list(keyframe.ground, [&](const GroundColumn& column) {
      write_vector(out, column.near);
      write_vector(out, column.far);
      out.write<std::uint8_t>(column.ends_at_foot);
    });
  }
}

void read_learned(SavedReader& in, CameraMap& map) {
  map.looks = in.read<std::uint32_t>();
  for (Keyframe& keyframe : map.map.keyframes) {
    keyframe.ground = in.list([&] {
      return GroundColumn{read_vector<Eigen::Vector3f>(in, 1.001),
                          read_vector<Eigen::Vector3f>(in, 1.001), in.read<std::uint8_t>() != 0};
    });
  }
}

CameraMap decode_camera_map(SavedReader& in) {
  const auto scale = in.read<std::uint8_t>();
  CameraMap result{.is_metric = scale != 0, .is_by_wheels = scale == kByWheels};
  constexpr size_t kLongestSide = 1 << 15;
  result.camera = {static_cast<Lens>(in.index(3)), in.index(kLongestSide),
                   in.index(kLongestSide),         read_vector<Vec2>(in, 1e7),
                   read_vector<Vec2>(in, 1e7),     read_vector<std::array<double, 8>>(in, 1e9)};
  VisualMap& map = result.map;
  map.points = in.list([&] { return MapPoint{read_vector<Vec3>(in, kFarthestPoint)}; });
  const size_t count = in.list([&] { return read_keyframe(in, map), 0; }).size();
  map.ties = in.list([&] {
    DepthTie tie{in.index(count), in.index(count), read_pose(in), Mat6::Zero()};
    for (double& value : tie.information.reshaped()) value = in.number<double>(1e30);
    if (tie.from == tie.to) throw Malformed("a keyframe is tied to itself");
    return tie;
  });
  result.renewals = in.list([&] {
    return Renewal{{read_vector<Vec2>(in, 1e9), read_vector<Vec2>(in, 1e9)},
                   in.index(count + 1),
                   in.index(count + 1)};
  });
  result.frames = in.list([&] {
    return FrameRecord{in.read<Nanoseconds>(), static_cast<State>(in.index(4)), in.index(count),
                       read_pose(in), in.read<std::uint32_t>()};
  });
  for (int piece = 0; piece == 0 || piece < result.count_pieces(); ++piece) {
    if (map.keyframes_of(piece).empty()) throw Malformed("a piece has no keyframes");
  }
  if (in.remaining() > 0) read_learned(in, result);
  return result;
}

}  // namespace

std::string encode_camera_map(const CameraMap& map) {
  SavedWriter out;
  const Camera& camera = map.camera;
  out.write<std::uint8_t>(map.is_by_wheels ? kByWheels : map.is_metric)
      .write<std::uint32_t>(static_cast<std::uint32_t>(camera.lens));
  out.write<std::uint32_t>(camera.width).write<std::uint32_t>(camera.height);
  write_vector(out, camera.focal);
  write_vector(out, camera.centre);
  write_vector(out, camera.distortion);
  std::vector<int> numbers;
  std::vector<Vec3> positions;
  for (const MapPoint& point : map.map.points) {
    numbers.push_back(static_cast<int>(positions.size()));
    if (!point.sightings.empty())
      positions.emplace_back(point.position.cwiseMax(-kFarthestPoint).cwiseMin(kFarthestPoint));
  }
  out.list(positions, [&](const Vec3& position) { write_vector(out, position); });
  out.list(map.map.keyframes,
           [&](const Keyframe& keyframe) { write_keyframe(out, keyframe, numbers); });
  out.list(map.map.ties, [&](const DepthTie& tie) {
    out.write<std::uint32_t>(tie.from).write<std::uint32_t>(tie.to);
    write_pose(out, tie.pose);
    for (const double value : tie.information.reshaped()) out.write<double>(value);
  });
  out.list(map.renewals, [&](const Renewal& renewal) {
    write_vector(out, renewal.region.min());
    write_vector(out, renewal.region.max());
    out.write<std::uint32_t>(renewal.first).write<std::uint32_t>(renewal.end);
  });
  out.list(map.frames, [&](const FrameRecord& frame) {
    out.write<Nanoseconds>(frame.time)
        .write<std::uint32_t>(static_cast<std::uint32_t>(frame.state));
    out.write<std::uint32_t>(std::max(frame.keyframe, 0));
    write_pose(out, frame.pose);
    out.write<std::uint32_t>(frame.matched);
  });
  write_learned(out, map);
  return kCameraFormat.pack(out);
}

bool is_camera_map(const std::filesystem::path& file) {
  return read_file(file, 16).starts_with(kCameraFormat.magic);
}

CameraMap read_camera_map(const std::filesystem::path& file) {
  if (!is_camera_map(file))
    throw InputError(file, "", "this is not a camera's saved map",
                     "Give the map.onplan that `onplan map` made of a camera's recording");
  CameraMap map;
  kCameraFormat.unpack(file, [&](SavedReader& in) { map = decode_camera_map(in); });
  return map;
}

}  // namespace onplan::visual
