#include "slam/saved_map.h"

#include "slam/saved_file.h"

namespace onplan {
namespace {

constexpr SavedFormat kLidarFormat{"\x89ONPLANMAP", 1};

struct Writer : SavedWriter {
  void point(const Vec2& value) {
    write<float>(static_cast<float>(value.x())).write<float>(static_cast<float>(value.y()));
  }
  void pose(const Rigid2& value) {
    write<double>(value.translation().x()).write<double>(value.translation().y());
    write<double>(value.angle());
  }
};

Vec2 read_point(SavedReader& in) { return Vec2{in.number<float>(1e3), in.number<float>(1e3)}; }

Rigid2 read_planar_pose(SavedReader& in) {
  return Rigid2{in.number<double>(1e4), in.number<double>(1e4), in.number<double>(7)};
}

LidarMap decode(SavedReader& in, const LidarOptions& options) {
  LidarMap map;
  map.submaps = in.list([&] {
    map.poses.push_back(read_planar_pose(in));
    return Submap(in.list([&] {
      return Sweep{read_point(in), in.list([&] { return read_point(in); })};
    }),
                  options);
  });
  const size_t count = map.submaps.size();
  map.ties = in.list([&] {
    Tie tie{in.index(count), in.index(count), read_planar_pose(in)};
    for (double& value : tie.information.reshaped()) value = in.number<double>(1e30);
    tie.doubtful = in.read<std::uint8_t>() != 0;
    if (tie.from == tie.to) throw Malformed("a submap is tied to itself");
    return tie;
  });
  map.path = in.list([&] {
    return PathPose{in.read<Nanoseconds>(), in.index(count), read_planar_pose(in)};
  });
  if (count == 0) throw Malformed("it has no submaps");
  return map;
}

}  // namespace

std::string encode_saved_map(const LidarMap& map) {
  Writer out;
  auto pose = map.poses.begin();
  out.list(map.submaps, [&](const Submap& submap) {
    out.pose(*pose++);
    out.list(submap.sweeps, [&](const Sweep& sweep) {
      out.point(sweep.origin);
      out.list(sweep.hits, [&](const Vec2& hit) { out.point(hit); });
    });
  });
  out.list(map.ties, [&](const Tie& tie) {
    out.write<std::uint32_t>(tie.from).write<std::uint32_t>(tie.to);
    out.pose(tie.pose);
    for (const double value : tie.information.reshaped()) out.write<double>(value);
    out.write<std::uint8_t>(tie.doubtful);
  });
  out.list(map.path, [&](const PathPose& scan) {
    out.write<Nanoseconds>(scan.time).write<std::uint32_t>(scan.piece);
    out.pose(scan.piece_from_base);
  });
  return kLidarFormat.pack(out);
}

LidarMap read_saved_map(const std::filesystem::path& file, const LidarOptions& options) {
  LidarMap map;
  kLidarFormat.unpack(file, [&](SavedReader& in) { map = decode(in, options); });
  return map;
}

}  // namespace onplan
