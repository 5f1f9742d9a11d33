#include "couple/model_file.h"

#include <fmt/format.h>

#include <charconv>

#include "core/bytes.h"
#include "core/settings_file.h"
#include "core/text.h"

namespace onplan::couple {
namespace {

namespace fs = std::filesystem;

constexpr Tick kLongestWait = 1'000'000'000;

double real_number(const Entry& entry) {
  const std::optional<double> number = parse_number(entry.text());
  if (!number)
    entry.fail("is " + excerpt(entry.text()), "Give a number, with a decimal point and no unit");
  return *number;
}

std::int64_t whole_number(const Entry& entry, Kind kind) {
  const int bits = kind == Kind::kByte ? 9 : 8 << static_cast<int>(kind);
  const std::int64_t most = std::numeric_limits<std::int64_t>::max() >> (64 - bits);
  const std::int64_t least = kind == Kind::kByte ? 0 : -most - 1;
  const std::string text = entry.text();
  std::int64_t number = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (fault != std::errc() || *end != '\0' || number < least || number > most)
    entry.fail("is " + excerpt(text),
               fmt::format("Give a whole number from {} to {}", least, most));
  return number;
}

std::vector<Entry> items_of(const Entry& entry) {
  if (!entry.value().IsSequence()) entry.fail("is not a list", "Write it as [1.5, 2.5]");
  std::vector<Entry> items;
  for (const YAML::Node& item : entry.value()) items.push_back(entry.with(item));
  return items;
}

Value struct_value(const Entry& entry, const Type& type);

Value field_value(const Entry& entry, const Field& field, size_t depth = 0) {
  if (depth < field.dimensions.size()) {
    Value items = Value::array();
    for (const Entry& item : items_of(entry)) items.push_back(field_value(item, field, depth + 1));
    return items;
  }
  if (field.kind == Kind::kStruct) return struct_value(entry, *field.type);
  if (field.kind == Kind::kBoolean) return entry.flag();
  if (field.kind == Kind::kString)
    return entry.value().IsScalar() ? entry.value().Scalar() : entry.text();
  return field.is_real() ? Value(real_number(entry)) : Value(whole_number(entry, field.kind));
}

std::string field_names(const Type& type) {
  std::vector<std::string> names;
  for (const Field& field : type.fields) {
    if (!type.is_length(field)) names.push_back(field.name);
  }
  return fmt::format("{}", fmt::join(names, ", "));
}

Value struct_value(const Entry& entry, const Type& type) {
  Value value = Value::object();
  for (const Entry& part : entry.named_parts()) {
    const auto field = std::ranges::find(type.fields, part.key(), &Field::name);
    if (field == type.fields.end() || type.is_length(*field))
      part.fail("is not a value of " + type.name,
                "Choose from " + field_names(type) + ", and write decimals with a point");
    value[field->name] = field_value(part, *field);
  }
  return value;
}

std::string wire_name(const Entry& entry) {
  if (!is_wire_name(entry.text())) entry.fail("is " + excerpt(entry.text()), kWireNameRemedy);
  return entry.text();
}

void require_identifier(const Entry& entry) {
  if (!is_identifier(entry.key()) || !is_wire_name(entry.key()))
    entry.fail("cannot be a name in a function",
               "Use up to 40 of the letters a to z, digits and `_`, with a letter first");
}

const Type& message_type(const Entry& entry, const Types& types) {
  const Type* type = types.find(entry.text());
  if (type == nullptr)
    entry.fail(fmt::format("is {}, which names no single type", excerpt(entry.text())),
               fmt::format("Define it in a .lcm file of this folder, which has [{}]",
                           fmt::join(types.names(), ", ")));
  const Field* first = type->fields.empty() ? nullptr : type->fields.data();
  if (first == nullptr || first->name != "step" || first->kind != Kind::kInt64 ||
      !first->dimensions.empty() || type->is_length(*first))
    throw InputError(type->file, fmt::format("line {}", type->line),
                     type->name + " is sent on a channel, and does not start with its step",
                     "Make `int64_t step;` its first field");
  return *type;
}

// Gives the parts that are not common to inputs and outputs.
std::vector<Entry> read_port(const Entry& entry, const Types& types, Port& port) {
  require_identifier(entry);
  port = {.name = entry.key(), .channel_name = entry.key(), .line = entry.line()};
  std::vector<Entry> rest;
  if (!entry.value().IsMap()) {
    port.type = &message_type(entry, types);
    return rest;
  }
  for (const Entry& part : entries_of(entry.file(), entry.value())) {
    if (part.name() == "type") {
      port.type = &message_type(part, types);
    } else if (part.name() == "channel") {
      port.channel_name = wire_name(part);
    } else {
      rest.push_back(part);
    }
  }
  if (port.type == nullptr)
    entry.fail("has no type", "Add `type:` with a struct of the .lcm files");
  return rest;
}

Input read_input(const Entry& entry, const Types& types) {
  Input input;
  for (const Entry& part : read_port(entry, types, input)) {
    if (part.name() == "delay") {
      input.delay = part.whole(0, kLongestWait);
    } else if (part.name() == "history") {
      input.history = static_cast<int>(part.whole(1, 100'000));
    } else {
      part.fail("is not a setting of an input", "Choose from type, channel, delay, history");
    }
  }
  return input;
}

Output read_output(const Entry& entry, const Types& types) {
  Output output;
  const std::vector<Entry> rest = read_port(entry, types, output);
  output.initial = encode(*output.type, {});
  for (const Entry& part : rest) {
    if (part.name() != "initial")
      part.fail("is not a setting of an output", "Choose from type, channel, initial");
    try {
      output.initial = encode(*output.type, struct_value(part, *output.type));
    } catch (const Malformed& fault) {
      part.fail(fmt::format("does not fit {}: {}", output.type->name, fault.what()),
                "Give every item");
    }
    output.has_initial = true;
  }
  return output;
}

// Text that starts as a number is most likely one with a unit or a decimal comma.
Kind parameter_kind(const Entry& entry) {
  if (entry.value().IsSequence()) return Kind::kDouble;
  if (entry.value().IsMap() || entry.value().Tag() == "!") return Kind::kString;
  const std::string text = lower_case(entry.text());
  if (text == "true" || text == "false" || text == "yes" || text == "no" || text == "on" ||
      text == "off")
    return Kind::kBoolean;
  if (parse_number(text)) return Kind::kDouble;
  if (text.ends_with(".inf") && text.size() <= 5)
    entry.fail("is " + excerpt(entry.text()), "Write `inf`, with no point");
  if (text.find_first_of("0123456789") == text.find_first_not_of("+-.,"))
    entry.fail("is " + excerpt(entry.text()),
               "Give a number with a decimal point and no unit, or put text in quotes");
  return Kind::kString;
}

void read_parameter(const Entry& entry, Model& model) {
  require_identifier(entry);
  std::vector<Field>& fields = model.parameter_type.fields;
  Field field{.name = entry.key(), .kind = parameter_kind(entry)};
  if (entry.value().IsSequence()) {
    fields.push_back({.name = "_" + field.name, .kind = Kind::kInt32});
    field.dimensions.push_back({fields.back().name});
  }
  if (entry.value().IsMap()) {
    const std::vector<Entry> parts = entries_of(entry.file(), entry.value());
    if (parts.size() != 1 || parts[0].name() != kPathType)
      entry.fail("is not a parameter",
                 "Give a number, a list of them, true or false, text, or {path: FILE}");
    field.type_name = kPathType;
    model.parameters[field.name] =
        fs::absolute(model.file.parent_path() / parts[0].text()).lexically_normal();
  } else {
    model.parameters[field.name] = field_value(entry, field);
  }
  fields.push_back(std::move(field));
}

void read_function(const Entry& entry, Model& model) {
  model.function = model.file.parent_path() / entry.text();
  const std::string ending = lower_case(model.function.extension().string());
  if (ending != ".py" && ending != ".cpp" && ending != ".cc" && ending != ".cxx")
    entry.fail("is " + excerpt(entry.text()), "Name a file that ends in .cpp or .py");
  model.language = ending == ".py" ? Language::kPython : Language::kCpp;
}

void read_model_setting(const Entry& entry, const Types& types, Model& model) {
  const std::string& name = entry.name();
  if (name == "function") {
    read_function(entry, model);
  } else if (name == "command") {
    for (const YAML::Node& word : entry.items("[python3, model.py]"))
      model.command.push_back(entry.with(word).text());
    model.language = Language::kOwnProgram;
  } else if (name == "flags") {
    for (const YAML::Node& word : entry.items("[-I/usr/include/eigen3, -llapack]"))
      model.flags.push_back(entry.with(word).text());
  } else if (name == "every") {
    model.every = entry.whole(1, kLongestWait);
  } else if (name == "group") {
    model.group = wire_name(entry);
  } else if (name == "inputs") {
    for (const Entry& part : entry.named_parts()) model.inputs.push_back(read_input(part, types));
  } else if (name == "outputs") {
    for (const Entry& part : entry.named_parts()) model.outputs.push_back(read_output(part, types));
  } else if (name == "parameters") {
    for (const Entry& part : entry.named_parts()) read_parameter(part, model);
  } else {
    entry.fail("is not a setting of a model",
               "Choose from function, flags, command, every, group, inputs, outputs, parameters");
  }
}

}  // namespace

Model read_model(const fs::path& file, const Types& types) {
  Model model{.name = file.stem().stem(), .file = file, .parameter_type = {"Parameters"}};
  const auto fail = [&](const char* cause, const char* remedy) {
    throw InputError(file, "", cause, remedy);
  };
  if (!is_wire_name(model.name)) fail("a model cannot have this file's name", kWireNameRemedy);
  for (const Entry& entry : read_settings(file)) read_model_setting(entry, types, model);
  if (model.function.empty() == model.command.empty())
    fail("a model has either a `function` or a `command`",
         "Write one, such as `function: wind.cpp`");
  if (!model.command.empty() && (model.inputs.empty() || model.outputs.empty()))
    fail("a program of its own answers inputs with outputs, and so needs both",
         "Add them; an input may come from a model that only counts the steps");
  if (!model.command.empty() && !model.parameters.empty())
    fail("a program of its own gets no `parameters`", "Add them to its `command`");
  if (!model.flags.empty() && model.language != Language::kCpp)
    fail("`flags` are for the C++ compiler", "Leave them out");
  return model;
}

void set_parameter(Model& model, const std::string& name, const std::string& text) {
  const Type& type = model.parameter_type;
  const auto field = std::ranges::find(type.fields, name, &Field::name);
  if (field == type.fields.end() || type.is_length(*field))
    throw InputError(model.file, "--set", "there is no parameter " + excerpt(name),
                     "Choose from [" + field_names(type) + "]");
  Value& value = model.parameters[name];
  if (field->kind == Kind::kString) {
    value = field->type_name == kPathType && !text.empty()
                ? fs::absolute(text).lexically_normal().string()
                : text;
    return;
  }
  try {
    const std::vector<YAML::Node> given = parse_yaml(text, "");
    value =
        field_value(Entry("", YAML::Node(name), given.empty() ? YAML::Node() : given[0]), *field);
  } catch (const InputError& error) {
    throw InputError("", "--set", error.cause(), error.remedy());
  }
}

}  // namespace onplan::couple
