#include <fmt/format.h>

#include "couple/functions/function.h"

namespace onplan::couple {
namespace {

void add_type(const Type& type, std::vector<const Type*>& types) {
  if (std::ranges::count(types, &type) > 0) return;
  for (const Field& field : type.fields) {
    if (field.type != nullptr) add_type(*field.type, types);
  }
  types.push_back(&type);
}

std::string cpp_name(std::string_view dotted) {
  std::string name = "::";
  for (const char letter : dotted) name += letter == '.' ? "::" : std::string(1, letter);
  return name;
}

const char* cpp_primitive(Kind kind) {
  constexpr std::array kNames{"std::int8_t",  "std::int16_t", "std::int32_t",
                              "std::int64_t", "std::uint8_t", "bool",
                              "float",        "double",       "std::string"};
  return kNames.at(static_cast<size_t>(kind));
}

std::string cpp_type(const Field& field) {
  // A vector of `bool` gives no references.
  const Kind kind =
      field.kind == Kind::kBoolean && !field.dimensions.empty() ? Kind::kInt8 : field.kind;
  std::string name = field.type != nullptr ? cpp_name(field.type->name) : cpp_primitive(kind);
  for (size_t i = field.dimensions.size(); i-- > 0;) {
    const Dimension& dimension = field.dimensions[i];
    name = dimension.varies() ? fmt::format("std::vector<{}>", name)
                              : fmt::format("std::array<{}, {}>", name, dimension.length);
  }
  return name;
}

std::string cpp_struct(const Type& type) {
  std::string members;
  std::string lengths;
  std::string carrying;
  for (const auto& [kind, name, value] : type.constants)
    members += fmt::format("  static constexpr {} {} = {};\n", cpp_primitive(kind), name, value);
  for (const Field& field : type.fields) {
    members += fmt::format("  {} {}{{}};\n", cpp_type(field), field.name);
    carrying += fmt::format("    onplan.carry(\"{0}\", {0}", field.name);
    for (size_t depth = 0; const Dimension& dimension : field.dimensions) {
      if (dimension.varies())
        lengths += fmt::format("    {} = onplan_wire::extent<{}>({});\n", dimension.text, depth,
                               field.name);
      carrying += ", " + dimension.text;
      ++depth;
    }
    carrying += ");\n";
  }
  const size_t dot = type.name.rfind('.');
  const std::string text = fmt::format(
      "struct {} {{\n{}  void onplan_carry(onplan_wire::Wire& onplan) {{\n{}{}  }}\n}};\n",
      type.name.substr(dot + 1), members, lengths, carrying);
  return dot == std::string::npos ? text
                                  : fmt::format("namespace {} {{\n{}}}\n",
                                                cpp_name(type.name.substr(0, dot)).substr(2), text);
}

std::string cpp_inputs(const Model& model) {
  std::string members;
  std::string reading;
  for (const Input& input : model.inputs) {
    const std::string type = cpp_name(input.type->name);
    if (input.history > 1) {
      members += fmt::format("  std::array<{}, {}> {};\n", type, input.history, input.name);
      reading += fmt::format("    for (auto& onplan_each : {}) onplan.message(0, onplan_each);\n",
                             input.name);
    } else {
      members += fmt::format("  {} {};\n", type, input.name);
      reading += fmt::format("    onplan.message(0, {});\n", input.name);
    }
  }
  return fmt::format(
      "struct Inputs {{\n{}  void onplan_read(onplan_wire::Wire& onplan) {{\n{}  }}\n}};\n",
      members, reading);
}

std::string cpp_outputs(const Model& model) {
  std::string members;
  std::string reading;
  std::string writing;
  for (const Output& output : model.outputs) {
    members += fmt::format("  {} {};\n", cpp_name(output.type->name), output.name);
    reading += fmt::format("    onplan.message(0, {});\n", output.name);
    writing += fmt::format("    onplan.sized_message({:#x}ULL, {});\n", output.type->fingerprint,
                           output.name);
  }
  return fmt::format(
      "struct Outputs {{\n{}  void onplan_read(onplan_wire::Wire& onplan) {{\n{}  }}\n  void "
      "onplan_write(onplan_wire::Wire& onplan) {{\n{}  }}\n}};\n",
      members, reading, writing);
}

}  // namespace

std::vector<const Type*> types_used_by(const Model& model) {
  std::vector<const Type*> types;
  for (const Input& input : model.inputs) add_type(*input.type, types);
  for (const Output& output : model.outputs) add_type(*output.type, types);
  return types;
}

std::string cpp_header(const Model& model) {
  std::string text;
  for (const Type* type : types_used_by(model)) text.append("\n").append(cpp_struct(*type));
  return fmt::format("{}{}\n{}\n{}\n{}", runtime_file("wire.h"), text,
                     cpp_struct(model.parameter_type), cpp_inputs(model), cpp_outputs(model)) +
         R"(
void step(const Clock& clock, const Parameters& parameters, const Inputs& in, Outputs& out);

extern "C" [[gnu::visibility("default"), gnu::used]] inline bool onplan_call(
    const char* request, std::size_t size, const char** reply, std::size_t* reply_size) {
  void (*const own)(const Clock&, const Parameters&, const Inputs&, Outputs&) = step;
  return onplan_wire::serve<Parameters, Inputs, Outputs>(own, request, size, reply, reply_size);
}
)";
}

}  // namespace onplan::couple
