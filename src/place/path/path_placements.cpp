#include "place/path/path_placements.h"

#include <algorithm>
#include <deque>
#include <map>

#include "core/parallel.h"
#include "match/search.h"
#include "place/path/threading.h"

namespace onplan {
namespace {

constexpr double kCellsPerScaleStep = 1.4;
constexpr double kCellsApart = 3;  // Leads that are nearer are one.
constexpr double kCellsPerRadius = 45;
constexpr double kMarginOfRivals =
    9;  // In log odds. The search is rough, so leads this far behind are kept,
constexpr double kShareOfRivals = 0.6;  // and those with this share.
constexpr double kMarginAtOneScale = 4;
constexpr size_t kMostAtOneScale = 6;

// One storey in one state, with its score fields by their cell.
struct Setting {
  size_t storey;
  Terrain terrain;
  std::map<int, ScoreField> fields;
};

// The candidate's score is a rough merit.
struct Lead {
  Candidate candidate;
  const Track* track;
  const Setting* setting;
};

double stride_for(double cell) { return std::max(0.6, 1.5 * cell); }

// One for each `stride` metres of new ground.
Probes probes_of(const Track& track, std::span<const PathStep> steps, double scale, double stride) {
  constexpr size_t kMostProbes = 1500;
  Surface probes;
  double owed = stride / 2;
  for (size_t i = 0; i < steps.size(); ++i) {
    for (owed += steps[i].length; owed >= stride; owed -= stride) {
      const Vec2 step = track.strides()[i];
      probes.push_back({scale * (track.points()[i] - (owed - stride) / steps[i].length * step),
                        step.normalized()});
    }
  }
  return {probes, {}, kMostProbes};
}

class PathSearch {
 public:
  PathSearch(const std::array<Track, 2>& tracks, const PlaceOptions& options)
      : tracks_(tracks), options_(options) {}

  // Large paths come first. They have most to gain, and so spare the work on small ones.
  void run(std::deque<Setting>& settings) {
    constexpr double kSmallestRadius = 1.5;  // Metres.
    const Track& track = tracks_[0];
    const double metric = track.walk().metric_scale;
    double largest = 0;
    for (const Setting& setting : settings)
      largest = std::max(largest, 0.45 * setting.terrain.bounds().diagonal().norm());
    if (options_.metric_chance > 0 && metric * track.radius() < 2 * largest)
      search_at(metric, std::log(options_.metric_chance) + 2, settings);
    for (double radius = largest; radius > kSmallestRadius && options_.metric_chance < 1;) {
      const double scale = radius / track.radius();
      search_at(scale, track.log_density_of(scale), settings);
      radius -= std::min(kCellsPerScaleStep * cell_of(grade_for(radius)), 0.07 * radius);
    }
  }

  std::vector<Lead> best() {
    constexpr size_t kMostLeads = 150;
    std::erase_if(leads_, [&](const Lead& lead) { return lead.candidate.score < bar(); });
    std::ranges::stable_sort(leads_, std::greater(),
                             [](const Lead& lead) { return lead.candidate.score; });
    std::vector<Lead> kept;
    for (const Lead& lead : leads_) {
      const auto is_same = [&](const Lead& other) {
        const Polyline& points = lead.track->points();
        double farthest = 0;
        for (size_t i = 0; i < points.size(); i += 1 + points.size() / 8)
          farthest = std::max(farthest, (lead.candidate.plan_from_capture * points[i] -
                                         other.candidate.plan_from_capture * points[i])
                                            .norm());
        return other.track == lead.track && other.setting == lead.setting &&
               farthest < kCellsApart * lead.candidate.cell;
      };
      if (kept.size() < kMostLeads && std::ranges::none_of(kept, is_same)) kept.push_back(lead);
    }
    return kept;
  }

 private:
  static double cell_of(int grade) { return 0.2 * std::pow(1.3, grade); }
  static int grade_for(double radius) {
    return std::max(0, static_cast<int>(std::lround(
                           std::log(radius / kCellsPerRadius / cell_of(0)) / std::log(1.3))));
  }

  double bar() const { return std::min(best_ - kMarginOfRivals, kShareOfRivals * best_); }

  bool admits(const Track& track, const Similarity2& pose, double cell) const {
    const auto misses = [&](const Pin& pin) {
      return (pose * track.at(pin.time).first - pin.on_plan).norm() > 0.3 + 2 * (cell + pin.sigma);
    };
    const auto is_near = [&](const Vec2& point) {
      return (pose * point - options_.near->centre).norm() < options_.near->radius;
    };
    return std::ranges::none_of(options_.pins, misses) &&
           (!options_.near || std::ranges::any_of(track.points(), is_near));
  }

  void search_at(double scale, double log_chance, std::deque<Setting>& settings) {
    const int grade = grade_for(scale * tracks_[0].radius());
    const double cell = cell_of(grade);
    const std::vector<PathStep> steps = tracks_[0].steps(scale);
    for (const Track& track : tracks_) {
      const Probes probes = probes_of(track, steps, scale, stride_for(cell));
      const double odds_per_score =
          Terrain::kOddsPerScore * ScoreField::kTopScore * static_cast<double>(probes.size());
      constexpr double kNeutral = 1.0 * Terrain::kNeutralScore / ScoreField::kTopScore;
      for (Setting& setting : settings) {
        if (setting.terrain.habits().may_leave && scale != track.walk().metric_scale) continue;
        const double before =
            log_chance + track.log_chance_of_side() + setting.terrain.habits().log_chance;
        SearchOptions wanted{.least_score = kNeutral + (bar() - before) / odds_per_score,
                             .rival_share = 1 - kMarginAtOneScale / odds_per_score,
                             .separation = 3 * cell,
                             .most_matches = kMostAtOneScale};
        if (!(wanted.least_score < 0.97)) continue;
        const auto pose_of = [scale](const Rigid2& pose) { return Similarity2{pose, scale}; };
        if (options_.near || !options_.pins.empty())
          wanted.admits = [&](const Rigid2& pose) { return admits(track, pose_of(pose), cell); };
        if (!setting.fields.contains(grade))
          setting.fields[grade] = setting.terrain.score_field(cell, stride_for(cell));
        for (const auto& [pose, score] : search(setting.fields[grade], probes, wanted)) {
          const double merit = before + (score - kNeutral) * odds_per_score;
          leads_.push_back({{setting.storey, pose_of(pose), merit, cell}, &track, &setting});
          best_ = std::max(best_, merit);
        }
      }
    }
  }

  const std::array<Track, 2>& tracks_;
  const PlaceOptions& options_;
  std::vector<Lead> leads_;
  double best_ = 0;
};

// Two pins leave nothing to search for.
std::vector<Lead> leads_by_pins(const std::array<Track, 2>& tracks,
                                const std::deque<Setting>& settings, const PlaceOptions& options) {
  std::vector<Lead> leads;
  for (const Track& track : tracks) {
    Polyline own;
    Polyline on_plan;
    for (const Pin& pin : options.pins) {
      own.push_back(track.at(pin.time).first);
      on_plan.push_back(pin.on_plan);
    }
    for (const Setting& setting : settings)
      leads.push_back({{setting.storey, fit_similarity(own, on_plan, true)}, &track, &setting});
  }
  return leads;
}

std::deque<Setting> settings_of(const Plan& plan, std::span<const size_t> storeys,
                                const Track& track, const PlaceOptions& options) {
  const bool may_leave =
      options.metric_chance == 1 || (options.metric_chance > 0 && track.seems_metric());
  std::deque<Setting> settings;
  for (const size_t storey : storeys) {
    for (const Habits& habits : {kAmongRooms, kInShell}) {
      settings.push_back({storey, {plan.storeys[storey], habits}});
      if (may_leave) settings.push_back({storey, {plan.storeys[storey], in_and_out(habits)}});
    }
  }
  return settings;
}

std::vector<Refined> follow(const Plan& plan, std::span<const Lead> leads,
                            const PlaceOptions& options) {
  std::vector<Refined> all(leads.size());
  parallel_for(all.size(), [&](size_t i) {
    const auto& [candidate, track, setting] = leads[i];
    all[i] = thread(*track, plan.storeys[setting->storey], setting->terrain, candidate, options);
    if (options.pins.empty()) return;
    // Pins spare the search, which would make any fit look better than it is.
    PlaceOptions unpinned = options;
    unpinned.pins.clear();
    const Refined free =
        thread(*track, plan.storeys[setting->storey], setting->terrain, candidate, unpinned);
    all[i].merit = std::min(all[i].merit, free.merit);
  });
  return all;
}

}  // namespace

std::vector<Refined> find_path_placements(const Plan& plan, const Evidence& evidence,
                                          const PlaceOptions& options) {
  const std::array<Track, 2> tracks{Track(evidence, false), Track(evidence, true)};
  std::deque<Setting> settings =
      settings_of(plan, storeys_to_search(plan, options), tracks[0], options);
  const auto search_with = [&](const PlaceOptions& narrowed) {
    PathSearch search(tracks, narrowed);
    search.run(settings);
    return search.best();
  };
  PlaceOptions anywhere = options;
  anywhere.near.reset();
  anywhere.pins.clear();
  std::vector<Refined> all;
  if (options.near || !options.pins.empty()) {
    all = follow(
        plan,
        options.pins.size() > 1 ? leads_by_pins(tracks, settings, options) : search_with(options),
        options);
    for (Refined& each : all) each.is_pinned = !options.pins.empty();
  }
  std::ranges::move(follow(plan, search_with(anywhere), anywhere), std::back_inserter(all));
  return all;
}

std::vector<Refined> thread_each(const Plan& plan, const Evidence& evidence,
                                 std::span<const Candidate> starts, const PlaceOptions& options) {
  const Track track(evidence, starts.front().plan_from_capture.mirror);
  const std::deque<Setting> settings =
      settings_of(plan, std::array{starts.front().storey}, track, options);
  std::vector<Lead> leads;
  for (Candidate start : starts) {
    start.plan_from_capture.mirror = false;
    for (const Setting& setting : settings) leads.push_back({start, &track, &setting});
  }
  return follow(plan, leads, options);
}

}  // namespace onplan
