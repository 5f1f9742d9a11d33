#include "plan/ifc/products.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/bytes.h"
#include "core/parallel.h"
#include "plan/ifc/bodies.h"
#include "plan/vocabulary.h"

namespace onplan::ifc {
namespace {

using enum ElementKind;

const std::map<std::string_view, ElementKind> kKinds{
    {"WALL", kWall},
    {"WALLSTANDARDCASE", kWall},
    {"WALLELEMENTEDCASE", kWall},
    {"CHIMNEY", kWall},
    {"CURTAINWALL", kCurtainWall},
    {"COLUMN", kColumn},
    {"COLUMNSTANDARDCASE", kColumn},
    {"SLAB", kSlab},
    {"SLABSTANDARDCASE", kSlab},
    {"SLABELEMENTEDCASE", kSlab},
    {"DOOR", kDoor},
    {"DOORSTANDARDCASE", kDoor},
    {"WINDOW", kWindow},
    {"WINDOWSTANDARDCASE", kWindow},
    {"STAIR", kStair},
    {"STAIRFLIGHT", kStair},
    {"RAILING", kRailing},
    {"SPACE", kSpace},
};

// What these are depends on their whole, or on their name.
constexpr std::array<std::string_view, 10> kDependentTypes{"BUILDINGELEMENTPART",
                                                           "BUILDINGELEMENTPROXY",
                                                           "COVERING",
                                                           "FURNISHINGELEMENT",
                                                           "FURNITURE",
                                                           "MEMBER",
                                                           "MEMBERSTANDARDCASE",
                                                           "PLATE",
                                                           "PLATESTANDARDCASE",
                                                           "TRANSPORTELEMENT"};

std::optional<ElementKind> kind_of_type(const Entity& entity) {
  const auto found = kKinds.find(entity.type());
  return found == kKinds.end() ? std::nullopt : std::optional(found->second);
}

struct Found {
  Product product;
  bool wanted = false;
  std::optional<Id> part_of;   // The wall or stair whose body it adds to.
  std::optional<Id> panel_of;  // The curtain wall that it belongs to.
  std::string trouble;
};

class ProductReader {
 public:
  ProductReader(const StepFile& file, const Units& units)
      : file_(file), units_(units), relations_(file), bodies_(file, units) {
    // Some modellers export every shape as a proxy.
    proxies_are_walls_ = std::ranges::all_of(kKinds, [&](const auto& entry) {
      return entry.second != kWall || file.ids_of(entry.first).empty();
    });
  }

  Found read(const Entity& entity) {
    constexpr double kLargestElement = 1e5;  // Metres.
    const std::vector<Entity> ancestors = relations_.ancestors_of(entity);
    Found found = classify(entity, ancestors);
    if (!found.wanted) return found;
    Product& product = found.product;
    Element& element = product.element;
    element.id = entity[0].text();
    element.name = entity[2].text();
    if (element.kind == kSpace && !entity[7].text().empty() && entity[7].text() != element.name) {
      element.name = element.name.empty() ? entity[7].text()
                                          : fmt::format("{} {}", element.name, entity[7].text());
    }
    const auto storey = std::ranges::find(ancestors, "BUILDINGSTOREY", &Entity::type);
    if (storey != ancestors.end()) product.storey = storey->id();
    try {
      if (element.kind == kDoor) read_doorway(entity, product);
      element.body = voided(bodies_.body_of(entity), entity, ancestors);
      if (!element.body.empty() && !(element.body.bounds().sizes().maxCoeff() < kLargestElement))
        throw Malformed("it is more than 100 km across");
      element.load_bearing =
          element.kind != kSpace && relations_.is_load_bearing(entity.id())
                                        .value_or(element.kind == kColumn || element.kind == kSlab);
      element.glass = is_glass(entity, element.kind);
    } catch (const Malformed& error) {
      element.body = {};
      found.trouble = error.what();
    }
    // A call button is named after its lift too.
    if (element.kind == kLift && entity.is("BUILDINGELEMENTPROXY"))
      found.wanted = (element.body.bounds().sizes().array() > Eigen::Array3d(0.8, 0.8, 1.8)).all();
    // And there are racks for towels, bicycles and servers.
    if (element.kind == kRack) {
      const Vec3 size = element.body.bounds().sizes();
      found.wanted = size.head<2>().norm() > 1.5 && size.z() > 1.8;
    }
    return found;
  }

 private:
  Found classify(const Entity& entity, const std::vector<Entity>& ancestors) const {
    std::optional<ElementKind> kind = kind_of_type(entity);
    Found found;
    const bool stands_alone =
        kind == kDoor || kind == kWindow || kind == kRailing || kind == kSpace || kind == kColumn;
    for (const Entity& whole : ancestors) {
      const std::optional<ElementKind> whole_kind = kind_of_type(whole);
      if (whole_kind == kCurtainWall && !found.panel_of) found.panel_of = whole.id();
      if (stands_alone ||
          (whole_kind != kWall && whole_kind != kStair && whole_kind != kCurtainWall))
        continue;
      kind = whole_kind;
      // Panels and mullions stay apart, since only some of them are glass.
      found.part_of = whole_kind == kCurtainWall ? std::nullopt : std::optional(whole.id());
    }
    const std::string name = fmt::format("{} {}", entity[2].text(), entity[4].text());
    const bool is_proxy = entity.is("BUILDINGELEMENTPROXY");
    if (entity.is("TRANSPORTELEMENT") &&
        (entity[8].is("ELEVATOR") || speaks_of(name, Subject::kLift)))
      kind = kLift;
    if (!kind && is_proxy && speaks_of(name, Subject::kLift)) kind = kLift;
    const bool is_furniture = entity.type().starts_with("FURNI");
    if (!kind && (is_proxy || is_furniture) && speaks_of(name, Subject::kRack)) kind = kRack;
    if (!kind && is_proxy && proxies_are_walls_) kind = kWall;
    found.wanted = kind.has_value();
    found.product.element.kind = kind.value_or(kWall);
    return found;
  }

  void read_doorway(const Entity& door, Product& product) {
    product.placement = read_object_placement(door[5], Trail(file_));
    product.placement.translation() *= units_.metres;
    product.stated_size = units_.metres * Vec2(door[9].number_or(0), door[8].number_or(0));
    if (const auto opening = relations_.filled.first_of(door.id()))
      product.opening = bodies_.body_of(file_.entity(*opening));
  }

  // An opening in a whole goes through its parts.
  Solid voided(Solid body, const Entity& entity, const std::vector<Entity>& ancestors) {
    if (body.empty()) return body;
    std::vector<Solid> parts{std::move(body)};
    const auto add_openings = [&](const Entity& host) {
      for (const Id opening : relations_.openings.of(host.id()))
        parts.push_back(bodies_.body_of(file_.entity(opening)));
    };
    add_openings(entity);
    if (kind_of_type(entity) != kDoor && kind_of_type(entity) != kWindow)
      std::ranges::for_each(ancestors, add_openings);
    return {Solid::kDifference, std::move(parts)};
  }

  bool is_glass(const Entity& entity, ElementKind kind) const {
    if (kind == kWindow) return true;
    if (kind == kSpace || kind == kSlab || kind == kLift) return false;
    // Glass wool and glass fibre are in many solid walls, but never all that they are made of.
    const std::vector<std::string> materials = relations_.materials_of(entity.id());
    const auto glassy = [](const std::string& name) { return speaks_of(name, Subject::kGlass); };
    if (!materials.empty() && std::ranges::all_of(materials, glassy)) return true;
    const std::vector<Id> items = bodies_.items_of(entity);
    const auto clear = [&](Id item) { return relations_.is_drawn_transparent(item); };
    if (kind == kWall || kind == kColumn)
      return !items.empty() && std::ranges::all_of(items, clear);
    return std::ranges::any_of(materials, glassy) || std::ranges::any_of(items, clear);
  }

  const StepFile& file_;
  const Units& units_;
  Relations relations_;
  BodyReader bodies_;
  bool proxies_are_walls_ = false;
};

std::vector<Id> candidate_ids(const StepFile& file) {
  std::vector<Id> ids;
  for (const auto& [type, kind] : kKinds)
    std::ranges::copy(file.ids_of(type), std::back_inserter(ids));
  for (const std::string_view type : kDependentTypes)
    std::ranges::copy(file.ids_of(type), std::back_inserter(ids));
  std::ranges::sort(ids);
  return ids;
}

std::string title_of(const Element& element) {
  return fmt::format("{} {} '{}'", name_of(element.kind), element.id, element.name);
}

// A few things that were left far from the building would make every grid too coarse for it.
void skip_strays(std::vector<Product>& products, std::vector<Reading::Skipped>& skipped) {
  constexpr double kEmptyLand = 300;  // Metres.
  std::vector<Vec2> middles;
  for (const Product& product : products) {
    if (!product.element.body.empty())
      middles.emplace_back(product.element.body.bounds().center().head<2>());
  }
  if (middles.empty()) return;
  Vec2 middle;
  for (const int axis : {0, 1}) {
    std::ranges::sort(middles, {}, [axis](const Vec2& point) { return point[axis]; });
    middle[axis] = middles[middles.size() / 2][axis];
  }
  const auto distance = [&](const Vec2& point) { return (point - middle).norm(); };
  std::ranges::sort(middles, {}, distance);
  const auto last = std::adjacent_find(
      middles.begin() + std::ssize(middles) * 2 / 3, middles.end(),
      [&](const Vec2& a, const Vec2& b) { return distance(b) > distance(a) + kEmptyLand; });
  if (last == middles.end()) return;
  std::erase_if(products, [&](const Product& product) {
    const double away = product.element.body.empty()
                            ? 0
                            : distance(product.element.body.bounds().center().head<2>());
    if (away > distance(*last) + 1)
      skipped.push_back(
          {title_of(product.element), fmt::format("it lies {:.0f} m from the building", away)});
    return away > distance(*last) + 1;
  });
}

}  // namespace

std::vector<Product> read_products(const StepFile& file, const Units& units,
                                   std::vector<Reading::Skipped>& skipped) {
  const std::vector<Id> ids = candidate_ids(file);
  std::vector<Found> all(ids.size());
  ProductReader reader(file, units);
  parallel_for(ids.size(), [&](size_t i) { all[i] = reader.read(file.entity(ids[i])); });

  std::map<Id, std::vector<Solid>> parts;
  std::set<Id> panelled;
  for (const Found& found : all) {
    if (found.panel_of) panelled.insert(*found.panel_of);
    if (found.part_of) parts[*found.part_of].push_back(found.product.element.body);
  }
  std::vector<Product> products;
  for (size_t i = 0; i < all.size(); ++i) {
    Element& element = all[i].product.element;
    if (const auto own = parts.find(ids[i]); own != parts.end()) {
      own->second.push_back(element.body);
      element.body = {Solid::kUnion, std::move(own->second)};
    }
    const bool is_assembly = panelled.contains(ids[i]) || all[i].part_of;
    if (all[i].wanted && (!all[i].trouble.empty() || (element.body.empty() && !is_assembly))) {
      skipped.push_back({title_of(element),
                         all[i].trouble.empty() ? "the model gives it no body" : all[i].trouble});
    }
    if (all[i].wanted && !all[i].part_of) products.push_back(std::move(all[i].product));
  }
  if (const auto others = std::ranges::count(all, false, &Found::wanted); others > 0) {
    skipped.push_back({fmt::format("{} x proxy, covering, member or plate", others),
                       "no part of a wall, a stair or a lift", true});
  }
  skip_strays(products, skipped);
  return products;
}

}  // namespace onplan::ifc
