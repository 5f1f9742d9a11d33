#include "place/ranking.h"

#include <algorithm>

#include "core/parallel.h"
#include "place/indicators.h"
#include "place/odds.h"
#include "place/path/path_placements.h"

namespace onplan {
namespace {

// A hint settles a choice between look-alikes, and gives way to a place that fits far better.
constexpr double kHintLogOdds = 9;

// The calibration has too few cases to vouch for more.
constexpr double kMostCertain = 0.999;

struct Contender {
  Refined refined;
  bool is_near = false;  // As the hint says.
  bool is_on_storey = false;

  int hints() const { return is_near + is_on_storey + refined.is_pinned; }
};

// A few per cent of scale can put some walls on the cupboards before them, and the search's coarse
// cells do not tell. So the first candidate is also started a little larger and a little smaller.
void add_neighbouring_scales(const Evidence& evidence, const PlaceOptions& options,
                             std::vector<Candidate>& candidates) {
  const Vec2 centre = bounds_of(evidence.surface()).center();
  for (const double steps : {-2, -1, 1, 2}) {
    Candidate neighbour = candidates.front();
    Similarity2& pose = neighbour.plan_from_capture;
    const Vec2 fixed = pose * centre;
    pose.scale *= 1 + steps * options.scale_step;
    pose.rigid = {pose.rigid.translation() + fixed - pose * centre, pose.rigid.angle()};
    neighbour.cell /= 3;
    candidates.push_back(neighbour);
  }
}

std::vector<Candidate> gather_candidates(const Plan& plan, const Evidence& evidence,
                                         const PlaceOptions& options) {
  PlaceOptions anywhere = options;
  anywhere.near.reset();
  std::vector<Candidate> candidates = find_candidates(plan, evidence, anywhere);
  if (options.near)
    std::ranges::copy(find_candidates(plan, evidence, options), std::back_inserter(candidates));
  if (options.free_scale && !candidates.empty())
    add_neighbouring_scales(evidence, options, candidates);
  return candidates;
}

struct Found {
  std::vector<Refined> placements;
  double search_score = 0;
};

Found find_placements(const Plan& plan, const Evidence& evidence, const PlaceOptions& options) {
  if (evidence.walk) return {find_path_placements(plan, evidence, options)};
  const std::vector<Candidate> candidates = gather_candidates(plan, evidence, options);
  if (candidates.empty()) return {};
  std::vector<Refined> all(candidates.size());
  parallel_for(all.size(),
               [&](size_t i) { all[i] = refine_roughly(plan, evidence, candidates[i], options); });
  return {std::move(all), candidates.front().score};
}

// Only what beats the named storeys in the search could overrule them, so this is quick.
void add_other_storeys(const Plan& plan, const Evidence& evidence, PlaceOptions options,
                       Found& found) {
  std::vector<size_t> others = storeys_to_search(plan, {});
  std::erase_if(others, [&](size_t i) { return std::ranges::count(options.storeys, i) > 0; });
  if (others.empty()) return;
  options.storeys = std::move(others);
  options.least_score = std::max(options.least_score, found.search_score);
  Found elsewhere = find_placements(plan, evidence, options);
  std::ranges::move(elsewhere.placements, std::back_inserter(found.placements));
  found.search_score = std::max(found.search_score, elsewhere.search_score);
}

// Different starts often end in the same place. Where a capture must bend to fit its drawing,
// places that differ by no more than that are one too.
std::vector<Contender> distinct_among(std::vector<Refined> all, const Plan& plan,
                                      const Evidence& evidence, const PlaceOptions& options) {
  std::ranges::stable_sort(all, std::greater(), [](const Refined& each) {
    return std::pair(each.is_pinned, each.merit);
  });

  std::vector<Contender> distinct;
  for (Refined& refined : all) {
    const auto is_same = [&](const Contender& other) {
      return distance_between(evidence, refined.placement, other.refined.placement) <
             options.separation + 2 * other.refined.bend;
    };
    if (std::ranges::any_of(distinct, is_same)) continue;
    const bool is_near = options.near && honours(*options.near, plan, evidence, refined.placement);
    const bool is_on_storey = std::ranges::count(options.storeys, refined.placement.storey) > 0;
    distinct.push_back({std::move(refined), is_near, is_on_storey});
  }
  return distinct;
}

double log_odds(const Contender& a, const Contender& b) {
  return log_odds(a.refined, b.refined) + kHintLogOdds * (a.hints() - b.hints());
}

const Contender& leader_of(std::span<const Contender> contenders) {
  const Contender* best = contenders.data();
  for (const Contender& other : contenders) {
    if (log_odds(other, *best) > 0) best = &other;
  }
  return *best;
}

// Those that could still win are refined in full.
std::vector<Refined> refine_front_runners(std::span<const Contender> contenders, const Plan& plan,
                                          const Evidence& evidence, const PlaceOptions& options) {
  constexpr double kOutOfReach = -12;  // Log odds.
  const Contender& leader = leader_of(contenders);
  std::vector<Refined> all(contenders.size());
  parallel_for(all.size(), [&](size_t i) {
    const Refined& rough = contenders[i].refined;
    const Candidate start{rough.placement.storey,
                          plan_from_capture(evidence, rough.placement, options.free_scale), 0,
                          options.cell};
    all[i] =
        log_odds(contenders[i], leader) + kHintLogOdds * (leader.hints() - contenders[i].hints()) >
                kOutOfReach
            ? refine(plan, evidence, start, options)
            : rough;
  });
  return all;
}

std::vector<const Refined*> rivals_of(const Contender& leader,
                                      std::span<const Contender> contenders) {
  std::vector<const Refined*> rivals;
  for (const Contender& other : contenders) {
    if (&other != &leader) rivals.push_back(&other.refined);
  }
  return rivals;
}

// A person's pins give way only if they take the path through a wall, and another place convinces.
bool overrules_pins(const Contender& leader, std::span<const Contender> contenders) {
  const Indicators indicators = indicators_of(leader.refined, rivals_of(leader, contenders));
  return contenders.front().refined.crossings > 0 &&
         decide(probability_of(log_odds_of_presence(indicators)), 0) != Status::kNotFound;
}

}  // namespace

Ranking rank_placements(const Plan& plan, const Evidence& evidence, const PlaceOptions& options) {
  constexpr double kHopeless = -2;  // Log odds of presence, at which the order no longer matters.
  Found found = find_placements(plan, evidence, options);
  // Two pins lay a path on any storey, and whoever gave them was looking at the one named.
  if (options.storeys_are_hint && options.pins.size() < 2)
    add_other_storeys(plan, evidence, options, found);
  if (found.placements.empty()) return {};
  std::vector<Contender> contenders =
      distinct_among(std::move(found.placements), plan, evidence, options);

  Ranking ranking{.search_score = found.search_score};
  const Placement first = leader_of(contenders).refined.placement;
  if (!evidence.walk) ranking.indicators = indicators_of(plan, evidence, first, options);
  if (!evidence.walk && log_odds_of_presence(ranking.indicators) > kHopeless) {
    contenders = distinct_among(refine_front_runners(contenders, plan, evidence, options), plan,
                                evidence, options);
    const Refined& leader = leader_of(contenders).refined;
    if (distance_between(evidence, first, leader.placement) > options.separation + leader.bend)
      ranking.indicators = indicators_of(plan, evidence, leader.placement, options);
  }

  // Those that were drawn through pins come first.
  std::span<const Contender> listed = contenders;
  if (const Contender& leader = leader_of(listed); listed.front().refined.is_pinned &&
                                                   !leader.refined.is_pinned &&
                                                   !overrules_pins(leader, contenders)) {
    listed = listed.first(std::ranges::count_if(
        listed, [](const Contender& each) { return each.refined.is_pinned; }));
  }
  const Contender& best = leader_of(listed);
  if (evidence.walk) {
    ranking.indicators = indicators_of(best.refined, rivals_of(best, contenders));
  } else {
    ranking.indicators.resemblance =
        resemblance_of(evidence, best.refined, rivals_of(best, contenders));
  }
  ranking.against_hint = options.near && !best.is_near;
  ranking.against_pins = evidence.walk && !options.pins.empty() && !best.refined.is_pinned;
  ranking.presence = kMostCertain * probability_of(log_odds_of_presence(ranking.indicators) +
                                                   options.log_odds_beforehand);
  double total = 0;
  for (const Contender& other : listed) {
    ranking.placements.push_back({other.refined, std::exp(log_odds(other, best))});
    total += ranking.placements.back().probability;
  }
  std::ranges::stable_sort(ranking.placements, std::greater(), &Ranked::probability);
  for (Ranked& ranked : ranking.placements) ranked.probability *= ranking.presence / total;
  return ranking;
}

}  // namespace onplan
