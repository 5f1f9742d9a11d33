#include "couple/skeleton.h"

#include <fmt/format.h>

#include "core/files.h"
#include "core/text.h"
#include "couple/model_file.h"

namespace onplan::couple {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kSettings = R"(format: 1
tick: 0.1      # Seconds. Each model steps every tick, or every so many.
duration: 10   # Seconds.
)";

constexpr std::string_view kMessage = R"(struct {0}_t {{
  int64_t step;  // Every message starts with this. onplan fills it in.
  double value;
}}
)";

constexpr std::string_view kModel = R"(function: {0}.{1}
every: 1  # Ticks from one step to the next.
inputs:
  # other: other_t                                  # That channel's message of the same tick.
  # earlier: {{type: other_t, delay: 1, history: 3}}  # Its last three, up to a tick ago.
outputs:
  {0}: {{type: {0}_t, initial: {{{2}}}}}
parameters:
  rate: 1.0
)";

std::string fields_of(const Type& type) {
  std::vector<std::string> names;
  for (const Field& field : type.fields) {
    if (field.name == "step" || type.is_length(field)) continue;
    names.push_back(field.name);
    for (const Dimension& dimension : field.dimensions)
      names.back() += "[" + (dimension.varies() ? "" : dimension.text) + "]";
  }
  return fmt::format("{}", fmt::join(names, ", "));
}

// The names that the function can use, and a line that sets each number that it sends.
std::string skeleton(const Model& model) {
  const bool is_cpp = model.language == Language::kCpp;
  const auto [mark, in, out] =
      is_cpp ? std::array{"// ", "in", "out"} : std::array{"    ", "inputs", "outputs"};
  std::string notes = fmt::format("{}clock: step, time, interval\n", mark);
  if (!model.parameters.empty())
    notes += fmt::format("{}parameters: {}\n", mark, fields_of(model.parameter_type));
  for (const Input& input : model.inputs)
    notes += fmt::format(
        "{}{}.{}{}: {}\n", mark, in, input.name,
        input.history > 1 ? fmt::format("[0 to {}], newest first", input.history - 1) : "",
        fields_of(*input.type));
  std::string body;
  for (const Output& output : model.outputs) {
    notes += fmt::format("{}{}.{}: {}\n", mark, out, output.name, fields_of(*output.type));
    for (const Field& field : output.type->fields) {
      if (field.is_real() && field.dimensions.empty())
        body += is_cpp ? fmt::format("  out.{}.{} = 0.0;\n", output.name, field.name)
                       : fmt::format("    outputs.{}.{} = 0.0\n", output.name, field.name);
    }
  }
  constexpr std::string_view kRule =
      "Outputs hold their values of the step before until they are set.";
  if (!is_cpp)
    return fmt::format(
        "def step(clock, parameters, inputs, outputs):\n    \"\"\"{}\n\n{}    \"\"\"\n{}", kRule,
        notes, body);
  return fmt::format(
      "#include \"model.h\"  // onplan makes it from {}.\n\n// {}\n//\n{}"
      "void step(const Clock& clock, const Parameters& parameters, const Inputs& in, Outputs& out) "
      "{{\n{}}}\n",
      model.file.filename().string(), kRule, notes, body);
}

}  // namespace

std::vector<fs::path> start_model(const fs::path& folder, const std::string& name,
                                  std::optional<Language> language) {
  std::vector<fs::path> written;
  const auto write = [&](const fs::path& file, std::string_view text) {
    if (fs::exists(fs::symlink_status(file))) return;
    write_file(file, text);
    written.push_back(file);
  };
  if (!is_wire_name(name))
    throw InputError("", "NAME", excerpt(name) + " cannot be a model's name", kWireNameRemedy);
  if (fs::exists(folder) && !fs::is_directory(folder))
    throw InputError(folder, "", "this is a file", "Name a folder");
  write(folder / "couple.yaml", kSettings);
  if (!fs::exists(folder / (name + std::string(kModelEnding))) &&
      !fs::exists(folder / (name + ".model.yml"))) {
    std::string word = name;
    std::ranges::replace(word, '-', '_');
    const bool is_defined = read_types(folder).find(word + "_t") != nullptr;
    if (!is_defined) write(folder / (name + ".lcm"), fmt::format(kMessage, word));
    write(folder / (name + std::string(kModelEnding)),
          fmt::format(kModel, word, language == Language::kPython ? "py" : "cpp",
                      is_defined ? "" : "value: 0"));
  }
  const Coupling coupling = read_coupling(folder);
  const Model& model = coupling.models[model_named(coupling, name, "NAME")];
  if (model.function.empty() || language.value_or(model.language) != model.language)
    throw InputError(model.file, "", "it names no function in that language",
                     "Change its `function` first");
  write(model.function, skeleton(model));
  if (written.empty())
    throw InputError(model.function, "", "it is there already",
                     "Move it away to get a new skeleton");
  return written;
}

}  // namespace onplan::couple
