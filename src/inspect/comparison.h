// A capture and a storey once they have been fitted to each other, and all that is read off them.
#pragma once

#include "inspect/adjustment.h"
#include "inspect/inspection.h"

namespace onplan {

/// How loosely the walls at large fit the plan, in metres. Nothing tells whether the drawing or the
/// capture is that loose, so no single element is blamed for it.
struct SiteScatter {
  double sigma = 0;     ///< What is added to the error of each element.
  double slack = 0;     ///< By which a correct element may seem to miss its place.
  double resolves = 0;  ///< The smallest offset that shows, whatever the tolerance.
};

struct Comparison {
  const Storey& storey;
  const Evidence& evidence;
  const InspectOptions& options;
  std::vector<Doorway> doorways;
  std::vector<Member> members;
  Adjustment adjustment;
  std::vector<Recognition> recognitions;
  Sightings sightings;
  OpenSpace open;
  SiteScatter site;

  /// The error that all points of one surface share, which no averaging removes.
  double shared_sigma() const {
    constexpr double kSharedRoughness = 0.6;
    constexpr double kBestLaser = 0.002;  // Metres by which its ranges depend on the surface.
    const double grain = adjustment.placement.scale * evidence.grain;
    const double of_grids = std::hypot(grain, storey.grain) / std::sqrt(12);
    return std::hypot(std::max(kSharedRoughness * adjustment.scatter.roughness, of_grids),
                      kBestLaser, site.sigma);
  }

  /// Whether the plan is drawn to the millimetre, and the capture bears that out.
  bool is_exact() const {
    constexpr double kExactFit = 0.02;  // Metres of slack.
    return storey.grain == 0 && site.slack < kExactFit;
  }

  /// From where a member is planned to where it stands, as far as that is known.
  Rigid2 motion_of(size_t member) const;
};

/// Of a wall or a column.
Deviation judge_member(const Comparison& comparison, size_t index);

/// Sets the condition by the offset.
void judge_offset(double tolerance, Deviation& deviation);

/// From deviations whose errors do not yet include it.
SiteScatter site_scatter_of(std::span<const Deviation> of_members);

/// The smallest offset that would show as a fault in most of the walls that were measured.
std::optional<double> resolving_power(std::span<const Deviation> of_members, double tolerance);

/// Withdraws the findings on what may be a picture's symbols, if there are several.
void excuse_symbols(const Comparison& comparison, std::span<Deviation> of_members,
                    Warnings& warnings);

/// Gives the pieces into which a drawing's curved wall was split one finding, on the longest.
void join_curved_walls(const Comparison& comparison, std::span<Deviation> of_members);

/// Judges slender columns anew, if the capture is a recording.
void measure_posts(const Comparison& comparison, std::span<Deviation> of_members);

/// Adds how far it is out of plumb, if the capture is 3D, to each of the members' deviations.
void measure_plumb(const Comparison& comparison, std::span<Deviation> of_members);

/// These take the deviations of all members, in their order.
std::vector<Deviation> judge_openings(const Comparison& comparison,
                                      std::span<const Deviation> of_members);
std::vector<Deviation> find_extras(const Comparison& comparison,
                                   std::span<const Deviation> of_members);
std::vector<RoomSize> measure_rooms(const Comparison& comparison,
                                    std::span<const Deviation> of_members);

/// After Asmar and others (appendix A of Daher, 2020).
Discrepancy measure_discrepancy(const Comparison& comparison, Warnings& warnings);

}  // namespace onplan
