#include "couple/messages/codec.h"

#include <fmt/core.h>

#include "core/bytes.h"

namespace onplan::couple {
namespace {

constexpr std::endian kOrder = std::endian::big;

// Calls `use` with a number of the kind's type.
template <typename Use>
auto with_number(Kind kind, Use use) {
  switch (kind) {
    case Kind::kInt16:
      return use(std::int16_t{});
    case Kind::kInt32:
      return use(std::int32_t{});
    case Kind::kInt64:
      return use(std::int64_t{});
    case Kind::kByte:
      return use(std::uint8_t{});
    case Kind::kFloat:
      return use(float{});
    case Kind::kDouble:
      return use(double{});
    default:
      return use(std::int8_t{});
  }
}

void put_struct(std::string& bytes, const Type& type, Value value);

void put_field(std::string& bytes, const Field& field, size_t depth, const Value& value,
               const Value& parent) {
  if (depth < field.dimensions.size()) {
    const Dimension& dimension = field.dimensions[depth];
    const auto length =
        dimension.varies() ? parent.value(dimension.text, size_t{0}) : dimension.length;
    if (!value.is_null() && value.size() != length)
      throw Malformed(
          fmt::format("`{}` has {} items in place of {}", field.name, value.size(), length));
    for (size_t i = 0; i < length; ++i)
      put_field(bytes, field, depth + 1, value.is_null() ? value : value[i], parent);
  } else if (field.kind == Kind::kStruct) {
    put_struct(bytes, *field.type, value);
  } else if (field.kind == Kind::kString) {
    const std::string text = value.is_null() ? "" : value.get<std::string>();
    put<std::int32_t>(bytes, text.size() + 1);
    bytes.append(text.c_str(), text.size() + 1);
  } else if (field.kind == Kind::kBoolean) {
    put<std::int8_t>(bytes, value == true ? 1 : 0);
  } else {
    with_number(field.kind, [&](auto zero) {
      put(bytes, value.is_null() ? zero : value.get<decltype(zero)>());
    });
  }
}

void put_struct(std::string& bytes, const Type& type, Value value) {
  if (value.is_null()) value = Value::object();
  for (const Field& field : type.fields) value[field.name];
  for (const Field& field : type.fields) {
    const Value* array = &value[field.name];
    for (const Dimension& dimension : field.dimensions) {
      if (dimension.varies()) {
        Value& length = value[dimension.text];
        length = std::max(length.is_null() ? 0 : length.get<size_t>(), array->size());
      }
      if (!array->empty()) array = &array->front();
    }
  }
  for (const Field& field : type.fields) put_field(bytes, field, 0, value[field.name], value);
}

class Decoder {
 public:
  // Arrays of empty arrays take no bytes, so their number is bounded apart.
  explicit Decoder(std::string_view bytes)
      : reader_(bytes), items_left_(8 * std::ssize(bytes) + (1 << 16)) {}

  Value message(const Type& type) {
    if (reader_.read<std::uint64_t>(kOrder) != type.fingerprint)
      throw Malformed("its fingerprint is that of another type");
    Value value = structure(type);
    if (reader_.remaining() > 0) throw Malformed("bytes follow its last field");
    return value;
  }

 private:
  Value structure(const Type& type) {
    Value value = Value::object();
    auto& fields = value.get_ref<Value::object_t&>();
    fields.reserve(type.fields.size());
    for (const Field& each : type.fields) fields.emplace_back(each.name, field(each, 0, value));
    return value;
  }

  Value field(const Field& own, size_t depth, const Value& parent) {
    if (depth < own.dimensions.size()) {
      const Dimension& dimension = own.dimensions[depth];
      const std::int64_t length =
          dimension.varies() ? parent[dimension.text].get<std::int64_t>() : dimension.length;
      if (length < 0 || length > items_left_) throw Malformed("an array's length is out of range");
      items_left_ -= length;
      Value items = Value::array();
      for (std::int64_t i = 0; i < length; ++i) items.push_back(field(own, depth + 1, parent));
      return items;
    }
    if (own.kind == Kind::kStruct) return structure(*own.type);
    if (own.kind == Kind::kBoolean) return reader_.read<std::int8_t>() != 0;
    if (own.kind == Kind::kString) {
      const std::string_view text = reader_.take(reader_.read<std::uint32_t>(kOrder));
      if (!text.ends_with('\0')) throw Malformed("a string has no end");
      return text.substr(0, text.size() - 1);
    }
    return with_number(own.kind,
                       [&](auto zero) { return Value(reader_.read<decltype(zero)>(kOrder)); });
  }

  ByteReader reader_;
  std::int64_t items_left_;
};

}  // namespace

std::string encode(const Type& type, const Value& value) {
  std::string bytes;
  put(bytes, type.fingerprint);
  put_struct(bytes, type, value);
  return bytes;
}

Value decode(const Type& type, std::string_view message) { return Decoder(message).message(type); }

std::optional<Step> step_of(const Type& type, std::string_view message) {
  ByteReader reader(message);
  if (message.size() < 16 || reader.read<std::uint64_t>(kOrder) != type.fingerprint) return {};
  return reader.read<Step>(kOrder);
}

void set_step(std::string& message, Step step) {
  std::string bytes;
  put(bytes, step);
  message.replace(sizeof(Type::fingerprint), bytes.size(), bytes);
}

}  // namespace onplan::couple
