#include "plan/ifc/relations.h"

#include <algorithm>
#include <set>

#include "plan/ifc/frames.h"

namespace onplan::ifc {
namespace {

std::vector<Id> ids_in(const Value& value) {
  if (value.is_reference()) return {value.id()};
  std::vector<Id> ids;
  if (!value.is_list()) return ids;
  for (const Value& item : value.items()) {
    if (item.is_reference()) ids.push_back(item.id());
  }
  return ids;
}

// The entities reached from `start` through those whose type begins with one of `through`.
std::vector<Entity> reached_from(const StepFile& file, std::span<const Id> start,
                                 std::initializer_list<std::string_view> through) {
  constexpr size_t kMostAttributes = 4;
  std::vector<Entity> reached;
  std::set<Id> seen;
  for (std::vector<Id> open(start.begin(), start.end()); !open.empty();) {
    const Id id = open.back();
    open.pop_back();
    if (!seen.insert(id).second || !file.has(id)) continue;
    Entity entity = file.entity(id);
    if (std::ranges::none_of(
            through, [&](std::string_view type) { return entity.type().starts_with(type); }))
      continue;
    for (size_t i = 0; i < kMostAttributes; ++i)
      std::ranges::copy(ids_in(entity[i]), std::back_inserter(open));
    reached.push_back(std::move(entity));
  }
  return reached;
}

}  // namespace

void Links::add(const StepFile& file, std::string_view type, size_t from, size_t to) {
  for (const Id id : file.ids_of(type)) {
    const Entity relation = file.entity(id);
    std::vector<Id> targets = ids_in(relation[to]);
    std::erase_if(targets, [&](Id target) { return !file.has(target); });
    // A target that is a list has one source, so this grows only as the file does.
    const std::vector<Id> sources = ids_in(relation[from]);
    if (sources.size() > 1 && targets.size() > 100) targets.resize(100);
    for (const Id source : sources) std::ranges::copy(targets, std::back_inserter(links_[source]));
  }
}

std::span<const Id> Links::of(Id id) const {
  const auto found = links_.find(id);
  if (found == links_.end()) return {};
  return found->second;
}

std::optional<Id> Links::first_of(Id id) const {
  const std::span<const Id> all = of(id);
  return all.empty() ? std::nullopt : std::optional(all.front());
}

Relations::Relations(const StepFile& file) : file_(file) {
  openings.add(file, "RELVOIDSELEMENT", 4, 5);
  filled.add(file, "RELFILLSELEMENT", 5, 4);
  wholes_.add(file, "RELAGGREGATES", 5, 4);
  wholes_.add(file, "RELNESTS", 5, 4);
  wholes_.add(file, "RELCONTAINEDINSPATIALSTRUCTURE", 4, 5);
  types_.add(file, "RELDEFINESBYTYPE", 4, 5);
  properties_.add(file, "RELDEFINESBYPROPERTIES", 4, 5);
  materials_.add(file, "RELASSOCIATESMATERIAL", 4, 5);
  styles_.add(file, "STYLEDITEM", 0, 1);
}

std::vector<Entity> Relations::ancestors_of(const Entity& product) const {
  constexpr size_t kDeepest = 100;
  std::vector<Entity> ancestors;
  for (auto whole = wholes_.first_of(product.id()); whole; whole = wholes_.first_of(*whole)) {
    if (ancestors.size() == kDeepest)
      Trail(file_).refuse(product,
                          "this is a part of itself, in a cycle, or nested more than 100 deep");
    ancestors.push_back(file_.entity(*whole));
  }
  return ancestors;
}

std::optional<bool> Relations::load_bearing_in(const std::vector<Entity>& property_sets) const {
  for (const Entity& set : property_sets) {
    if (!set.is("PROPERTYSET") || !set[2].text().ends_with("Common")) continue;
    for (const Entity& property : reached_from(file_, ids_in(set[4]), {"PROPERTYSINGLEVALUE"})) {
      if (property[0].text() == "LoadBearing" && property[2]) return property[2].is("T");
    }
  }
  return std::nullopt;
}

std::optional<bool> Relations::is_load_bearing(Id product) const {
  const std::optional<bool> own =
      load_bearing_in(reached_from(file_, properties_.of(product), {"PROPERTYSET"}));
  const std::optional<Id> type = types_.first_of(product);
  if (own || !type) return own;
  return load_bearing_in(reached_from(file_, ids_in(file_.entity(*type)[5]), {"PROPERTYSET"}));
}

std::vector<std::string> Relations::materials_of(Id product) const {
  std::span<const Id> given = materials_.of(product);
  if (const auto type = types_.first_of(product); type && given.empty())
    given = materials_.of(*type);
  std::vector<std::string> names;
  for (const Entity& entity : reached_from(file_, given, {"MATERIAL"})) {
    if (entity.is("MATERIAL")) names.push_back(entity[0].text());
  }
  return names;
}

bool Relations::is_drawn_transparent(Id item) const {
  constexpr double kLeastTransparency = 0.3;
  return std::ranges::any_of(
      reached_from(file_, styles_.of(item), {"PRESENTATIONSTYLEASSIGNMENT", "SURFACESTYLE"}),
      [](const Entity& style) {
        return (style.is("SURFACESTYLERENDERING") || style.is("SURFACESTYLESHADING")) &&
               style[1].number_or(0) >= kLeastTransparency;
      });
}

}  // namespace onplan::ifc
