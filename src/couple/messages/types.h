// Message types in the language of LCM, read when onplan runs so that a change needs no rebuild.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace onplan::couple {

enum class Kind {
  kInt8,
  kInt16,
  kInt32,
  kInt64,
  kByte,
  kBoolean,
  kFloat,
  kDouble,
  kString,
  kStruct
};

struct Type;

struct Dimension {
  std::string text;  ///< A number as it was written, or the name of an earlier field.
  std::int64_t length = -1;

  bool varies() const { return length < 0; }
};

struct Field {
  std::string name;
  std::string type_name;
  Kind kind = Kind::kStruct;
  const Type* type = nullptr;  ///< Of a struct.
  std::vector<Dimension> dimensions;
  int line = 0;

  bool is_whole() const { return kind <= Kind::kByte; }
  bool is_real() const { return kind == Kind::kFloat || kind == Kind::kDouble; }
};

struct Type {
  struct Constant {
    Kind kind;
    std::string name;
    std::string value;
  };

  std::string name;  ///< With its package.
  std::vector<Field> fields;
  std::vector<Constant> constants;
  std::uint64_t fingerprint = 0;  ///< The one that `lcm-gen` gives it.
  std::filesystem::path file;
  int line = 0;

  /// Whether the field gives the length of an array, and so is filled in unasked.
  bool is_length(const Field& field) const;
};

/// Its types point to each other, so it is never copied.
class Types {
 public:
  Types() = default;
  Types(Types&&) = default;
  Types& operator=(Types&&) = default;

  void read(std::string_view text, const std::filesystem::path& file);
  /// After the last `read`: joins fields to their types, and works out the fingerprints.
  void link();

  /// The package may be left out where no two types share the rest. Null if there is none.
  const Type* find(const std::string& name) const;
  std::vector<std::string> names() const;

 private:
  std::int64_t link(Type& type, int depth);

  std::map<std::string, Type> types_;
  std::map<std::string, std::int64_t> sizes_;  // The values in each type that is linked.
};

bool is_identifier(std::string_view text);

}  // namespace onplan::couple
