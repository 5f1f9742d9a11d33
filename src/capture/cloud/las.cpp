// ASPRS LAS 1.0 to 1.4, with the units of its coordinate system.
#include <utility>

#include "capture/cloud/formats.h"
#include "core/map_projection.h"
#include "core/text.h"

namespace onplan {
namespace {

std::string bytes_at(std::istream& stream, std::uint64_t position, size_t most) {
  std::string bytes(most, '\0');
  stream.clear();
  stream.seekg(static_cast<std::streamoff>(position))
      .read(bytes.data(), static_cast<std::streamsize>(most));
  bytes.resize(stream.gcount());
  return bytes;
}

template <typename T>
T value_at(std::string_view bytes, size_t position) {
  ByteReader reader(bytes);
  reader.take(position);
  return reader.read<T>();
}

void read_geotiff_units(std::string_view keys, PointStream& points) {
  constexpr int kModelType = 1024;
  constexpr int kGeographic = 2;
  constexpr int kProjectedSystem = 3072;
  constexpr int kLinearUnits = 3076;
  constexpr int kVerticalUnits = 4099;
  constexpr int kMetre = 9001;  // The foot and the US survey foot follow.
  constexpr std::array kMetres{1.0, 0.3048, 1200.0 / 3937};
  std::optional<int> system;
  for (size_t at = 8; at + 8 <= keys.size(); at += 8) {
    const int key = value_at<std::uint16_t>(keys, at);
    const int value = value_at<std::uint16_t>(keys, at + 6);
    const size_t unit = value - kMetre;
    if (key == kModelType) points.is_in_degrees = value == kGeographic;
    if (key == kProjectedSystem) system = value;
    if (key == kLinearUnits && unit < kMetres.size()) points.unit = kMetres.at(unit);
    if (key == kVerticalUnits && unit < kMetres.size()) points.height_unit = kMetres.at(unit);
  }
  if (system && !points.unit) points.unit = unit_of_system(*system);
}

// A system's own unit is the last that it names: UNIT["foot",0.3048].
std::optional<double> last_unit_in(std::string_view text) {
  const size_t start = text.rfind("UNIT[");
  const size_t comma = text.find(',', start);
  if (comma == std::string_view::npos) return std::nullopt;
  const auto metres =
      parse_number(trim(text.substr(comma + 1, text.find_first_of(",]", comma + 1) - comma - 1)));
  return metres > 0 ? metres : std::nullopt;
}

void read_wkt_units(std::string_view text, PointStream& points) {
  const size_t vertical =
      std::min({text.find("VERT_CS["), text.find("VERTCS["), text.find("VERTCRS["), text.size()});
  if (text.find("PROJC") < vertical || text.find("LOCAL_CS") < vertical)
    points.unit = last_unit_in(text.substr(0, vertical));
  points.height_unit = last_unit_in(text.substr(vertical));
  points.is_in_degrees = !points.unit && text.find("GEOG") < vertical;
}

// Variable length records. The extended kind, after the points, has a wider length field.
template <typename Length>
void read_units(std::istream& stream, std::uint64_t position, std::uint32_t count,
                PointStream& points) {
  constexpr size_t kHead = 52 + sizeof(Length);
  for (bool has_keys = false; count > 0; --count) {
    const std::string head = bytes_at(stream, position, kHead);
    if (head.size() < kHead) return;
    const auto id = value_at<std::uint16_t>(head, 18);
    const auto length = value_at<Length>(head, 20);
    if (head.substr(2).starts_with("LASF_Projection")) {
      const std::string body =
          bytes_at(stream, position + kHead, std::min<size_t>(length, 1 << 16));
      // A file has one directory of keys, and each would cost a run of PROJ.
      if (id == 34735 && !std::exchange(has_keys, true)) read_geotiff_units(body, points);
      if (id == 2112) read_wkt_units(body, points);
    }
    if (position + kHead + length <= position) return;
    position += kHead + length;
  }
}

}  // namespace

PointStream open_las(CloudInput& input) {
  const std::string header = bytes_at(input.stream(), 0, 375);
  const bool is_extended = value_at<std::uint8_t>(header, 25) >= 4;  // The minor version.
  const auto start = value_at<std::uint32_t>(header, 96);
  const auto kind = value_at<std::uint8_t>(header, 104);
  const auto length = value_at<std::uint16_t>(header, 105);
  if (kind >= 64)
    input.fail("this is a compressed LAZ cloud, which is not read",
               "Save it as LAS, for instance with `laszip`");
  if (kind > 10 || length < 20) throw Malformed("the points are of no format that LAS defines");
  const std::uint64_t count = std::max<std::uint64_t>(
      value_at<std::uint32_t>(header, 107), is_extended ? value_at<std::uint64_t>(header, 247) : 0);
  const auto vector_at = [&](size_t at) {
    return Vec3(value_at<double>(header, at), value_at<double>(header, at + 8),
                value_at<double>(header, at + 16));
  };
  PointStream points{.format = "LAS", .promised = count};
  read_units<std::uint16_t>(input.stream(), value_at<std::uint16_t>(header, 94),
                            value_at<std::uint32_t>(header, 100), points);
  if (is_extended)
    read_units<std::uint64_t>(input.stream(), value_at<std::uint64_t>(header, 235),
                              value_at<std::uint32_t>(header, 243), points);
  if (points.is_in_degrees)
    input.fail("its points are latitudes and longitudes", "Export it in a projected system");
  points.read = [=, &input, scale = vector_at(131), offset = vector_at(155)](const auto& visit) {
    const PointLayout layout(
        std::array<PointField, 3>{{{"x", 'I', 4, 0}, {"y", 'I', 4, 4}, {"z", 'I', 4, 8}}}, length);
    const int withheld = kind < 6 ? 0x80 : 0x04;  // The flag of a deleted point.
    input.stream().clear();
    input.stream().seekg(start);
    input.read_records(count, length, [&](const char* record) {
      visit((record[15] & withheld) != 0 ? Vec3::Constant(NAN)
                                         : Vec3(offset + scale.cwiseProduct(layout.read(record))));
    });
  };
  return points;
}

}  // namespace onplan
