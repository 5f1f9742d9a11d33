#include "plan/drawing/walls.h"

#include <algorithm>

#include "core/parallel.h"
#include "plan/drawing/parallels.h"
#include "plan/vocabulary.h"

namespace onplan {
namespace {

constexpr double kThinnestWall = 0.045;
constexpr double kThickestWall = 0.7;
constexpr double kShortestStrip = 0.9;

// How much like walls the work of one pen looks.
struct PenStudy {
  std::vector<Segment> lines;  // Without swings, hatching and stairs.
  Region paired;               // The long strips between two of them.
  Region thin;                 // Those of them that are as thin as a partition.
  Region fills;                // Those that are thin enough.
  double length = 0;           // Of all its lines.
  double paired_length = 0;    // Of the lines that the strips and fills account for.

  double share() const { return paired_length / std::max(length, 1e-9); }
  double score() const { return paired_length * share(); }
};

bool is_named_wall(const Pen& pen) {
  return (speaks_of(pen.name, Subject::kWall) || speaks_of(pen.name, Subject::kColumn)) &&
         !speaks_of(pen.name, Subject::kNote);
}

bool is_named_glazing(const Pen& pen) {
  return (speaks_of(pen.name, Subject::kWindow) || speaks_of(pen.name, Subject::kGlass)) &&
         !speaks_of(pen.name, Subject::kNote);
}

bool is_named_otherwise(const Pen& pen) {
  using enum Subject;
  if (speaks_of(pen.name, kPlan) && !speaks_of(pen.name, kNote)) return false;
  return std::ranges::any_of(std::array{kDoor, kWindow, kGlass, kStair, kLift, kNote, kFitting},
                             [&](Subject subject) { return speaks_of(pen.name, subject); });
}

// An open leaf ends on its arc. The wall that a door is drawn on goes on past it.
std::vector<Segment> without_doors(std::vector<Segment> lines, const std::vector<Swing>& swings) {
  const SegmentIndex index(lines);
  std::vector<bool> gone(lines.size());
  for (const Swing& swing : swings) {
    for (const Segment* line : index.near({swing.hinge, swing.hinge}, 1.1 * swing.radius())) {
      if (swing.follows(*line) || swing.has_leaf(*line))
        gone[line - index.segments().data()] = true;
    }
  }
  std::erase_if(lines, [&](const Segment& line) { return gone[&line - lines.data()]; });
  return lines;
}

std::vector<Segment> lines_of(const Pen& pen, const std::vector<Swing>& swings) {
  constexpr double kRoughness = 0.003;
  constexpr double kLongestWall = 500;  // More is a line that someone forgot.
  std::vector<Polyline> strokes;
  strokes.reserve(pen.strokes.size());
  for (const Polyline& stroke : pen.strokes) strokes.push_back(simplified(stroke, kRoughness));
  std::vector<Segment> lines = segments_of(strokes);
  std::erase_if(lines, [](const Segment& line) { return line.length() > kLongestWall; });
  return without_doors(std::move(lines), swings);
}

Region thin_fills(const Pen& pen, double thickest) {
  Region fills;
  for (const Region& fill : pen.fills) {
    if (2 * area_of(fill) < thickest * perimeter_of(fill)) append(fills, fill);
  }
  return enclosed_by(fills);
}

// Furniture and lettering have parallel lines too, but over no great length.
Region long_parts(const Region& region, double shortest) {
  Region kept;
  for (const Region& part : parts_of(region)) {
    const double thickness = 2 * area_of(part) / perimeter_of(part);
    if (bounds_of(part).diagonal().norm() > std::max(shortest, 4 * thickness)) append(kept, part);
  }
  return kept;
}

// Doors cut a wall into short parts, which furniture would not stand in line with.
Region long_or_aligned_parts(const Region& region, double shortest) {
  constexpr double kWidestBreak = 2.6;  // Metres.
  std::vector<Segment> edges = edges_of(region);
  std::erase_if(edges, [](const Segment& edge) { return edge.length() < kShortestStrip; });
  const SegmentIndex faces(std::move(edges));
  const auto runs_on = [&](const Segment& face) {
    return face.length() >= kShortestStrip &&
           std::ranges::any_of(faces.near(face, kWidestBreak), [&](const Segment* other) {
             const Vec2 step = other->middle() - face.middle();
             const double gap = step.norm() - (face.length() + other->length()) / 2;
             return other->direction().dot(face.direction()) > 0.999 && gap > 0.3 &&
                    gap < kWidestBreak && std::abs(face.outwards().dot(step)) < 0.05;
           });
  };
  Region kept;
  for (const Region& part : parts_of(region)) {
    if (!long_parts(part, shortest).empty() || std::ranges::count_if(edges_of(part), runs_on) > 1)
      append(kept, part);
  }
  return kept;
}

// Arrows, letters and dots are filled too, but are neither round nor square.
Region piers_among(const Region& fills) {
  Region piers;
  for (const Region& part : parts_of(fills)) {
    const Vec2 size = rectangle_round(part.front()).size;
    if (size.y() > 0.15 && area_of(part) > 0.76 * size.prod()) append(piers, part);
  }
  return piers;
}

PenStudy study(const Pen& pen, const std::vector<Swing>& swings, const Drawing& drawing) {
  const double blur = drawing.blur;
  // The less sure a line is, the nearer its partner must be.
  const double limit = blur > 0 ? 0.42 : drawing.page ? kThickestWall : kThickestMasonry;
  PenStudy result;
  const SegmentIndex all(lines_of(pen, swings));
  for (const Segment& line : all.segments()) {
    result.length += line.length();
    if (!is_in_series(line, all, std::max(0.015, 1.5 * blur))) result.lines.push_back(line);
  }
  const SegmentIndex lines(result.lines);
  Region strips;
  for (const Segment& line : result.lines) {
    for (const Segment& face : {line, Segment{line.to, line.from}}) {
      const double thickest = std::clamp(line.length() / 3, 0.25, limit);
      for (const Strip& strip :
           strips_beside(face, lines, std::max(kThinnestWall, 1.7 * blur), thickest)) {
        // In a scan, furniture beside a wall makes short strips with it.
        if (blur > 0 && strip.thickness() > 0.2 + blur &&
            strip.face.length() < 7 * strip.thickness())
          continue;
        strips.push_back(strip.ring());
        if (strip.thickness() < 0.26) result.thin.push_back(strip.ring());
      }
    }
  }
  result.paired = long_parts(without_gaps(enclosed_by(strips), 0.02 + blur), kShortestStrip);
  result.fills = thin_fills(pen, kThickestWall);
  result.length += perimeter_of(result.fills);
  result.paired_length =
      std::min(perimeter_of(result.paired) + perimeter_of(long_parts(result.fills, kShortestStrip)),
               result.length);
  return result;
}

enum class Use { kNot, kThinPairs, kPairs, kWhole };

// Of a pen's lines, the share that walls must explain for all of them to be taken as walls.
constexpr double kPure = 0.55;

// The layer that draws most walls and little else sets the standard for the others.
std::vector<Use> choose_layers(const std::vector<PenStudy>& studies) {
  constexpr double kDoubleLined = 0.2;  // The share below which the walls are single lines.
  constexpr size_t kFewLines = 2000;    // A layer with more holds furniture and hatching too.
  std::vector<Use> uses(studies.size(), Use::kNot);
  const auto best = std::ranges::max_element(studies, {}, &PenStudy::score);
  const auto longest = std::ranges::max_element(studies, {}, &PenStudy::length);
  if (best->paired_length < kDoubleLined * longest->length && longest->lines.size() < kFewLines) {
    uses[longest - studies.begin()] = Use::kWhole;
    return uses;
  }
  for (size_t i = 0; i < studies.size(); ++i) {
    const double share = studies[i].share();
    if (studies[i].score() <= 0.15 * best->score() || share < 0.8 * std::min(best->share(), kPure))
      continue;
    const bool leads =
        &studies[i] == &*best && (share > kPure / 2 || best->lines.size() < kFewLines);
    uses[i] = leads || share > kPure ? Use::kWhole : Use::kPairs;
  }
  return uses;
}

// On paper, what is cut is filled or has the heaviest line. Lighter pens add glass and railings.
std::vector<Use> choose_styles(const Drawing& drawing, const std::vector<PenStudy>& studies) {
  const auto score = [&](size_t i) {
    return studies[i].score() * (drawing.pens[i].pale ? 0.1 : 1);
  };
  double best = 0;
  for (size_t i = 0; i < studies.size(); ++i) best = std::max(best, score(i));
  const auto weight = [&](size_t i) {
    const Pen& pen = drawing.pens[i];
    return std::tuple(score(i) > 0.3 * best && studies[i].share() > kPure, pen.strokes.empty(),
                      pen.width, score(i));
  };
  size_t leader = 0;
  for (size_t i = 1; i < studies.size(); ++i) {
    const bool neither_pure = !std::get<0>(weight(i)) && !std::get<0>(weight(leader));
    if (neither_pure ? score(i) > score(leader) : weight(i) > weight(leader)) leader = i;
  }
  std::vector<Use> uses(studies.size(), Use::kNot);
  // Beside filled walls, lines are sills and stairs unless nearly all of them pair.
  const double least_share = drawing.pens[leader].strokes.empty() ? 0.75 : kPure;
  for (size_t i = 0; i < studies.size(); ++i) {
    if (score(i) > 0.1 * best && studies[i].share() > least_share) uses[i] = Use::kThinPairs;
  }
  uses[leader] = studies[leader].share() > kPure && drawing.blur == 0 ? Use::kWhole : Use::kPairs;
  return uses;
}

// Names are believed unless the layers that bear them are all but empty.
std::vector<Use> choose_pens(const Drawing& drawing, const std::vector<PenStudy>& studies) {
  if (drawing.page) return choose_styles(drawing, studies);
  double named = 0;
  double best_unnamed = 0;
  for (size_t i = 0; i < studies.size(); ++i) {
    if (is_named_wall(drawing.pens[i])) {
      named += studies[i].length;
    } else {
      best_unnamed = std::max(best_unnamed, studies[i].score());
    }
  }
  const bool names_suffice = named > 0 && named > 0.5 * best_unnamed;
  std::vector<Use> uses =
      names_suffice ? std::vector(studies.size(), Use::kNot) : choose_layers(studies);
  for (size_t i = 0; i < studies.size(); ++i) {
    if (is_named_wall(drawing.pens[i]) && studies[i].length > 0) uses[i] = Use::kWhole;
  }
  return uses;
}

// Layers that are named as something else are passed over, unless the others hold next to nothing.
std::vector<PenStudy> study_pens(const Drawing& drawing, const std::vector<Swing>& swings,
                                 const std::vector<bool>& chosen) {
  constexpr double kNextToNothing = 15;
  const std::vector<Pen>& pens = drawing.pens;
  std::vector<PenStudy> studies(pens.size());
  for (const bool heed_names : {true, false}) {
    parallel_for(pens.size(), [&](size_t i) {
      const bool likely = is_named_wall(pens[i]) || !is_named_otherwise(pens[i]);
      const bool possible = !pens[i].hidden && !pens[i].dashed && likely == heed_names;
      if (chosen.empty() ? possible : chosen[i]) studies[i] = study(pens[i], swings, drawing);
    });
    const auto suffices = [&](const PenStudy& each) {
      return each.paired_length > kNextToNothing ||
             (each.length > 0 && is_named_wall(pens[&each - studies.data()])) ||
             (each.length > 3 * kNextToNothing && each.lines.size() >= 12);
    };
    if (!chosen.empty() || std::ranges::any_of(studies, suffices)) break;
  }
  return studies;
}

}  // namespace

Walls find_walls(const Drawing& drawing, const std::vector<Swing>& swings,
                 const std::vector<bool>& chosen) {
  constexpr double kShortestWall = 1.6;  // Of one that only its geometry speaks for.
  const std::vector<Pen>& pens = drawing.pens;
  if (pens.empty()) return {};
  const std::vector<PenStudy> studies = study_pens(drawing, swings, chosen);
  std::vector<Use> uses = choose_pens(drawing, studies);
  for (size_t i = 0; i < chosen.size(); ++i)
    uses[i] = !chosen[i] ? Use::kNot : drawing.blur > 0 ? Use::kPairs : Use::kWhole;

  Walls walls;
  std::vector<Segment> faces;
  std::vector<Polyline> panes;
  Region fills;
  Region paired;
  for (size_t i = 0; i < pens.size(); ++i) {
    const bool glazed =
        uses[i] == Use::kNot && !pens[i].hidden && !pens[i].dashed && is_named_glazing(pens[i]);
    walls.used.push_back(glazed || uses[i] != Use::kNot);
    if (glazed) {
      for (const Segment& line : lines_of(pens[i], swings)) panes.push_back({line.from, line.to});
    } else if (uses[i] == Use::kWhole) {
      std::ranges::copy(studies[i].lines, std::back_inserter(faces));
      append(fills, is_named_wall(pens[i]) ? thin_fills(pens[i], 2 * kThickestWall)
                                           : united(long_parts(studies[i].fills, kShortestStrip),
                                                    piers_among(studies[i].fills)));
    } else if (uses[i] != Use::kNot) {
      append(paired, uses[i] == Use::kPairs ? studies[i].paired : studies[i].thin);
      append(paired, studies[i].fills);
      append(fills, piers_among(studies[i].fills));
    }
  }
  paired = long_or_aligned_parts(without_gaps(enclosed_by(paired), 0.2), kShortestWall);
  walls.solid = faces.empty() ? united(fills, paired) : solid_between(faces, united(fills, paired));
  walls.glazing = without_gaps(stroked(panes, kLineThickness), 0.3);
  return walls;
}

}  // namespace onplan
