#include "core/map_projection.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/bytes.h"
#include "core/files.h"
#include "core/process.h"
#include "core/text.h"

namespace onplan {
namespace {

std::string ask_proj(const std::vector<std::string>& words, const std::string& input) {
  const ScratchFolder scratch;
  std::ofstream(scratch.path() / "in") << input;
  const Finished run = run_program(words, scratch.path() / "in", scratch.path() / "out");
  if (run.outcome == Finished::kNotInstalled)
    throw Malformed("PROJ's programs are not installed (Debian's proj-bin)");
  if (run.outcome != Finished::kDone) throw Malformed("PROJ does not know that system");
  return read_file(scratch.path() / "out");
}

// Only the number is passed on, as the rest of the name is a user's text.
std::string epsg_code(const std::string& system) {
  const std::string name = lower_case(system);
  const size_t first = name.find_first_of("0123456789", name.find("epsg"));
  if (first == std::string::npos) throw Malformed("the system is not named by an EPSG code");
  return "EPSG:" + name.substr(first, name.find_first_not_of("0123456789", first) - first);
}

Eigen::Matrix2d grid_from_east_north(const std::string& code) {
  auto system = nlohmann::json::parse(ask_proj({"projinfo", "-q", "-o", "PROJJSON", code}, ""),
                                      nullptr, false);
  if (system.contains("components")) system = nlohmann::json(system["components"][0]);
  if (!system.is_object() || system["type"] != "ProjectedCRS")
    throw Malformed("that is no projected system");
  Eigen::Matrix2d axes;
  for (const int i : {0, 1}) {
    nlohmann::json& axis = system["coordinate_system"]["axis"][i];
    const double metres =
        axis["unit"].is_object() ? axis["unit"].value("conversion_factor", 1.0) : 1;
    const auto is = [&](const char* direction) { return axis["direction"] == direction ? 1 : 0; };
    axes.row(i) = Vec2(is("east") - is("west"), is("north") - is("south")) / metres;
  }
  if (axes.determinant() == 0) throw Malformed("that system's axes do not run east and north");
  return axes;
}

}  // namespace

std::optional<double> unit_of_system(int epsg) {
  try {
    return 1 / grid_from_east_north(fmt::format("EPSG:{}", epsg)).row(0).norm();
  } catch (const Malformed&) {
    return std::nullopt;
  }
}

Polyline to_longitude_latitude(const std::string& system, const Polyline& points) {
  const std::string code = epsg_code(system);
  const Eigen::Matrix2d axes = grid_from_east_north(code);
  std::string lines;
  for (const Vec2& point : points)
    lines += fmt::format("{:.4f} {:.4f}\n", axes.row(0).dot(point), axes.row(1).dot(point));
  const std::string answer = ask_proj({"cs2cs", "-f", "%.9f", code, "OGC:CRS84"}, lines);
  const std::vector<std::string_view> words = split_words(answer);
  Polyline places;
  for (size_t i = 0; i + 2 < words.size(); i += 3) {
    const Vec2 place(parse_number(words[i]).value_or(NAN),
                     parse_number(words[i + 1]).value_or(NAN));
    if (place.allFinite()) places.push_back(place);
  }
  if (places.size() != points.size()) throw Malformed("the model lies outside that system's area");
  return places;
}

}  // namespace onplan
