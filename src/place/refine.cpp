#include "place/refine.h"

#include <Eigen/Cholesky>

#include "core/parallel.h"
#include "match/align.h"
#include "slam/sample.h"

namespace onplan {
namespace {

// A stage of unbending. A capture is first trusted as far as its own error model says; if it is
// bent by more, a softer stage gains enough merit to pay its price, a share of the length seen.
struct Stage {
  double stiffness;
  double reach;      // Metres: the first tolerance.
  double looseness;  // The last tolerance, as a multiple of the usual one.
  double price;
  int most_steps = 8;  // For each tolerance.
};
constexpr std::array<Stage, 4> kStages{
    {{1, 0.2, 1, 0}, {0.1, 0.4, 1, 0.03}, {0.01, 0.4, 2, 0.07}, {0.001, 0.2, 2, 0.08}}};

// What every hypothesis gets, so that they can be compared before any is refined in full.
constexpr Stage kRoughStage{0.1, 0.4, 2, 0, 2};

// Soft stages can pull a misplaced wall or a cupboard onto the plan, so a capture that fits this
// well with no sign of drift is left alone.
constexpr double kGoodEnough = 0.75;

// Drift gains from even the gentlest bending, and furniture does not.
bool shows_drift(double rigid_quality, double quality) {
  return quality - rigid_quality > 0.175 * std::max(rigid_quality, 0.3);
}

Similarity2 align_whole(const Storey& storey, const Evidence& evidence, const Candidate& candidate,
                        const PlaceOptions& options) {
  constexpr size_t kEnoughPoints = 800;
  const Surface surface = sample_of(evidence.surface(), kEnoughPoints);
  const Rigid2 capture_from_centre(bounds_of(surface).center(), 0);
  Surface centred;
  append(centred, capture_from_centre.inverse(), surface);
  const auto shifted = [](Similarity2 pose, const Vec2& origin) {
    pose.rigid = {pose * origin, pose.rigid.angle()};
    return pose;
  };
  const Alignment alignment =
      align(storey.faces, centred,
            shifted(candidate.plan_from_capture, capture_from_centre.translation()),
            {.finest = {std::max(options.tolerance, candidate.cell / 2), options.clearance, true},
             .reach = 1.5 * candidate.cell,
             .free_scale = options.free_scale});
  return shifted(alignment.target_from_source, -capture_from_centre.translation());
}

// The pull of the plan's walls on one piece, as a tie to the pose that they would give it.
Tie wall_tie(const Storey& storey, const Evidence& evidence, const Placement& placement, int piece,
             const MatchOptions& matching) {
  // Points on one wall share that wall's error, so many count as few.
  constexpr double kIndependentShare = 0.2;
  const MatchTerms terms = match_terms(storey.faces, evidence.pieces[piece].surface,
                                       placement.plan_from_piece(piece), matching);
  const Mat3 hessian = terms.rigid_hessian() + 1e-3 * Mat3::Identity();
  const Vec3 step = -hessian.ldlt().solve(terms.gradient.head<3>());
  // A tie's error is taken in the frame that it asks for, which is turned by the step.
  Mat3 turn = Mat3::Identity();
  turn.topLeftCorner<2, 2>() = Eigen::Rotation2Dd(step.z()).matrix();
  return {Tie::kWorld, piece, placement.poses[piece] * Rigid2(step.head<2>(), step.z()),
          kIndependentShare / square(matching.tolerance) * turn.transpose() * hessian * turn};
}

// Solves the poses of all pieces together, held by their ties to each other and by the walls.
void unbend(const Storey& storey, const Evidence& evidence, const Stage& stage,
            const PlaceOptions& options, Placement& placement) {
  GraphStepper stepper;
  std::vector<Tie> ties = evidence.ties;
  for (Tie& tie : ties) tie.information *= stage.stiffness;
  ties.resize(ties.size() + evidence.pieces.size());
  for (MatchOptions matching{stage.reach, options.clearance, true};
       matching.tolerance > 0.9 * stage.looseness * options.tolerance; matching.tolerance /= 2) {
    for (int step = 0; step < stage.most_steps; ++step) {
      parallel_for(evidence.pieces.size(), [&](size_t i) {
        ties[evidence.ties.size() + i] =
            wall_tie(storey, evidence, placement, static_cast<int>(i), matching);
      });
      const Placement before = placement;
      stepper.step(placement.poses, ties);
      if (options.free_scale) {
        // Whatever stretch the pieces have in common belongs to the scale.
        const double scale = plan_from_capture(evidence, placement, true).scale;
        for (Rigid2& pose : placement.poses) {
          pose = {pose.translation() * placement.scale / scale, pose.angle()};
        }
        placement.scale = scale;
      }
      if (distance_between(evidence, before, placement) < matching.tolerance / 40) break;
    }
  }
}

}  // namespace

Refined refine_roughly(const Plan& plan, const Evidence& evidence, const Candidate& candidate,
                       const PlaceOptions& options) {
  const Storey& storey = plan.storeys[candidate.storey];
  Refined rough{rigid_placement(evidence, candidate.storey,
                                align_whole(storey, evidence, candidate, options))};
  unbend(storey, evidence, kRoughStage, options, rough.placement);
  rough.fit = measure_fit(storey, evidence, rough.placement, options);
  rough.merit = rough.fit.merit();
  return rough;
}

Refined refine(const Plan& plan, const Evidence& evidence, const Candidate& candidate,
               const PlaceOptions& options) {
  const Storey& storey = plan.storeys[candidate.storey];
  Placement placement = rigid_placement(evidence, candidate.storey,
                                        align_whole(storey, evidence, candidate, options));
  const double rigid_quality = measure_fit(storey, evidence, placement, options).quality();
  Refined best{.merit = -std::numeric_limits<double>::infinity()};
  bool drifted = false;
  for (const Stage& stage : kStages) {
    if (&stage == &kStages.back() && !drifted) break;
    unbend(storey, evidence, stage, options, placement);
    const Fit fit = measure_fit(storey, evidence, placement, options);
    const double merit = fit.merit() - stage.price * fit.seen;
    // Once drift is known, any real gain is taken, though it earns nothing against a rival.
    if (merit > best.merit || (drifted && fit.quality() > best.fit.quality() + 0.02)) {
      best = {placement, fit, std::max(merit, best.merit)};
    }
    drifted = shows_drift(rigid_quality, fit.quality());
    if (!drifted && fit.quality() > kGoodEnough) break;
  }
  const Similarity2 whole = plan_from_capture(evidence, best.placement, options.free_scale);
  best.bend = distance_between(evidence, best.placement,
                               rigid_placement(evidence, candidate.storey, whole));
  return best;
}

}  // namespace onplan
