// Reads a coupling's folder: couple.yaml, the message types and the models.
#include <fmt/core.h>

#include <cmath>

#include "core/files.h"
#include "core/settings_file.h"
#include "core/text.h"
#include "couple/model_file.h"

namespace onplan::couple {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMostModels = 2000;

struct Span {
  double tick = 0;
  double duration = 0;
};

bool read_span(const Entry& entry, Span& span) {
  if (entry.name() != "tick" && entry.name() != "duration") return false;
  (entry.name() == "tick" ? span.tick : span.duration) = entry.number(1e-12, 1e12, "seconds");
  return true;
}

Span read_span(const fs::path& file) {
  if (!fs::exists(file))
    throw InputError(file.parent_path(), "", "this is no folder with a couple.yaml",
                     "Name a coupling's folder, or start one with `onplan couple new`");
  Span span;
  for (const Entry& entry : read_settings(file)) {
    if (entry.name() == "format") {
      entry.check_format(1);
    } else if (!read_span(entry, span)) {
      entry.fail("is not a setting", "Choose from format, tick, duration");
    }
  }
  if (span.tick == 0 || span.duration == 0)
    throw InputError(file, "", "it needs a `tick` and a `duration`", "Give both in seconds");
  return span;
}

std::vector<fs::path> files_ending(const fs::path& folder,
                                   std::initializer_list<std::string_view> endings) {
  std::vector<fs::path> files;
  for (const auto& entry : fs::directory_iterator(folder)) {
    const std::string name = lower_case(entry.path().filename().string());
    if (!name.starts_with('.') &&
        std::ranges::any_of(endings, [&](auto ending) { return name.ends_with(ending); }))
      files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

// Such a model would be left out of the run without a word.
void note_misnamed_models(Coupling& coupling) {
  const std::vector<fs::path> data = data_files_of(coupling);
  for (const fs::path& file : files_ending(coupling.folder, {".yaml", ".yml", ".yaml.txt"})) {
    const auto is_this = [&](const fs::path& other) { return other.filename() == file.filename(); };
    if (std::ranges::any_of(coupling.models, is_this, &Model::file) ||
        std::ranges::any_of(data, is_this) || !fs::is_regular_file(file))
      continue;
    if (("\n" + decode_text(read_file(file, 1 << 16))).find("\nfunction:") != std::string::npos)
      coupling.faults.emplace_back(file, "", "this describes a model, but has not a model's name",
                                   "Name it NAME.model.yaml, or move it out of the folder");
  }
}

void apply_override(const std::string& text, Coupling& coupling, Span& span) {
  const size_t sign = text.find('=');
  const std::string name = text.substr(0, sign);
  const size_t dot = name.find('.');
  if (sign != std::string::npos && dot != std::string::npos)
    return set_parameter(coupling.models[model_named(coupling, name.substr(0, dot), "--set")],
                         name.substr(dot + 1), text.substr(sign + 1));
  const double seconds = parse_number(text.substr(sign + 1)).value_or(0);
  if ((name != "tick" && name != "duration") || !(seconds >= 1e-12 && seconds <= 1e12))
    throw InputError("", "--set", excerpt(text) + " is not understood",
                     "Give MODEL.PARAMETER=VALUE, duration=SECONDS or tick=SECONDS");
  (name == "tick" ? span.tick : span.duration) = seconds;
}

Tick ticks_in(const Span& span, const fs::path& file) {
  const double ticks = std::ceil(span.duration / span.tick * (1 - 1e-14));
  if (ticks > 1e12)
    throw InputError(file, "", "the run has over a million million ticks",
                     "Give both numbers in seconds");
  return std::llround(ticks);
}

}  // namespace

Types read_types(const fs::path& folder) {
  Types types;
  for (const fs::path& file : files_ending(folder, {".lcm"})) types.read(read_text(file), file);
  types.link();
  return types;
}

std::vector<fs::path> data_files_of(const Coupling& coupling) {
  std::vector<fs::path> files;
  for (const Model& model : coupling.models) {
    for (const Field& field : model.parameter_type.fields) {
      if (field.type_name != kPathType) continue;
      const fs::path file = model.parameters[field.name].get<std::string>();
      std::error_code unreadable;
      if (fs::is_regular_file(file, unreadable) && std::ranges::count(files, file) == 0)
        files.push_back(file);
    }
  }
  return files;
}

std::uint64_t digest_of(const Coupling& coupling, const std::vector<std::string>& overrides) {
  Digest digest;
  for (const std::string& text : overrides) digest.add(text);
  std::vector<fs::path> texts =
      files_ending(coupling.folder, {"couple.yaml", kModelEnding, ".model.yml", ".lcm", ".py", ".h",
                                     ".hpp", ".c", ".cc", ".cpp", ".cxx"});
  for (const Model& model : coupling.models) {
    digest.add(model.name);
    if (std::ranges::count(texts, model.function) == 0) texts.push_back(model.function);
  }
  for (const fs::path& file : texts) digest.add(fs::is_regular_file(file) ? read_text(file) : "");
  for (const fs::path& file : data_files_of(coupling)) {
    std::array<char, 1 << 16> block{};
    for (std::ifstream stream = open_file(file);
         stream.read(block.data(), block.size()).gcount() > 0;)
      digest.add({block.data(), static_cast<size_t>(stream.gcount())});
  }
  return digest.value;
}

Coupling read_coupling(const fs::path& folder, const std::vector<std::string>& overrides) {
  const fs::path settings = folder / "couple.yaml";
  Span span = read_span(settings);
  Coupling coupling{.folder = folder, .types = read_types(folder)};

  const std::vector<fs::path> files = files_ending(folder, {kModelEnding, ".model.yml"});
  if (files.empty() || files.size() > kMostModels)
    throw InputError(folder, "", fmt::format("it has {} files named NAME.model.yaml", files.size()),
                     "Give it from 1 to 2000; `onplan couple new` writes one");
  for (const fs::path& file : files) {
    Model model = read_model(file, coupling.types);
    if (std::ranges::count(coupling.models, model.name, &Model::name) > 0)
      throw InputError(file, "", "another file has this model's name", "Keep one");

    coupling.models.push_back(std::move(model));
  }
  for (const std::string& text : overrides) apply_override(text, coupling, span);
  coupling.tick = span.tick;
  coupling.ticks = ticks_in(span, settings);

  note_misnamed_models(coupling);
  wire(coupling);
  for (const Model& model : coupling.models) {
    if (std::error_code absent;
        !model.function.empty() && !fs::is_regular_file(model.function, absent))
      coupling.faults.emplace_back(
          model.file, "`function`", "there is no " + model.function.string(),
          fmt::format("`onplan couple new FOLDER {}` writes its skeleton", model.name));
  }
  return coupling;
}

}  // namespace onplan::couple
