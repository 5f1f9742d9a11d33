#include "core/ros_map.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/files.h"
#include "core/picture.h"
#include "core/text.h"
#include "core/yaml.h"
#include "onplan/error.h"

namespace onplan {
namespace {

namespace fs = std::filesystem;

// The greys and thresholds of map_saver.
constexpr std::uint8_t kUnknownGrey = 205;
constexpr std::uint8_t kFreeGrey = 254;
constexpr double kOccupiedThreshold = 0.65;
constexpr double kFreeThreshold = 0.196;

class Fields {
 public:
  Fields(const fs::path& file, Warnings& warnings) : file_(file) {
    const YAML::Node root = read_yaml(file);
    if (!root.IsMap()) {
      throw InputError(file, "", "this is not a list of `name: value` lines",
                       "Give the YAML file that map_saver wrote");
    }
    constexpr std::array kKnown{"image",           "resolution",  "origin", "negate",
                                "occupied_thresh", "free_thresh", "mode"};
    for (const auto& entry : root) {
      const std::string name = lower_case(trim(entry.first.Scalar()));
      if (!nodes_.emplace(name, entry.second).second) fail(name, "is given twice", "Keep one");
      if (std::ranges::find(kKnown, name) == kKnown.end()) {
        warnings.push_back(
            fmt::format("{}: the field {} means nothing in a ROS map and is ignored.",
                        file.filename().string(), excerpt(name)));
      }
    }
  }

  [[noreturn]] void fail(const std::string& name, const std::string& cause,
                         const std::string& remedy) const {
    const std::string line = has(name) ? line_at(nodes_.at(name).Mark()) : "";
    throw InputError(file_, line, fmt::format("`{}` {}", name, cause), remedy);
  }

  bool has(const std::string& name) const { return nodes_.contains(name); }

  const YAML::Node& node(const std::string& name) const {
    if (!has(name)) fail(name, "is missing", "Add it: a map needs image, resolution and origin");
    return nodes_.at(name);
  }

  std::string word(const std::string& name, const char* otherwise) const {
    return has(name) ? lower_case(trim(node(name).Scalar())) : otherwise;
  }

  double number(const std::string& name, const YAML::Node& value) const {
    const std::optional<double> parsed = parse_number(trim(value.Scalar()));
    if (!parsed || !(std::abs(*parsed) < 1e9)) {
      fail(name, fmt::format("holds {}, which is not a usable number", excerpt(value.Scalar())),
           "Write a finite number with a decimal point");
    }
    return *parsed;
  }

  double threshold(const std::string& name, double otherwise) const {
    const double value = has(name) ? number(name, node(name)) : otherwise;
    if (value < 0 || value > 1) fail(name, "is not between 0 and 1", "Give a share, such as 0.65");
    return value;
  }

 private:
  fs::path file_;
  std::map<std::string, YAML::Node> nodes_;
};

GridFrame read_frame(const Fields& fields, Warnings& warnings) {
  const double resolution = fields.number("resolution", fields.node("resolution"));
  if (resolution < 1e-4 || resolution > 1) {
    fields.fail("resolution", "is not between 0.0001 and 1", "Give metres a pixel, such as 0.05");
  }
  const YAML::Node& origin = fields.node("origin");
  if (!origin.IsSequence() || origin.size() != 3) {
    fields.fail("origin", "is not a list of three numbers", "Write it as [x, y, yaw]");
  }
  const auto part = [&](int index) { return fields.number("origin", origin[index]); };
  if (std::abs(part(2)) > 2 * kPi + 0.01) {
    warnings.push_back(
        fmt::format("The yaw in `origin` is {}, which is more than a turn. It is taken as radians, "
                    "as ROS does; "
                    "that many degrees would be {:.4f}.",
                    part(2), radians(part(2))));
  }
  return {resolution, Rigid2(part(0), part(1), part(2))};
}

fs::path find_picture(const Fields& fields, const fs::path& file, Warnings& warnings) {
  std::string name(trim(fields.node("image").Scalar()));
  fs::path stated = file.parent_path() / name;
  std::error_code absent;
  if (fs::is_regular_file(stated, absent)) return stated;
  // Maps are often saved with the absolute path that they had on the robot.
  std::ranges::replace(name, '\\', '/');
  fs::path beside = file.parent_path() / fs::path(name).filename();
  if (!fs::is_regular_file(beside, absent)) {
    fields.fail("image", fmt::format("names {}, which does not exist", excerpt(name)),
                "Put the picture beside this file, or correct the name");
  }
  warnings.push_back(fmt::format("{}: there is no {}; the {} beside the YAML file is used.",
                                 file.filename().string(), excerpt(name),
                                 beside.filename().string()));
  return beside;
}

// What each grey value stands for, by Nav2's rules.
std::array<Occupancy, 256> read_legend(const Fields& fields) {
  const std::string mode = fields.word("mode", "trinary");
  if (mode != "trinary" && mode != "scale" && mode != "raw") {
    fields.fail("mode", "is " + excerpt(mode), "Use trinary, scale or raw");
  }
  const std::string negate = fields.word("negate", "0");
  const bool negated = negate == "1" || negate == "true";
  if (!negated && negate != "0" && negate != "false") {
    fields.fail("negate", "is " + excerpt(negate), "Use 0 or 1");
  }
  const double occupied = fields.threshold("occupied_thresh", kOccupiedThreshold);
  const double free = fields.threshold("free_thresh", kFreeThreshold);
  if (free > occupied) fields.fail("free_thresh", "is above `occupied_thresh`", "Swap the two");

  std::array<Occupancy, 256> legend{};
  for (int grey = 0; grey < 256; ++grey) {
    const double chance = mode == "raw" ? grey / 100.0 : (negated ? grey : 255 - grey) / 255.0;
    if (chance > occupied && chance <= 1) legend[grey] = Occupancy::kOccupied;
    if (chance < free) legend[grey] = Occupancy::kFree;
  }
  return legend;
}

}  // namespace

RosMap read_ros_map(const fs::path& file, Warnings& warnings) {
  const Fields fields(file, warnings);
  const GridFrame frame = read_frame(fields, warnings);
  std::array<Occupancy, 256> legend = read_legend(fields);
  const fs::path picture_file = find_picture(fields, file, warnings);
  const Picture picture = read_picture(picture_file);

  // Some releases of Nav2 save unknown space as 205 beside a threshold that reloads it as free.
  const std::vector<std::uint8_t>& greys = picture.grey.cells();
  if (legend[kUnknownGrey] == Occupancy::kFree &&
      static_cast<size_t>(std::ranges::count(greys, kUnknownGrey)) > greys.size() / 200) {
    legend[kUnknownGrey] = Occupancy::kUnknown;
    warnings.push_back(fmt::format(
        "{}: `free_thresh` would turn the unknown grey (205) into free space; it is kept unknown. "
        "Set it to 0.196 for other tools.",
        file.filename().string()));
  }
  Grid<Occupancy> grid = picture.grey.map([&](std::uint8_t grey) { return legend[grey]; });
  for (size_t i = 0; i < picture.opacity.cells().size(); ++i) {
    if (picture.opacity.cells()[i] < 128) grid.cells()[i] = Occupancy::kUnknown;
  }
  return {{std::move(grid), frame}, picture_file};
}

bool is_tidied(const std::filesystem::path& file) {
  return std::filesystem::is_regular_file(file) &&
         read_file(file, 128).find(kTidiedMark) != std::string::npos;
}

void write_ros_map(const OccupancyMap& map, OutputFolder& folder, const std::string& name,
                   std::string_view remark) {
  std::string picture = encode_pgm(map.grid.map([](Occupancy cell) {
    constexpr std::array<std::uint8_t, 3> kGreys{kUnknownGrey, kFreeGrey, 0};
    return kGreys[static_cast<size_t>(cell)];
  }));
  if (!remark.empty()) picture.insert(picture.find('\n'), fmt::format("\n# {}", remark));
  folder.add(name + ".pgm", std::move(picture));
  const Rigid2& origin = map.frame.world_from_grid;
  folder.add(name + ".yaml", fmt::format("image: {}.pgm\nmode: trinary\nresolution: {:.9f}\n"
                                         "origin: [{:.6f}, {:.6f}, {:.9f}]\n"
                                         "negate: 0\noccupied_thresh: {}\nfree_thresh: {}\n",
                                         name, map.frame.resolution, origin.translation().x(),
                                         origin.translation().y(), origin.angle(),
                                         kOccupiedThreshold, kFreeThreshold));
}

}  // namespace onplan
