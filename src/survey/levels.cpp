#include "survey/levels.h"

#include <fmt/format.h>

#include <algorithm>

namespace onplan {
namespace {

std::optional<size_t> storey_at(double elevation, const Plan& plan) {
  double least = 0.9;  // Metres: a storey's level may be that of its slab or of its finish.
  std::optional<size_t> nearest;
  for (size_t i = 0; i < plan.storeys.size(); ++i) {
    const Storey& storey = plan.storeys[i];
    if (storey.is_duplicate || storey.faces.points().empty() ||
        std::abs(storey.elevation - elevation) >= least)
      continue;
    least = std::abs(storey.elevation - elevation);
    nearest = i;
  }
  return nearest;
}

// Like floors are told apart by how many the capture has above and below.
std::vector<size_t> storeys_for(const Evidence& level, std::span<const Evidence> all,
                                const Plan& plan) {
  std::vector<size_t> storeys;
  for (size_t i = 0; i < plan.storeys.size() && all.size() > 1 && plan.form == PlanForm::kModel;
       ++i) {
    const auto has_storey = [&](const Evidence& other) {
      return storey_at(plan.storeys[i].elevation + other.floor - level.floor, plan).has_value();
    };
    if (!plan.storeys[i].is_duplicate && std::ranges::all_of(all, has_storey)) storeys.push_back(i);
  }
  return storeys;
}

void add_inspection(const Evidence& level, const Placement& placement,
                    const InspectOptions& options, Findings& findings) {
  const Storey& storey = findings.plan.storeys[placement.storey];
  Inspection inspection = inspect(storey, level, placement, options, findings.warnings);
  Trajectory path = placed_path(level, inspection.placement);
  for (TimedPose& step : path) step.pose.translation().z() += storey.elevation;
  findings.inspected.push_back({std::move(inspection), std::move(path)});
}

// Each storey is its own datum, so an offset between two shows in no element.
void check_stacking(const Evidence& level, const Similarity2& whole, Findings& findings) {
  const Inspection& inspection = findings.inspected.back().inspection;
  const size_t storey = inspection.placement.storey;
  const double apart = distance_between(
      level, rigid_placement(level, storey, whole),
      rigid_placement(level, storey, plan_from_capture(level, inspection.placement, false)));
  if (apart <= 2 * findings.tolerance) return;
  findings.warnings.push_back(
      fmt::format("As a whole, {} stands {:.0f} mm off {}, by a fault of setting out or of the "
                  "cloud's registration. Its offsets leave that out.",
                  findings.storey_of(inspection).name, 1000 * apart,
                  findings.storey_of(findings.inspected.front().inspection).name));
}

}  // namespace

std::vector<Evidence> place_levels(std::vector<Evidence> levels, const PlaceOptions& options,
                                   const Progress& progress, Findings& findings) {
  const Plan& plan = findings.plan;
  std::ranges::stable_sort(levels, std::greater(),
                           [](const Evidence& level) { return level.surface().size(); });
  size_t leading = 0;
  bool located = false;
  for (size_t i = 0; i < levels.size() && !(located && plan.form == PlanForm::kModel); ++i) {
    PlaceOptions narrowed = options;
    if (narrowed.storeys.empty()) narrowed.storeys = storeys_for(levels[i], levels, plan);
    Verdict verdict = place(plan, levels[i], narrowed, progress);
    const bool fits = verdict.status == Status::kLocated;
    if (fits && located) {
      throw InputError(findings.capture, "",
                       fmt::format("the capture has {} floors, and more than one fits this drawing",
                                   levels.size()),
                       "Choose one with --level, counting from 1 at the lowest");
    }
    if (i > 0 && !fits) continue;
    findings.verdict = std::move(verdict);
    leading = i;
    located = fits;
  }
  findings.evidence = std::move(levels[leading]);
  levels.erase(levels.begin() + static_cast<std::ptrdiff_t>(leading));
  return levels;
}

void inspect_levels(std::span<const Evidence> others, const PlaceOptions& placing,
                    InspectOptions options, Findings& findings) {
  constexpr double kLeastQuality = 0.2;
  constexpr double kPlainBend = 0.1;  // Metres.
  const Plan& plan = findings.plan;
  Refined& best = findings.verdict.placements.front().refined;
  add_inspection(findings.evidence, best.placement, options, findings);
  // A scale that went into the plan's resolution must not change again. And of a map that is much
  // bent, the points land best where all its walls were drawn onto the plan.
  const bool is_bent_map = findings.evidence.path.empty() && best.bend > kPlainBend;
  if (!findings.scale_was_solved && !is_bent_map)
    best.placement = findings.inspected.front().inspection.placement;
  const Similarity2 whole = plan_from_capture(findings.evidence, best.placement, false);
  best.bend = distance_between(findings.evidence, best.placement,
                               rigid_placement(findings.evidence, best.placement.storey, whole));
  options.anchors.clear();
  for (const Evidence& level : others) {
    const double rise = whole.scale * (level.floor - findings.evidence.floor);
    const std::optional<size_t> storey =
        plan.form == PlanForm::kModel
            ? storey_at(plan.storeys[best.placement.storey].elevation + rise, plan)
            : std::nullopt;
    const Refined refined =
        storey ? refine(plan, level, {*storey, whole, 0, placing.cell}, placing) : Refined();
    if (storey && refined.fit.quality() > kLeastQuality) {
      add_inspection(level, refined.placement, options, findings);
      // In a recording, this would be drift on the stairs.
      if (level.path.empty()) check_stacking(level, whole, findings);
    } else {
      findings.warnings.push_back(
          fmt::format("The capture's floor {:.1f} m {} the located one is not inspected: the plan "
                      "has no storey there that it fits.",
                      std::abs(rise), rise > 0 ? "above" : "below"));
    }
  }
}

}  // namespace onplan
