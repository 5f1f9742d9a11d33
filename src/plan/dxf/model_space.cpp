#include "plan/dxf/model_space.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/bytes.h"
#include "core/text.h"
#include "plan/dxf/shapes.h"

namespace onplan::dxf {
namespace {

// These annotate, or belong to the entity before them.
const std::set<std::string_view> kNoGeometry{
    "ACAD_TABLE", "ARC_DIMENSION", "ATTDEF",  "DIMENSION",   "LARGE_RADIAL_DIMENSION",
    "LEADER",     "LIGHT",         "MLEADER", "MULTILEADER", "POINT",
    "RAY",        "SEQEND",        "SHAPE",   "TOLERANCE",   "VERTEX",
    "VIEWPORT",   "WIPEOUT",       "XLINE"};

// Without the codes that set fonts and the like. A new paragraph becomes a blank.
std::string plain_text(std::string_view formatted) {
  std::string text;
  for (size_t i = 0; i < formatted.size(); ++i) {
    const char next = i + 1 < formatted.size() ? formatted[i + 1] : ' ';
    if (formatted[i] == '\\' &&
        std::string_view("ACcFfHpQTW").find(next) != std::string_view::npos) {
      i = std::min(formatted.find(';', i), formatted.size());
    } else if (formatted[i] == '\\') {
      if (std::isalpha(static_cast<unsigned char>(next)) == 0 || next == 'P')
        text += next == 'P' || next == '~' ? ' ' : next;
      ++i;
    } else if (formatted.substr(i).starts_with("%%")) {
      i += 2;
    } else if (formatted[i] != '{' && formatted[i] != '}') {
      text += formatted[i];
    }
  }
  return std::string(trim(text));
}

class Draughtsman {
 public:
  explicit Draughtsman(const RecordFile& file) : file_(file) {
    const std::vector<Record>& all = file.records();
    for (auto record = all.begin(); record != all.end(); ++record) {
      const auto until = [&](std::string_view end) {
        return std::span(record + 1, std::ranges::find(record, all.end(), end, &Record::type));
      };
      const std::string name =
          record->type == "BLOCK" || record->type == "LAYER" || record->type == "LTYPE"
              ? lower_case(record->text(2))
              : "";
      if (record->type == "SECTION" && record->text(2) == "ENTITIES") entities_ = until("ENDSEC");
      if (record->type == "LAYER") layers_[name] = &*record;
      if (record->type == "LTYPE" && record->flags(73) > 1) dashed_.insert(name);
      if (record->type == "BLOCK") {
        blocks_[name] = {&*record, until("ENDBLK")};
        record += std::ssize(blocks_[name].entities);
      }
    }
  }

  Drawing draw(std::vector<Reading::Skipped>& skipped) {
    check_size(entities_, {});
    draw_entities(entities_, {});
    for (const auto& [trouble, count] : troubles_)
      skipped.push_back({fmt::format("{} x {}", count, trouble.first), trouble.second});
    return std::move(drawing_);
  }

 private:
  // Of entities, with the blocks within them.
  struct Extent {
    double groups = 0;
    size_t depth = 0;  // Of the blocks.
  };

  struct Block {
    const Record* head = nullptr;
    std::span<const Record> entities;
    std::optional<Extent> extent;
  };

  struct Context {
    Affine3 world_from_block = Affine3::Identity();
    std::string_view layer = "0";
    std::string_view line_type;
    std::string_view part;  // The block that stands for a layer where the drawing uses none.
    bool frozen = false;
  };

  Block* block_of(const Record& insert) {
    const auto found = blocks_.find(lower_case(insert.text(2)));
    return found == blocks_.end() ? nullptr : &found->second;
  }

  // Before any is drawn, as a few blocks that insert each other many times would never end.
  Extent check_size(std::span<const Record> entities, std::vector<const Block*> trail) {
    constexpr size_t kDeepest = 64;
    constexpr double kLargest = 3e7;
    Extent extent;
    for (const Record& entity : entities) {
      // A curve becomes up to two hundred points.
      extent.groups +=
          static_cast<double>(entity.groups.size()) +
          (entity.type == "CIRCLE" || entity.type == "ARC" || entity.type == "ELLIPSE" ? 60 : 1);
      Block* const block = entity.type == "INSERT" ? block_of(entity) : nullptr;
      if (block == nullptr) continue;
      if (std::ranges::count(trail, block) > 0)
        file_.fail(entity.place,
                   fmt::format("block {} inserts itself, in a cycle", excerpt(entity.text(2))));
      if (trail.size() + (block->extent ? block->extent->depth : 0) >= kDeepest)
        file_.fail(entity.place, "blocks are nested more than 64 deep",
                   "Explode them, and export the drawing again");
      trail.push_back(block);
      if (!block->extent) block->extent = check_size(block->entities, trail);
      trail.pop_back();
      extent.depth = std::max(extent.depth, block->extent->depth + 1);
      extent.groups += (block->extent->groups + 1) * std::max(entity.number(70), 1.0) *
                       std::max(entity.number(71), 1.0);
      if (!(extent.groups <= kLargest))
        file_.fail(entity.place,
                   "with its blocks in place, the drawing would have millions of entities",
                   "Purge it, or export one floor");
    }
    return extent;
  }

  const Record* layer_named(std::string_view name) const {
    const auto found = layers_.find(lower_case(name));
    return found == layers_.end() ? nullptr : found->second;
  }

  Context context_of(const Record& entity, const Context& outer) const {
    Context context = outer;
    if (entity.has(8) && entity.text(8) != "0") context.layer = entity.text(8);
    const Record* const layer = layer_named(context.layer);
    if (layer != nullptr) context.layer = layer->text(2);
    context.frozen |= layer != nullptr && (layer->flags(70) & 1) != 0;
    const std::string type = lower_case(entity.text(6));
    if (type != "byblock")
      context.line_type =
          (type.empty() || type == "bylayer") && layer != nullptr ? layer->text(6) : entity.text(6);
    return context;
  }

  Pen& pen_of(const Context& context) {
    const Record* const layer = layer_named(context.layer);
    const bool off = layer != nullptr && (layer->flags(62) < 0 || (layer->flags(70) & 1) != 0);
    const bool dashed = dashed_.contains(lower_case(context.line_type));
    const std::string_view part = context.layer == "0" ? context.part : "";
    const auto [entry, is_new] = pens_.try_emplace({context.layer, part,
                                                    off              ? 0
                                                    : context.frozen ? 1
                                                    : dashed         ? 2
                                                                     : 0},
                                                   drawing_.pens.size());
    if (is_new) {
      std::string name = file_.decode(context.layer);
      if (!part.empty()) name += fmt::format(" in {}", file_.decode(part));
      if (!off && (context.frozen || dashed))
        name += context.frozen ? " in frozen blocks" : " dashed";
      drawing_.pens.push_back({name, off || context.frozen, dashed});
    }
    return drawing_.pens[entry->second];
  }

  void add_shape(const Shape& shape, const Context& context) {
    constexpr double kFarthest = 1e12;
    const auto in_world = [&](const std::vector<Loop>& loops) {
      std::vector<Polyline> lines;
      for (const Loop& loop : loops) {
        Polyline line;
        for (const Vec3& point : loop)
          line.emplace_back((context.world_from_block * point).head<2>());
        if (!std::ranges::all_of(line, [](const Vec2& point) { return point.norm() < kFarthest; }))
          throw Malformed("its coordinates are not numbers of any use");
        line.erase(std::unique(line.begin(), line.end()), line.end());
        if (line.size() >= 2) lines.push_back(std::move(line));
      }
      return lines;
    };
    Pen& pen = pen_of(context);
    append(pen.strokes, in_world(shape.strokes));
    for (const std::vector<Loop>& rings : shape.areas) {
      if (!rings.empty()) pen.fills.push_back(enclosed_by(in_world(rings), Fill::kEvenOdd));
    }
  }

  void add_label(const Record& entity, const Context& context) {
    std::string text;
    for (const Group& group : entity.groups) {
      if (group.code == 1 || group.code == 3) text += group.text;
    }
    const Affine3 frame = entity.type == "MTEXT" ? Affine3::Identity() : object_frame(entity);
    if (!pen_of(context).hidden)
      drawing_.labels.push_back({plain_text(file_.decode(text)),
                                 (context.world_from_block * frame * entity.point(10)).head<2>()});
  }

  void insert(const Record& entity, Context context) {
    constexpr size_t kSmallestPart = 100;  // Entities.
    const Block* const block = block_of(entity);
    if (block == nullptr || (block->entities.empty() && (block->head->flags(70) & 4) != 0)) {
      ++troubles_[{fmt::format("block {}", excerpt(file_.decode(entity.text(2)))),
                   "it is not in this file; bind external references before the export"}];
      return;
    }
    if (context.part.empty() && block->entities.size() >= kSmallestPart)
      context.part = block->head->text(2);
    const Affine3 outer = context.world_from_block * object_frame(entity) *
                          Eigen::Translation3d(entity.point(10)) *
                          Eigen::AngleAxisd(radians(entity.number(50)), Vec3::UnitZ());
    const Affine3 inner =
        Eigen::Scaling(entity.number(41, 1), entity.number(42, 1), entity.number(43, 1)) *
        Eigen::Translation3d(-block->head->point(10));
    for (int column = 0; column < std::max(entity.flags(70), 1); ++column) {
      for (int row = 0; row < std::max(entity.flags(71), 1); ++row) {
        context.world_from_block =
            outer * Eigen::Translation3d(column * entity.number(44), row * entity.number(45), 0) *
            inner;
        draw_entities(block->entities, context);
      }
    }
  }

  void draw_entities(std::span<const Record> entities, const Context& outer) {
    constexpr int kInvisible = 60;
    constexpr int kOnPaper = 67;
    for (size_t i = 0; i < entities.size(); ++i) {
      const Record& entity = entities[i];
      if (kNoGeometry.contains(entity.type) || entity.flags(kInvisible) != 0 ||
          entity.flags(kOnPaper) != 0)
        continue;
      const Context context = context_of(entity, outer);
      try {
        if (entity.type == "INSERT") {
          insert(entity, context);
        } else if (entity.type == "TEXT" || entity.type == "MTEXT" || entity.type == "ATTRIB") {
          add_label(entity, context);
        } else if (const std::optional<Shape> shape = read_shape(entities.subspan(i))) {
          add_shape(*shape, context);
        } else {
          throw Malformed("this kind is not read; explode it into lines before the export");
        }
      } catch (const Malformed& error) {
        ++troubles_[{fmt::format("{} on layer {}", file_.decode(entity.type),
                                 excerpt(file_.decode(context.layer))),
                     error.what()}];
      }
    }
  }

  const RecordFile& file_;
  std::span<const Record> entities_;
  std::map<std::string, const Record*> layers_;
  std::map<std::string, Block> blocks_;
  std::set<std::string> dashed_;
  std::map<std::tuple<std::string_view, std::string_view, int>, size_t> pens_;
  std::map<std::pair<std::string, std::string>, int> troubles_;
  Drawing drawing_;
};

}  // namespace

Drawing draw_model_space(const RecordFile& file, std::vector<Reading::Skipped>& skipped) {
  return Draughtsman(file).draw(skipped);
}

}  // namespace onplan::dxf
