#include "report/visits.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/bytes.h"
#include "core/ros_map.h"
#include "core/text.h"
#include "report/deviations.h"
#include "report/json_file.h"

namespace onplan {
namespace {

namespace fs = std::filesystem;

Vec2 point_from(const Json& json) { return {json.at(0).get<double>(), json.at(1).get<double>()}; }

Region region_from(const Json& rings) {
  Region region;
  for (const Json& ring : rings)
    std::ranges::transform(ring, std::back_inserter(region.emplace_back()), point_from);
  return region;
}

template <typename Enum>
Enum named(const Json& name, Enum last) {
  for (int i = 0; i <= static_cast<int>(last); ++i) {
    if (name_of(static_cast<Enum>(i)) == name.get<std::string>()) return static_cast<Enum>(i);
  }
  throw Malformed(excerpt(name.get<std::string>()) + " is no kind or status");
}

std::optional<double> resolves_in(const Json& json) {
  const Json metres = json.value("resolves_m", Json());
  return metres.is_null() ? std::nullopt
                          : std::optional(std::clamp(metres.get<double>(), 0.0, 10.0));
}

Deviation deviation_from(const Json& json) {
  const auto measured = [&](const char* value, const char* sigma,
                            double factor = 1) -> std::optional<Measured> {
    if (json.at(value).is_null()) return std::nullopt;
    return Measured{factor * json.at(value).get<double>(), factor * json.at(sigma).get<double>()};
  };
  const auto way = [&](const char* key) {
    return json.at(key).is_null() ? Vec2(1, 0) : point_from(json.at(key));
  };
  Deviation deviation{.id = json.at("id"),
                      .name = json.at("name"),
                      .kind = named(json.at("kind"), ElementKind::kSpace),
                      .condition = named(json.at("status"), Condition::kUnseen),
                      .box = {{point_from(json.at("middle")), radians(json.at("angle_deg"))},
                              point_from(json.at("size"))},
                      .planned = region_from(json.at("planned")),
                      .built = region_from(json.at("built")),
                      .direction = way("direction"),
                      .offset = measured("offset_m", "sigma_m"),
                      .resolves = resolves_in(json),
                      .rotation = measured("rotation_deg", "rotation_sigma_deg", radians(1)),
                      .width = measured("width_m", "width_sigma_m"),
                      .lean_direction = way("lean_direction"),
                      .lean = measured("lean", "lean_sigma")};
  if (!(deviation.box.size.norm() < 1e4))
    throw Malformed(excerpt(deviation.id) + " is larger than any building");
  return deviation;
}

struct Stored {
  Visit visit;
  fs::path file;
  std::string plan;
  std::vector<std::string> plan_storeys;
  bool has_global_ids = false;
  double tolerance = 0;
};

Stored read_stored(const fs::path& folder, std::vector<fs::path>& files, Warnings& warnings) {
  Stored stored{{fs::weakly_canonical(folder).filename()}, folder / "deviations.json"};
  read_json_file(stored.file, kDeviationsFormat, "Run the survey again", [&](const Json& json) {
    stored.plan = json.at("plan");
    stored.plan_storeys = json.at("plan_storeys");
    stored.has_global_ids = json.at("has_global_ids");
    stored.tolerance = json.at("tolerance_m");
    if (!json.at("date").is_null())
      stored.visit.date = parse_date(json.at("date").get<std::string>());
    for (const Json& storey : json.at("storeys")) {
      files.push_back(folder / fs::path(storey.at("map").get<std::string>()).filename());
      Visit::Floor floor{
          storey.at("name"), {}, OpenSpace(read_ros_map(files.back(), warnings).map)};
      floor.resolves = resolves_in(storey).value_or(0);
      std::ranges::transform(storey.at("elements"), std::back_inserter(floor.deviations),
                             deviation_from);
      stored.visit.floors.push_back(std::move(floor));
    }
  });
  return stored;
}

// A model may be revised, as its GlobalIds last. In a drawing, an id is only a number in a list.
void check_same_plan(const Stored& first, const Stored& other) {
  constexpr double kSamePlace = 0.5;  // Metres.
  std::map<std::pair<std::string, std::string>, Vec2> places;
  for (const Visit::Floor& floor : first.visit.floors) {
    for (const Deviation& each : floor.deviations)
      places[{floor.storey, each.id}] = each.box.pose.translation();
  }
  int comparable = 0;
  int alike = 0;
  for (const Visit::Floor& floor : other.visit.floors) {
    if (std::ranges::count(first.visit.floors, floor.storey, &Visit::Floor::storey) == 0) continue;
    for (const Deviation& each : floor.deviations) {
      if (each.planned.empty()) continue;
      const auto found = places.find({floor.storey, each.id});
      ++comparable;
      alike += found != places.end() &&
               (found->second - each.box.pose.translation()).norm() < kSamePlace;
    }
  }
  const auto is_in_first_plan = [&](const Visit::Floor& floor) {
    return std::ranges::count(first.plan_storeys, floor.storey) > 0;
  };
  const bool same = comparable == 0 ? (first.plan == other.plan ||
                                       (first.has_global_ids && other.has_global_ids)) &&
                                          std::ranges::all_of(other.visit.floors, is_in_first_plan)
                                    : alike >= (other.has_global_ids ? 0.3 : 0.98) * comparable;
  if (!same) {
    throw InputError(
        other.file, "",
        fmt::format("this survey of {} is not on the same plan as {} of {}", excerpt(other.plan),
                    excerpt(first.visit.name), excerpt(first.plan)),
        "Survey all visits on one plan file, with the same flags for reading it");
  }
}

bool was_located(const fs::path& folder, Warnings& warnings) {
  if (fs::exists(folder / "deviations.json")) return true;
  if (!fs::exists(folder / "result.json"))
    throw InputError(folder, "", "this is not the result folder of a survey",
                     "Give the folders that `onplan survey -o` wrote");
  warnings.push_back(folder.string() + " is left out: its capture was not located.");
  return false;
}

}  // namespace

SiteRecord read_visits(std::span<const fs::path> folders, Warnings& warnings) {
  SiteRecord record;
  std::vector<Stored> all;
  for (const fs::path& folder : folders) {
    if (!was_located(folder, warnings)) continue;
    Stored stored = read_stored(folder, record.files, warnings);
    for (const Stored& earlier : all) {
      if (fs::equivalent(earlier.file, stored.file))
        throw InputError(folder, "", "this folder is given twice", "Give each visit once");
      check_same_plan(earlier, stored);
    }
    all.push_back(std::move(stored));
  }
  if (all.empty())
    throw InputError(folders.front(), "", "no survey given was located",
                     "Give at least one that was");
  const auto differs = [&](auto part) {
    return std::ranges::any_of(all,
                               [&](const Stored& each) { return each.*part != all.front().*part; });
  };
  if (differs(&Stored::tolerance))
    warnings.emplace_back("The surveys were made with different tolerances.");
  if (differs(&Stored::plan))
    warnings.emplace_back(
        "The surveys name different plan files, which are taken as revisions of one.");
  const auto date_of = [](const Stored& each) { return each.visit.date; };
  if (std::ranges::all_of(all, [&](const Stored& each) { return date_of(each).has_value(); })) {
    std::ranges::stable_sort(all, {}, date_of);
  } else if (all.size() > 1) {
    warnings.emplace_back(
        "Not every visit has a date, so they are taken in the order given; `survey --date` sets "
        "one.");
  }
  record.plan = all.back().plan;
  for (Stored& each : all) record.visits.push_back(std::move(each.visit));
  return record;
}

}  // namespace onplan
