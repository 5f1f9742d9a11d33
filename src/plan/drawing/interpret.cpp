#include "plan/drawing/interpret.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <map>

#include "core/text.h"
#include "onplan/error.h"
#include "plan/drawing/views.h"
#include "plan/drawing/wall_pieces.h"
#include "plan/drawing/walls.h"
#include "plan/vocabulary.h"

namespace onplan {
namespace {

std::vector<bool> pens_named(const std::vector<std::string>& patterns, const Drawing& drawing,
                             const Plan& plan) {
  std::vector<bool> chosen(patterns.empty() ? 0 : drawing.pens.size());
  for (const std::string& pattern : patterns) {
    const std::string wanted = lower_case(trim(pattern));
    std::vector<std::string> names;
    bool found = false;
    for (size_t i = 0; i < drawing.pens.size(); ++i) {
      const std::string name = lower_case(drawing.pens[i].name);
      if (name == wanted || name.starts_with(wanted + " in ") ||
          fnmatch(wanted.c_str(), name.c_str(), FNM_NOESCAPE) == 0)
        chosen[i] = found = true;
      names.push_back(excerpt(drawing.pens[i].name));
    }
    if (!found) {
      throw InputError(plan.files.front(), "--layers", "no layer is named " + excerpt(pattern),
                       fmt::format("Choose from {}", fmt::join(names, ", ")));
    }
  }
  return chosen;
}

template <typename Chosen>
std::vector<Polyline> strokes_of(const Drawing& drawing, Chosen chosen) {
  std::vector<Polyline> strokes;
  for (const Pen& pen : drawing.pens) {
    if (!pen.hidden && !speaks_of(pen.name, Subject::kNote) && chosen(pen))
      append(strokes, pen.strokes);
  }
  return strokes;
}

Storey assemble(const Region& solid, const Region& glazing, const std::vector<Opening>& openings) {
  Region doorways;
  Region windows = glazing;
  std::vector<Element> doors;
  Storey storey;
  for (const auto& [gap, is_door] : openings) {
    if (!is_door) {
      windows.push_back(gap.ring());
      continue;
    }
    doorways.push_back(Rectangle{gap.pose, gap.size + Vec2(-0.002, 0.1)}.ring());
    const std::string id = fmt::format("door-{}", doors.size() + 1);
    doors.push_back({.id = id,
                     .kind = ElementKind::kDoor,
                     .outline = {Rectangle{gap.pose, gap.size + Vec2(0.1, 0)}.ring()}});
    storey.landmarks.push_back({id, "", ElementKind::kDoor, gap.pose.translation(),
                                gap.pose.rotate({0, 1}), gap.size.x()});
  }
  storey.elements = wall_pieces(subtracted(solid, doorways));
  append(doorways, solid);
  for (Region& pane :
       parts_of(without_slivers(subtracted(windows, doorways), kLineThickness / 2))) {
    if (bounds_of(pane).diagonal().norm() > 0.15)
      storey.elements.push_back(
          {.kind = ElementKind::kWindow, .glass = true, .outline = std::move(pane)});
  }
  std::map<ElementKind, int> counts;
  for (Element& element : storey.elements) {
    element.id = fmt::format("{}-{}", name_of(element.kind), ++counts[element.kind]);
    if (element.kind != ElementKind::kColumn) continue;
    const Rectangle box = rectangle_round(element.outline.front());
    storey.landmarks.push_back({element.id, "", element.kind, box.pose.translation(),
                                box.pose.rotate({0, 1}), box.size.x()});
  }
  storey.elements.insert(storey.elements.end(), doors.begin(), doors.end());
  complete_storey(storey);
  return storey;
}

// Only a layer's name tells a stair or a lift.
void add_named_landmarks(const Drawing& drawing, Subject subject, ElementKind kind,
                         Storey& storey) {
  const auto strokes = strokes_of(drawing, [&](const Pen& pen) {
    return speaks_of(pen.name, subject) &&
           (subject == Subject::kStair || !speaks_of(pen.name, Subject::kStair));
  });
  int count = 0;
  for (const Region& part : parts_of(stroked(strokes, 0.4))) {
    const Rectangle box = rectangle_round(part.front());
    if (box.size.y() < 1.1 || storey.is_outside(box.pose.translation())) continue;
    storey.landmarks.push_back({fmt::format("{}-{}", name_of(kind), ++count), "", kind,
                                box.pose.translation(), box.pose.rotate({1, 0}),
                                box.size.y() - 0.4});
  }
}

void name_rooms(const std::vector<Caption>& labels, Storey& storey) {
  constexpr size_t kLongestName = 40;
  const auto letters = [](const std::string& text) {
    return text.size() > kLongestName ? 0 : std::ranges::count_if(text, [](unsigned char c) {
                                              return std::isalpha(c) != 0 || c >= 0x80;
                                            }) + 1;
  };
  for (Room& room : storey.rooms) {
    const Box2 box = bounds_of(room.outline);
    for (const auto& [text, position] : labels) {
      const bool better = letters(text) > (room.name.empty() ? 0 : letters(room.name));
      if (better && box.contains(position) && contains(room.outline, position)) room.name = text;
    }
  }
}

void list_layers(const Drawing& drawing, const std::vector<bool>& used, Reading& reading) {
  for (size_t i = 0; i < drawing.pens.size(); ++i) {
    double length = 0;
    for (const Polyline& stroke : drawing.pens[i].strokes) length += length_of(stroke);
    for (const Region& fill : drawing.pens[i].fills) length += perimeter_of(fill);
    if (length > 0) reading.layers.push_back({drawing.pens[i].name, length, used[i]});
  }
  std::ranges::stable_sort(reading.layers, std::greater(), &Reading::Layer::length);
}

}  // namespace

void remove_tangles(Drawing& drawing, Reading& reading) {
  constexpr size_t kSamples = 100;
  constexpr size_t kMostNeighbours = 300;  // Of a line, on average.
  constexpr size_t kMostPairs = 4'000'000;
  std::erase_if(drawing.pens, [&](const Pen& pen) {
    const SegmentIndex index(segments_of(pen.strokes));
    const std::vector<Segment>& lines = index.segments();
    size_t met = 0;
    for (size_t i = 0; i < kSamples && !lines.empty(); ++i) {
      const Segment& line = lines[i * lines.size() / kSamples];
      met += index.near(line, line.length() / 4).size();
    }
    if (met / kSamples <= kMostNeighbours || met / kSamples * lines.size() <= kMostPairs)
      return false;
    reading.skipped.push_back({fmt::format("layer {}", excerpt(pen.name)),
                               "its lines lie over each other by the hundred"});
    return true;
  });
}

void interpret(Drawing drawing, const std::vector<std::string>& layers, Plan& plan) {
  const std::vector<Segment> frame = remove_frame(drawing);
  std::vector<Swing> swings = find_swings(drawing);
  std::erase_if(swings,
                [](const Swing& swing) { return swing.radius() < 0.4 || swing.radius() > 1.6; });
  const Walls walls = find_walls(drawing, swings, pens_named(layers, drawing, plan));
  list_layers(drawing, walls.used, plan.reading);

  const auto is_fabric = [](const Pen& pen) {
    return speaks_of(pen.name, Subject::kDoor) || speaks_of(pen.name, Subject::kPlan) ||
           !speaks_of(pen.name, Subject::kFitting);
  };
  const SegmentIndex lines(segments_of(strokes_of(drawing, is_fabric)));
  const SegmentIndex full_lines(segments_of(
      strokes_of(drawing, [&](const Pen& pen) { return is_fabric(pen) && !pen.dashed; })));
  const SegmentIndex door_lines(segments_of(strokes_of(drawing, [](const Pen& pen) {
    return speaks_of(pen.name, Subject::kDoor) && !speaks_of(pen.name, Subject::kWindow);
  })));
  const std::vector<Opening> openings =
      find_openings(walls.solid, {lines, full_lines, door_lines, swings, drawing.blur});
  int others = 0;
  const std::vector<Region> views =
      find_views(united(walls.solid, walls.glazing), openings, swings, frame, others);
  if (others > 0)
    plan.reading.skipped.push_back(
        {fmt::format("{} other {} of the drawing", others, others == 1 ? "part" : "parts"),
         "no floor plan, and apart from those that are", true});

  for (const Region& view : views) {
    const Region around = grown(view, 0.02);
    std::vector<Opening> own;
    std::ranges::copy_if(openings, std::back_inserter(own), [&](const Opening& opening) {
      return contains(around, opening.gap.pose.translation());
    });
    Storey storey =
        assemble(intersected(walls.solid, around), intersected(walls.glazing, around), own);
    storey.name = plan.files.front().stem();
    if (views.size() > 1) storey.name += fmt::format(" {}", plan.storeys.size() + 1);
    add_named_landmarks(drawing, Subject::kStair, ElementKind::kStair, storey);
    add_named_landmarks(drawing, Subject::kLift, ElementKind::kLift, storey);
    name_rooms(drawing.labels, storey);
    if (!storey.faces.points().empty()) plan.storeys.push_back(std::move(storey));
  }
}

Storey storey_of_walls(const Region& solid) {
  const SegmentIndex none({});
  return assemble(solid, {}, find_openings(solid, {none, none, none, {}}));
}

}  // namespace onplan
