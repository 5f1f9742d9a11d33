#include "slam/saved_map.h"

#include <fmt/core.h>

#include "core/bytes.h"
#include "core/compression.h"
#include "core/files.h"
#include "onplan/error.h"

namespace onplan {
namespace {

constexpr std::string_view kMagic = "\x89ONPLANMAP";

class Writer : public ByteWriter {
 public:
  void point(const Vec2& value) {
    write<float>(static_cast<float>(value.x())).write<float>(static_cast<float>(value.y()));
  }

  void pose(const Rigid2& value) {
    write<double>(value.translation().x()).write<double>(value.translation().y());
    write<double>(value.angle());
  }

  template <typename T, typename WriteItem>
  void list(const std::vector<T>& items, WriteItem write_item) {
    write<std::uint32_t>(items.size());
    for (const T& item : items) write_item(item);
  }
};

class Reader : public ByteReader {
 public:
  using ByteReader::ByteReader;

  template <typename T>
  double number(double limit) {
    const double value = read<T>();
    if (!(std::abs(value) <= limit)) throw Malformed("a number is out of range");
    return value;
  }

  int index(size_t count) {
    const auto value = read<std::uint32_t>();
    if (value >= count) throw Malformed("an entry names a submap that is not there");
    return static_cast<int>(value);
  }

  Vec2 point() { return Vec2{number<float>(1e3), number<float>(1e3)}; }
  Rigid2 pose() { return Rigid2{number<double>(1e4), number<double>(1e4), number<double>(7)}; }

  template <typename ReadItem>
  auto list(ReadItem read_item) {
    std::vector<decltype(read_item())> items;
    for (auto count = read<std::uint32_t>(); count > 0; --count) items.push_back(read_item());
    return items;
  }
};

LidarMap decode(std::string_view body, const LidarOptions& options) {
  Reader in(body);
  LidarMap map;
  map.submaps = in.list([&] {
    map.poses.push_back(in.pose());
    return Submap(in.list([&] {
      return Sweep{in.point(), in.list([&] { return in.point(); })};
    }),
                  options);
  });
  const size_t count = map.submaps.size();
  map.ties = in.list([&] {
    Tie tie{in.index(count), in.index(count), in.pose()};
    for (double& value : tie.information.reshaped()) value = in.number<double>(1e30);
    tie.doubtful = in.read<std::uint8_t>() != 0;
    if (tie.from == tie.to) throw Malformed("a submap is tied to itself");
    return tie;
  });
  map.path = in.list([&] { return PathPose{in.read<Nanoseconds>(), in.index(count), in.pose()}; });
  if (count == 0 || in.remaining() > 0) throw Malformed("its lists do not fill it");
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
  return ByteWriter{std::string(kMagic)}.write<std::uint32_t>(kSavedMapVersion).bytes +
         compress_zstd(out.bytes);
}

LidarMap read_saved_map(const std::filesystem::path& file, const LidarOptions& options) {
  const std::string bytes = read_file(file);
  if (!bytes.starts_with(kMagic)) {
    throw InputError(file, "", "this is not a saved map",
                     "Give the map.onplan that `onplan map` wrote");
  }
  try {
    ByteReader in(std::string_view(bytes).substr(kMagic.size()));
    const auto version = in.read<std::uint32_t>();
    if (version > kSavedMapVersion) {
      throw InputError(file, "",
                       fmt::format("the map has format version {}, and this onplan reads up to {}",
                                   version, kSavedMapVersion),
                       "Update onplan");
    }
    const Decompressed body = decompress(Codec::kZstd, in.take(in.remaining()));
    if (!body.whole || version == 0) throw Malformed("it is cut off or fails its checksum");
    return decode(body.bytes, options);
  } catch (const Malformed& fault) {
    throw InputError(file, "", std::string("the saved map is damaged: ") + fault.what(),
                     "Copy it again, or map the recording again");
  }
}

}  // namespace onplan
