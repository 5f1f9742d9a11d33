// Finds the best poses of a set of probes on a score field, among all positions and headings, by
// branch and bound (after Olson, 2009, and Hess and others, 2016). The result is that of trying
// every one, whatever the number of threads.
#pragma once

#include <optional>

#include "match/probes.h"
#include "match/tile_sum.h"

namespace onplan {

struct SearchOptions {
  std::optional<Box2>
      region;  ///< Where the probes' centre may lie; anywhere on the field if unset.
  double heading = 0;
  double heading_reach = kPi;  ///< To either side.
  double least_score = 0.2;    ///< Poses that score less are of no interest.
  double rival_share = 0.85;   ///< A rival scores at least this share of the best.
  /// What a pose scores that meets no wall. A rival is also at least half as far above it.
  double chance_score = 0;
  double separation = 1;  ///< Poses that move the probes by less are the same answer.
  size_t most_matches = 8;
  /// If set, only poses that it admits count. Called from several threads.
  std::function<bool(const Rigid2& field_from_probes)> admits;
  SumTile sum_tile = sum_tile_vector;

  /// The least that a rival of a pose with this score has.
  double rival_score(double best) const {
    return std::max(rival_share * best, std::min((best + chance_score) / 2, 0.97 * best));
  }
};

struct Match {
  Rigid2 field_from_probes;
  double score = 0;  ///< 1 if every probe earns the most that it can.
};

/// The headings that are tried: a step moves the outer probes by one cell.
std::vector<double> search_headings(const Probes& probes, double cell,
                                    const SearchOptions& options);

/// Distinct poses, best first.
std::vector<Match> search(const ScoreField& field, const Probes& probes,
                          const SearchOptions& options);

}  // namespace onplan
