#include "couple/messages/types.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

#include "core/text.h"
#include "onplan/error.h"

namespace onplan::couple {
namespace {

constexpr std::int64_t kMostValues =
    1 << 20;  // In a message, with every array of varying length at 1.
constexpr int kDeepestNesting = 32;
constexpr size_t kMostDimensions = 8;

Kind kind_named(std::string_view name) {
  constexpr std::array<std::string_view, 9> kNames{
      "int8_t", "int16_t", "int32_t", "int64_t", "byte", "boolean", "float", "double", "string"};
  return static_cast<Kind>(std::ranges::find(kNames, name) - kNames.begin());
}

bool is_word_letter(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

bool is_dotted_name(std::string_view text) {
  const size_t dot = text.find('.');
  if (text.size() > 255) return false;
  return is_identifier(text.substr(0, dot)) &&
         (dot == std::string::npos || is_dotted_name(text.substr(dot + 1)));
}

[[noreturn]] void fail_at(const Type& type, int line, const std::string& cause,
                          const std::string& remedy) {
  throw InputError(type.file, fmt::format("line {}", line), cause, remedy);
}

class Parser {
 public:
  Parser(std::string_view text, const std::filesystem::path& file) : text_(text), file_(file) {
    advance();
  }

  std::vector<Type> types() {
    std::vector<Type> types;
    while (!token_.empty()) {
      if (accept("package")) {
        package_ = take(is_dotted_name, "the package's name") + ".";
        expect(";");
      } else if (!accept(";")) {
        expect("struct");
        types.push_back(structure());
      }
    }
    return types;
  }

 private:
  [[noreturn]] void fail(const std::string& wanted) const {
    throw InputError(file_, fmt::format("line {}", line_),
                     fmt::format("{} stands where {} belongs",
                                 token_.empty() ? "the file's end" : excerpt(token_), wanted),
                     "Write it as in `struct wind_t { int64_t step; double force[3]; }`");
  }

  void skip(size_t count) {
    const std::string_view skipped = text_.substr(0, count);
    line_ += static_cast<int>(std::ranges::count(skipped, '\n'));
    text_.remove_prefix(skipped.size());
  }

  void advance() {
    skip(token_.size());
    for (;;) {
      skip(text_.find_first_not_of(" \t\n"));
      const size_t end = text_.starts_with("/*") ? text_.find("*/", 2) : std::string::npos;
      if (!text_.starts_with("//") && end == std::string::npos) break;
      skip(end == std::string::npos ? text_.find('\n') : end + 2);
    }
    const size_t end = text_.find_first_of(" \t\n;,={}[]/");
    token_ = text_.substr(0, std::max<size_t>(end, 1));
  }

  bool accept(std::string_view token) {
    if (token_ != token) return false;
    advance();
    return true;
  }

  void expect(std::string_view token) {
    if (!accept(token)) fail(fmt::format("`{}`", token));
  }

  template <typename Test>
  std::string take(Test suits, const char* wanted) {
    if (!suits(token_)) fail(wanted);
    std::string token(token_);
    advance();
    return token;
  }

  std::string new_name(const Type& type) {
    const auto is_new = [&](std::string_view name) {
      return is_identifier(name) && std::ranges::count(type.fields, name, &Field::name) == 0 &&
             std::ranges::count(type.constants, name, &Type::Constant::name) == 0;
    };
    return take(is_new, "a name that the struct does not have yet");
  }

  static std::optional<std::int64_t> whole_number(const std::string& text) {
    char* end = nullptr;
    const std::int64_t number = std::strtoll(text.c_str(), &end, 0);
    return !text.empty() && *end == '\0' ? std::optional(number) : std::nullopt;
  }

  Type structure() {
    Type type{.file = file_, .line = line_};
    type.name = package_ + take(is_identifier, "the struct's name");
    expect("{");
    do {
      accept("const") ? constants(type) : fields(type);
      expect(";");
    } while (!accept("}"));
    return type;
  }

  void constants(Type& type) {
    const auto is_numeric = [](std::string_view name) { return kind_named(name) < Kind::kString; };
    const auto is_number = [](std::string_view text) {
      return whole_number(std::string(text)) || parse_number(text);
    };
    const Kind kind = kind_named(take(is_numeric, "a type of number"));
    do {
      const std::string name = new_name(type);
      expect("=");
      type.constants.push_back({kind, name, take(is_number, "a number")});
    } while (accept(","));
  }

  void fields(Type& type) {
    std::string type_name = take(is_dotted_name, "a field's type");
    const Kind kind = kind_named(type_name);
    if (kind == Kind::kStruct && type_name.find('.') == std::string::npos)
      type_name.insert(0, package_);
    do {
      Field field{.type_name = type_name, .kind = kind, .line = line_};
      field.name = new_name(type);
      while (field.dimensions.size() < kMostDimensions && accept("[")) {
        field.dimensions.push_back(dimension(type));
        advance();
        expect("]");
      }
      type.fields.push_back(std::move(field));
    } while (accept(","));
  }

  Dimension dimension(const Type& type) const {
    const auto field = std::ranges::find(type.fields, token_, &Field::name);
    if (field != type.fields.end() && field->kind < Kind::kByte && field->dimensions.empty())
      return {field->name};
    const auto constant = std::ranges::find(type.constants, token_, &Type::Constant::name);
    const std::string text(constant == type.constants.end() ? token_ : constant->value);
    const std::int64_t length = whole_number(text).value_or(0);
    if (length < 1 || length > kMostValues)
      fail("a length from 1 to a million, or an earlier field that is a whole number,");
    return {text, length};
  }

  std::string_view text_;  // From the token on.
  std::string_view token_;
  const std::filesystem::path& file_;
  std::string package_;
  int line_ = 1;
};

// As LCM's type specification has it. The shift to the right keeps the sign.
std::uint64_t own_hash(const Type& type) {
  std::uint64_t hash = 0x12345678;
  const auto add = [&](size_t byte) {
    hash = ((hash << 8) ^ static_cast<std::uint64_t>(static_cast<std::int64_t>(hash) >> 55)) +
           static_cast<std::int8_t>(byte);
  };
  const auto add_text = [&](std::string_view text) {
    add(text.size());
    std::ranges::for_each(text, add);
  };
  for (const Field& field : type.fields) {
    add_text(field.name);
    if (field.kind != Kind::kStruct) add_text(field.type_name);
    add(field.dimensions.size());
    for (const Dimension& dimension : field.dimensions) {
      add(dimension.varies() ? 1 : 0);
      add_text(dimension.text);
    }
  }
  return hash;
}

}  // namespace

bool is_identifier(std::string_view text) {
  return !text.empty() && (text[0] < '0' || text[0] > '9') &&
         std::ranges::all_of(text, is_word_letter);
}

bool Type::is_length(const Field& field) const {
  return std::ranges::any_of(fields, [&](const Field& array) {
    return std::ranges::count(array.dimensions, field.name, &Dimension::text) > 0;
  });
}

void Types::read(std::string_view text, const std::filesystem::path& file) {
  for (const Type& type : Parser(text, file).types()) {
    const auto [earlier, is_new] = types_.emplace(type.name, type);
    if (!is_new)
      fail_at(type, type.line,
              fmt::format("{} is defined in {} already", excerpt(type.name),
                          earlier->second.file.filename().string()),
              "Keep one");
  }
}

void Types::link() {
  for (auto& [name, type] : types_) link(type, 0);
}

std::int64_t Types::link(Type& type, int depth) {
  if (sizes_.contains(type.name)) return sizes_[type.name];
  if (depth > kDeepestNesting)
    fail_at(type, type.line, excerpt(type.name) + " holds itself, or is nested over 32 deep",
            "Write a tree as an array of nodes with indices");
  std::uint64_t hash = own_hash(type);
  std::int64_t size = 0;
  for (Field& field : type.fields) {
    std::int64_t values = 1;
    if (field.kind == Kind::kStruct) {
      const auto found = types_.find(field.type_name);
      if (found == types_.end())
        fail_at(type, field.line, excerpt(field.type_name) + " is not a type",
                "Choose from int8_t, int16_t, int32_t, int64_t, byte, boolean, float, double and "
                "string, or define it in this folder");
      values = link(found->second, depth + 1);
      field.type = &found->second;
      hash += field.type->fingerprint;
    }
    for (const Dimension& each : field.dimensions)
      values = std::min(values * std::abs(each.length), kMostValues + 1);
    size += values;
    if (size > kMostValues)
      fail_at(type, field.line, "the message has over a million values",
              "Send a file's name in their place");
  }
  type.fingerprint = std::rotl(hash, 1);
  return sizes_[type.name] = size;
}

const Type* Types::find(const std::string& name) const {
  if (const auto found = types_.find(name); found != types_.end()) return &found->second;
  const auto ends_so = [&](const auto& each) { return each.first.ends_with("." + name); };
  return std::ranges::count_if(types_, ends_so) == 1
             ? &std::ranges::find_if(types_, ends_so)->second
             : nullptr;
}

std::vector<std::string> Types::names() const {
  std::vector<std::string> names;
  names.reserve(types_.size());
  for (const auto& [name, type] : types_) names.push_back(name);
  return names;
}

}  // namespace onplan::couple
