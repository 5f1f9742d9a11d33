// What a model's relationships say about each product: its whole, its openings, its type and stuff.
#pragma once

#include <optional>

#include "plan/ifc/step_file.h"

namespace onplan::ifc {

using Id = std::uint64_t;

/// One kind of relationship, from an entity to those that it is related to.
class Links {
 public:
  /// Reads all entities of `type`. Each of the two attributes may be a reference or a list.
  void add(const StepFile& file, std::string_view type, size_t from, size_t to);

  std::span<const Id> of(Id id) const;
  std::optional<Id> first_of(Id id) const;

 private:
  std::unordered_map<Id, std::vector<Id>> links_;
};

class Relations {
 public:
  explicit Relations(const StepFile& file);

  /// What it is a part of or stands in, and so on up to the project.
  std::vector<Entity> ancestors_of(const Entity& product) const;

  /// Its own, or else its type's.
  std::optional<bool> is_load_bearing(Id product) const;
  std::vector<std::string> materials_of(Id product) const;

  bool is_drawn_transparent(Id item) const;

  Links openings;  ///< Of a host.
  Links filled;    ///< The opening that a door or window fills.

 private:
  std::optional<bool> load_bearing_in(const std::vector<Entity>& property_sets) const;

  const StepFile& file_;
  Links wholes_;
  Links types_;
  Links properties_;
  Links materials_;
  Links styles_;
};

}  // namespace onplan::ifc
