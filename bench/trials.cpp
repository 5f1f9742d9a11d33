// Ranks the placements of many captures on many plans, each file read once, and prints what the
// decision rule saw. Usage: trials TRIALS.jsonl. Each line names a plan, a capture and their
// options. If the probability of presence reaches "hint_from", the trial is repeated with the hints
// of someone who believed its best guess.
#include <fmt/core.h>

#include <fstream>

#include "core/parallel.h"
#include "place/ranking.h"
#include "report/json.h"
#include "survey/settings.h"

namespace onplan {
namespace {

SurveyOptions options_of(const Json& trial) {
  const auto number = [&](const char* name) {
    return trial.contains(name) ? std::optional(trial[name].get<double>()) : std::nullopt;
  };
  return {.plan_resolution = number("plan_resolution"),
          .map_resolution = number("map_resolution"),
          .plan_scale = number("plan_scale"),
          .mirror = trial.contains("mirror")};
}

Plan plan_of(const Json& trial) {
  Warnings ignored;
  return read_plan(trial["plan"].get<std::string>(), plan_options(options_of(trial), {}), ignored);
}

Evidence evidence_of_trial(const Json& trial) {
  Warnings ignored;
  const SurveyOptions options = options_of(trial);
  const CaptureSource capture(trial["capture"].get<std::string>(), options, ignored);
  Evidence evidence = std::move(capture.levels(1, ignored, ignore_progress).front());
  if (!evidence.walk) evidence = outline_of(evidence);
  return options.mirror ? mirrored(std::move(evidence)) : evidence;
}

// Reads the file that each trial names under `key`.
template <typename Read>
auto read_all(const std::vector<Json>& trials, const char* key, Read read) {
  std::map<std::string, decltype(read(trials[0]))> files;
  std::vector<const Json*> firsts;
  for (const Json& trial : trials) {
    if (files.try_emplace(trial[key]).second) firsts.push_back(&trial);
  }
  parallel_for(firsts.size(), [&](size_t i) { files.at((*firsts[i])[key]) = read(*firsts[i]); });
  return files;
}

Json outcome_of(const Ranking& ranking, const Evidence& evidence) {
  Json placements = Json::array();
  for (const Ranked& ranked : ranking.placements) {
    const Similarity2 whole = plan_from_capture(evidence, ranked.refined.placement, false);
    const Vec2 origin = whole * Vec2(0, 0);
    const Vec2 x = whole * Vec2(1, 0) - origin;
    const Vec2 y = whole * Vec2(0, evidence.is_mirrored ? -1 : 1) - origin;
    placements.push_back(
        {{"plan_from_capture", {{x.x(), y.x(), 0, origin.x()}, {x.y(), y.y(), 0, origin.y()}}}});
  }
  Json outcome{{"placements", placements}, {"share", ranking.share()}};
  if (ranking.placements.empty()) return outcome;
  outcome["indicators"] = ranking.indicators.values;
  outcome["resemblance"] = ranking.indicators.resemblance;
  if (evidence.walk) {
    const Refined& best = ranking.placements[0].refined;
    outcome["spread"] = best.spread;
    for (const TimedPose& pose : placed_path(evidence, best.placement))
      outcome["path"].push_back(to_json(Vec2(pose.pose.translation().head<2>()), 2));
  }
  return outcome;
}

// A tight circle on the best guess, and for a recording two ties on it as well.
PlaceOptions hints_at(const Placement& guess, const Evidence& evidence) {
  PlaceOptions options{.near = Hint{placed_centre(evidence, guess), 2}};
  const Trajectory path = placed_path(evidence, guess);
  if (path.empty()) return options;
  const auto spot = [](const TimedPose& pose) -> Vec2 { return pose.pose.translation().head<2>(); };
  const TimedPose& far = *std::ranges::max_element(
      path, {}, [&](const TimedPose& pose) { return (spot(pose) - spot(path[0])).norm(); });
  options.near->centre = spot(far);
  options.pins = {{path[0].time, spot(path[0])}, {far.time, spot(far)}};
  return options;
}

void run_trials(const char* file) {
  std::vector<Json> trials;
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) trials.push_back(Json::parse(line));
  const auto plans = read_all(trials, "plan", plan_of);
  const auto captures = read_all(trials, "capture", evidence_of_trial);
  std::vector<Json> outcomes(trials.size());
  parallel_for(trials.size(), [&](size_t i) {
    const Plan& plan = plans.at(trials[i]["plan"]);
    const Evidence& evidence = captures.at(trials[i]["capture"]);
    const Ranking ranking = rank_placements(plan, evidence, {});
    outcomes[i] = outcome_of(ranking, evidence);
    if (ranking.presence < trials[i].value("hint_from", 2.0) || ranking.placements.empty()) return;
    const PlaceOptions hints = hints_at(ranking.placements[0].refined.placement, evidence);
    outcomes[i]["hinted"] = outcome_of(rank_placements(plan, evidence, hints), evidence);
  });
  for (const Json& outcome : outcomes) fmt::print("{}\n", outcome.dump());
}

}  // namespace
}  // namespace onplan

int main(int count, char** words) try {
  if (count != 2) return 2;
  onplan::run_trials(words[1]);
} catch (const std::exception& fault) {
  std::fputs(fault.what(), stderr);
  return 1;
}
