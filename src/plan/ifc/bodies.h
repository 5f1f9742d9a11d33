// From a product's representation to its solid.
#pragma once

#include <mutex>

#include "plan/ifc/frames.h"

namespace onplan::ifc {

/// May be used from several threads. Whatever is used twice in the file is read once.
class BodyReader {
 public:
  BodyReader(const StepFile& file, const Units& units) : file_(file), units_(units) {}

  /// In the world, in metres. Empty if the product has no body. Raises `Malformed` for a body that
  /// cannot be read, and `InputError` for one that would never end.
  Solid body_of(const Entity& product);

  /// The items of its body, with mapped ones replaced by those that they stand for.
  std::vector<std::uint64_t> items_of(const Entity& product) const;

 private:
  Solid read_items(const Entity& representation, const Trail& trail);
  Solid read_item(const Value& reference, const Trail& trail);
  Solid read_new_item(const Entity& item, const Trail& trail);
  Solid read_boolean(const Entity& result, const Trail& trail);

  const StepFile& file_;
  Units units_;
  std::mutex mutex_;
  std::unordered_map<std::uint64_t, Solid> items_;
};

}  // namespace onplan::ifc
