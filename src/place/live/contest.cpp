#include "place/live/contest.h"

#include "core/parallel.h"
#include "match/search.h"
#include "place/indicators.h"
#include "place/live/standing.h"

namespace onplan {
namespace {

// The question is asked anew at every step, so the best place must hold more than in a survey.
constexpr double kDecisive = 0.999;
constexpr size_t kMostEntries = 40;
constexpr size_t kAll = std::numeric_limits<size_t>::max();
constexpr size_t kFewestPoints = 40;
constexpr double kRoughReach = 0.3;  // Metres: of a pose from the search.
constexpr double kFineReach = 0.1;
constexpr double kLogOddsOfNamedStorey = 12;

Probes probes_of(const Evidence& evidence, std::span<const Glimpse> landmarks) {
  constexpr size_t kProbes = 240;
  constexpr size_t kMostLandmarks = 12;
  constexpr int kProbesOfLandmark = 12;
  Probes probes(evidence.surface(), evidence.open_points(), kProbes);
  for (const auto& [kind, position] : landmarks.last(std::min(landmarks.size(), kMostLandmarks))) {
    const auto index = std::ranges::find(kSeenKinds, kind) - kSeenKinds.begin();
    probes.add(position, ScoreField::kChannels + static_cast<int>(index), kProbesOfLandmark);
  }
  return probes;
}

}  // namespace

bool Contest::is_same_place(const Entry& a, const Entry& b, const Rigid2& robot) {
  const Rigid2 apart = (a.plan_from_trail * robot).inverse() * b.plan_from_trail * robot;
  return a.storey == b.storey && apart.translation().norm() < 0.5 &&
         std::abs(apart.angle()) < radians(8);
}

void Contest::enter(size_t storey, const Rigid2& plan_from_base, const Trail& trail) {
  entries_.push_back({storey, plan_from_base * trail.pose().inverse(), kRoughReach});
}

void Contest::hint(const PoseHint& hint, double log_odds, const Trail& trail) {
  favour_ = {hint, trail.pose(), log_odds};
  searched_with_ = 0;
}

bool Contest::search_all(const Evidence& evidence, std::span<const Glimpse> landmarks,
                         size_t most) {
  const Probes probes = probes_of(evidence, landmarks);
  SearchOptions options{.rival_share = 0.83,
                        .chance_score = probes.score_on_bare_floor(),
                        .separation = 0.7,
                        .most_matches = most};
  std::vector<std::pair<double, Entry>> found;
  for (const ChartFloor& floor : chart_->floors()) {
    // Only what beats the named storey in the search could overrule it.
    if (chart_->is_against_hint(floor.index)) {
      for (const auto& each : found)
        options.least_score = std::max(options.least_score, each.first);
    }
    for (const auto& [pose, score] : search(floor.field, probes, options)) {
      found.emplace_back(score, Entry{floor.index, pose, kRoughReach});
      options.least_score = std::max(options.least_score, options.rival_score(score));
    }
    if (!favour_) continue;
    const Favour& favour = *favour_;
    const auto admits = [&](const Rigid2& pose) {
      return favour.hint.admits(pose * favour.trail_from_base);
    };
    const double reach =
        favour.hint.radius + (probes.centre() - favour.trail_from_base.translation()).norm();
    const Box2 region(favour.hint.centre.array() - reach, favour.hint.centre.array() + reach);
    for (const Match& match : search(floor.field, probes, {.region = region, .admits = admits}))
      entries_.push_back({floor.index, match.field_from_probes, kRoughReach});
  }
  std::ranges::stable_sort(found, std::greater(), [](const auto& each) { return each.first; });
  found.resize(std::min(found.size(), most));
  const Rigid2 centre(probes.centre(), 0);
  for (const auto& each : found) {
    const auto is_known = [&](const Entry& other) {
      return other.storey == each.second.storey &&
             probes.distance_between(other.plan_from_trail * centre,
                                     each.second.plan_from_trail * centre) < kRoughReach;
    };
    if (std::ranges::none_of(entries_, is_known)) entries_.push_back(each.second);
  }
  return found.size() < most;
}

void Contest::weigh(const Evidence& evidence, const Trail& trail) {
  constexpr double kHopeless = -14;  // Log odds. A later search may bring it back.
  if (entries_.empty()) return;
  const std::vector<Glimpse> landmarks = trail.landmarks();
  const Rigid2& robot = trail.pose();
  const auto handicap = [&](size_t storey) {
    return chart_->is_against_hint(storey) ? kLogOddsOfNamedStorey : 0;
  };
  std::vector<std::pair<Entry, Standing>> all(entries_.size());
  parallel_for(all.size(), [&](size_t i) {
    const Entry& entry = entries_[i];
    Standing& standing = all[i].second;
    standing = settle_trail(chart_->floor_of(entry.storey), evidence, landmarks,
                            entry.plan_from_trail, entry.reach);
    standing.log_odds =
        log_odds_of_landmarks(chart_->floor_of(entry.storey), trail, standing.plan_from_trail) -
        handicap(entry.storey);
    const Rigid2 pose = standing.walls.placement.poses.back() * evidence.poses.back().inverse();
    if (favour_ && favour_->hint.storey.value_or(entry.storey) == entry.storey &&
        favour_->hint.admits(pose * favour_->trail_from_base))
      standing.log_odds += favour_->log_odds;
    all[i].first = {entry.storey, pose, kFineReach};
  });
  const Standing* best = &all[0].second;
  for (const auto& [entry, standing] : all) best = log_odds(standing, *best) > 0 ? &standing : best;
  const Standing leader = *best;
  for (auto& [entry, standing] : all) entry.probability = std::exp(log_odds(standing, leader));
  std::ranges::stable_sort(all, std::greater(),
                           [](const auto& each) { return each.first.probability; });

  entries_.clear();
  double total = 0;
  for (const auto& each : all) {
    const Entry& entry = each.first;
    const auto is_same = [&](const Entry& other) { return is_same_place(other, entry, robot); };
    if (std::ranges::any_of(entries_, is_same) || entries_.size() == kMostEntries) continue;
    if (entry.probability < std::exp(kHopeless)) continue;
    entries_.push_back(entry);
    total += entry.probability;
  }
  assurance_ = leader.assurance();
  for (Entry& entry : entries_) entry.probability /= total;
}

// Landmarks are evidence, and count. A hint is none.
void Contest::judge_presence(const Evidence& evidence, const Trail& trail) {
  presence_ = 0;
  if (entries_.empty()) return;
  const Entry& leader = entries_[0];
  const Placement placement = rigid_placement(evidence, leader.storey, {leader.plan_from_trail});
  presence_ = probability_of(
      log_odds_of_presence(indicators_of(chart_->plan(), evidence, placement, {})) +
      log_odds_of_landmarks(chart_->floor_of(leader.storey), trail, leader.plan_from_trail) / 2);
}

void Contest::review(const Trail& trail) {
  constexpr double kUsualPause = 6;  // Of progress, between searches.
  constexpr double kClear = 0.95;
  const Evidence evidence = trail.evidence();
  const std::vector<Glimpse> landmarks = trail.landmarks();
  const size_t points = evidence.surface().size();
  if (points < kFewestPoints) return;
  const bool is_due = 2 * points > 3 * searched_with_ || landmarks.size() > searched_landmarks_ ||
                      trail.progress() > searched_at_ + (presence_ > 0.5 ? 1 : 0.3) * kUsualPause;
  favourite_.reset();
  if (!entries_.empty() && entries_[0].probability > kClear) favourite_ = entries_[0];
  if (!is_due) weigh(evidence, trail);
  // No answer is given before a search with all that is known has found no better.
  if (!is_due && !stands_out(trail)) return;
  const bool has_all = search_all(evidence, landmarks, kMostEntries);
  weigh(evidence, trail);
  judge_presence(evidence, trail);
  // A corridor fits nearly as well in hundreds of places, and the search is too coarse to rank
  // them. Chance, or one false landmark, can push the true one off a short list.
  if (!has_all && is_decided(trail)) {
    search_all(evidence, landmarks, kAll);
    if (!landmarks.empty()) search_all(evidence, {}, kAll);
    const Entry leader = entries_[0];
    weigh(evidence, trail);
    if (!is_same_place(leader, entries_[0], trail.pose())) judge_presence(evidence, trail);
  }
  std::tie(searched_with_, searched_at_, searched_landmarks_) =
      std::tuple(points, trail.progress(), landmarks.size());
}

std::vector<Rival> Contest::rivals(const Trail& trail) const {
  constexpr double kWorthHolding = 2e-5;
  std::vector<Rival> all;
  for (const Entry& entry : entries_) {
    if (entry.probability > kWorthHolding)
      all.push_back(
          {entry.storey, entry.plan_from_trail * trail.pose(), presence_ * entry.probability});
  }
  return all;
}

// On a site that differs from its plan the odds swing as new things come into view, so there the
// answer must also have led a step before.
bool Contest::stands_out(const Trail& trail) const {
  constexpr double kAsPlanned = 0.6;
  if (entries_.empty() || entries_[0].probability < kDecisive) return false;
  return assurance_ > kAsPlanned ||
         (favourite_ && is_same_place(*favourite_, entries_[0], trail.pose()));
}

bool Contest::is_decided(const Trail& trail) const {
  return stands_out(trail) && decide(presence_, entries_[0].probability) == Status::kLocated;
}

}  // namespace onplan
