#include "survey/recipe.h"

#include <fmt/core.h>
#include <zlib.h>

#include "core/file_kind.h"
#include "core/files.h"
#include "report/json_file.h"

namespace onplan {

// The JSON library finds these by the types that they take.
NLOHMANN_JSON_SERIALIZE_ENUM(SurveyOptions::Scale, {{SurveyOptions::Scale::kDefault, nullptr},
                                                    {SurveyOptions::Scale::kFixed, "fixed"},
                                                    {SurveyOptions::Scale::kFree, "free"}})
static void to_json(Json& json, const SurveyOptions::Circle& it) { json = {it.x, it.y, it.radius}; }
static void from_json(const Json& json, SurveyOptions::Circle& it) {
  it = {json.at(0), json.at(1), json.at(2)};
}
static void to_json(Json& json, const SurveyOptions::Tie& it) { json = {it.time, it.x, it.y}; }
static void from_json(const Json& json, SurveyOptions::Tie& it) {
  it = {json.at(0), json.at(1), json.at(2)};
}
static void to_json(Json& json, const SurveyOptions::Anchor& it) {
  json = Json::array({it.in_capture, it.on_plan});
}
static void from_json(const Json& json, SurveyOptions::Anchor& it) {
  json.at(0).get_to(it.in_capture);
  json.at(1).get_to(it.on_plan);
}

namespace {

namespace fs = std::filesystem;

constexpr int kRecipeFormat = 1;

template <typename Options, typename Visit>
void for_each_flag(Options& options, Visit visit) {
  visit("plan-resolution", options.plan_resolution);
  visit("map-resolution", options.map_resolution);
  visit("plan-units", options.plan_units);
  visit("plan-scale", options.plan_scale);
  visit("layers", options.layers);
  visit("page", options.page);
  visit("sensor-height", options.sensor_height);
  visit("mirror", options.mirror);
  visit("scale", options.scale);
  visit("storey", options.storey);
  visit("near", options.near);
  visit("scan-topic", options.scan_topic);
  visit("odometry-topic", options.odometry_topic);
  visit("flip-laser", options.flip_laser);
  visit("tie", options.ties);
  visit("tolerance", options.tolerance);
  visit("anchor", options.anchors);
  visit("date", options.date);
  visit("level", options.level);
  visit("cloud-units", options.cloud_units);
  visit("up", options.up);
  visit("image-topic", options.image_topic);
  visit("depth-units", options.depth_units);
  visit("colour-only", options.colour_only);
  visit("descriptor", options.descriptor);
  visit("no-ground", options.no_ground);
  visit("no-barcodes", options.no_barcodes);
  visit("locations", options.locations);
}

template <typename Options, typename Visit>
void for_each_file_flag(Options& options, Visit visit) {
  visit("points", options.points);
  visit("camera", options.camera);
  visit("mask", options.mask);
  visit("expect", options.expect);
  visit("descriptor-weights", options.descriptor_weights);
  visit("ground-weights", options.ground_weights);
}

// A folder may be moved with its inputs or without them, so both ways to each are kept.
Json ways_to(const fs::path& file, const fs::path& folder) {
  return {{"relative", fs::proximate(fs::absolute(file), fs::absolute(folder))},
          {"absolute", fs::weakly_canonical(fs::absolute(file))}};
}

fs::path found_by(const Json& ways, const fs::path& folder) {
  std::error_code absent;
  const fs::path beside = fs::canonical(folder / ways.at("relative").get<std::string>(), absent);
  return absent ? fs::path(ways.at("absolute").get<std::string>()) : beside;
}

}  // namespace

void write_recipe(const Survey& survey, OutputFolder& folder) {
  const SurveyOptions& options = survey.options;
  const auto input = [&](const fs::path& file, std::span<const fs::path> files) {
    Json json = ways_to(file, options.output);
    json["checksum"] = checksum_of(files);
    return json;
  };
  Json flags = Json::object();
  for_each_flag(options, [&](const char* name, const auto& value) {
    if constexpr (requires { value.has_value(); }) {
      flags[name] = value ? Json(*value) : Json();
    } else {
      flags[name] = value;
    }
  });
  Json recipe{{"format", kRecipeFormat},
              {"plan", input(survey.plan, survey.findings.plan.files)},
              {"capture", input(survey.findings.capture, survey.capture_files)}};
  for_each_file_flag(options, [&](const char* name, const fs::path& file) {
    recipe[name] = file.empty() ? Json() : ways_to(file, options.output);
  });
  recipe["flags"] = flags;
  folder.add(kRecipeFile, dump(recipe));
}

SurveyOptions options_from(const Json& flags) {
  SurveyOptions options;
  for_each_flag(options, [&](const char* name, auto& value) {
    if (!flags.contains(name) || flags[name].is_null()) return;
    if constexpr (requires { value.has_value(); }) {
      flags[name].get_to(value.emplace(std::decay_t<decltype(*value)>()));
    } else {
      flags[name].get_to(value);
    }
  });
  return options;
}

Recipe read_recipe(const fs::path& folder) {
  Recipe recipe;
  read_json_file(folder / kRecipeFile, kRecipeFormat, "Run the survey again",
                 [&](const Json& json) {
                   const auto input = [&](const Json& ways) {
                     return Recipe::Input{found_by(ways, folder), ways.at("checksum")};
                   };
                   recipe = {input(json.at("plan")), input(json.at("capture")),
                             options_from(json.at("flags"))};
                   for_each_file_flag(recipe.options, [&](const char* name, fs::path& file) {
                     if (!json.value(name, Json()).is_null()) file = found_by(json[name], folder);
                   });
                 });
  recipe.options.output = folder;
  return recipe;
}

std::string checksum_of(std::span<const fs::path> files) {
  constexpr std::uintmax_t kEnd = 4 << 20;  // Bytes.
  uLong sum = 0;
  std::uintmax_t total = 0;
  for (const fs::path& named : files) {
    const fs::path file = fs::is_directory(named) ? first_pictures_in(named) : named;
    if (fs::is_directory(file)) {
      for (const auto& entry : fs::directory_iterator(file))
        total += is_picture_file(entry.path()) ? entry.file_size() : 0;
      continue;
    }
    const std::uintmax_t size = fs::file_size(file);
    std::ifstream stream = open_file(file);
    std::string bytes(std::min(size, kEnd), '\0');
    for (const std::uintmax_t start : {std::uintmax_t{0}, size - bytes.size()}) {
      stream.seekg(static_cast<std::streamoff>(start)).read(bytes.data(), std::ssize(bytes));
      sum = crc32_z(sum, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
    }
    total += size;
  }
  return fmt::format("{}-{:08x}", total, sum);
}

}  // namespace onplan
