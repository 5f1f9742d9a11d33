#include "place/live/particle_filter.h"

#include <set>

#include "core/morphology.h"

namespace onplan {
namespace {

constexpr float kHitSigma = 0.2F;  // Metres, as AMCL has it.
constexpr float kStrayShare = 0.1F;

// For an error of 0.02 with a probability of 0.99.
size_t particles_for(size_t bins) {
  const double freedom = std::max(static_cast<double>(bins) - 1, 1.0);
  const double spread = 2 / (9 * freedom);
  return static_cast<size_t>(freedom / 0.04 * std::pow(1 - spread + 2.33 * std::sqrt(spread), 3));
}

}  // namespace

ParticleFilter::ParticleFilter(const ChartFloor& floor, size_t fewest_particles, std::uint64_t seed)
    : floor_(floor), fewest_(fewest_particles), random_(seed) {
  const GridFrame& frame = floor.opaque.frame;
  Mask faces(floor.opaque.grid.width(), floor.opaque.grid.height());
  for (const SurfacePoint& face : floor.storey->faces.points()) {
    if (faces.contains(frame.cell_at(face.position))) faces[frame.cell_at(face.position)] = 1;
  }
  const float per_cell = static_cast<float>(frame.resolution) / kHitSigma;
  log_likelihood_ = {distance_to(faces).map([&](float cells) {
                       const float sigmas = std::min(cells * per_cell, 6.0F);
                       return std::log(kStrayShare + std::exp(-sigmas * sigmas / 2));
                     }),
                     frame};
}

void ParticleFilter::spread_everywhere() {
  const Raster<Ground>& ground = floor_.storey->ground;
  particles_.clear();
  for (size_t tries = 0; particles_.size() < kMostParticles; ++tries) {
    const Vec2 cells{random_.uniform(0, ground.grid.width()),
                     random_.uniform(0, ground.grid.height())};
    if (ground.grid[floor_cell(cells)] == Ground::kFloor || tries > 1000 * kMostParticles)
      particles_.push_back({{ground.frame.to_world(cells), random_.uniform(-kPi, kPi)}});
  }
  belief_ = {};
  last_odometry_.reset();
}

void ParticleFilter::spread_about(const PoseHint& hint) {
  particles_.resize(kMostParticles);
  for (Particle& particle : particles_) {
    const Vec2 aside{random_.normal(hint.radius / 2), random_.normal(hint.radius / 2)};
    particle = {{hint.centre + aside, hint.heading ? *hint.heading + random_.normal(radians(12))
                                                   : random_.uniform(-kPi, kPi)}};
  }
  belief_ = {};
  last_odometry_.reset();
}

Belief ParticleFilter::update(const Scan& scan) {
  constexpr double kStride = 0.2;  // Metres or radians between steps.
  if (!scan.odometry) return {belief_.is_located() ? RobotState::kLost : RobotState::kSearching};
  Rigid2 motion = last_odometry_.value_or(*scan.odometry).inverse() * *scan.odometry;
  if (!last_odometry_ ||
      std::max(motion.translation().norm(), std::abs(motion.angle())) > kStride) {
    move(motion);
    weigh(scan);
    summarise();
    resample();
    last_odometry_ = scan.odometry;
    motion = {};
  }
  Belief now = belief_;
  for (Rival& rival : now.rivals) rival.pose = rival.pose * motion;
  return now;
}

void ParticleFilter::move(const Rigid2& motion) {
  const double distance = motion.translation().norm();
  const double turn = std::abs(motion.angle());
  const double slide = 0.15 * distance + 0.05 * turn;
  for (Particle& particle : particles_) {
    const Vec3 slip{random_.normal(slide), random_.normal(slide),
                    random_.normal(0.15 * (turn + distance))};
    particle.pose = particle.pose * motion * Rigid2(slip.head<2>(), slip.z());
  }
}

void ParticleFilter::weigh(const Scan& scan) {
  constexpr size_t kBeams = 60;
  constexpr double kIndependentShare = 0.08;  // Of the beams.
  std::vector<Vec2> hits;
  for (const Sweep& sweep : scan.sweeps) {
    for (size_t i = 0; i < sweep.hits.size(); i += sweep.hits.size() / kBeams + 1)
      hits.emplace_back(sweep.hits[i] / log_likelihood_.frame.resolution);
  }
  const GridFrame& frame = log_likelihood_.frame;
  const float stray = std::log(kStrayShare);
  double total = 0;
  for (Particle& particle : particles_) {
    const Rigid2 in_cells(frame.to_cells(particle.pose.translation()),
                          particle.pose.angle() - frame.world_from_grid.angle());
    double sum = floor_.storey->is_outside(particle.pose.translation()) ? 30 * stray : 0;
    for (const Vec2& hit : hits)
      sum += log_likelihood_.grid.value_or(floor_cell(in_cells * hit), stray);
    total += particle.weight *= std::exp(kIndependentShare * sum);
  }
  for (Particle& particle : particles_) particle.weight /= total;
}

void ParticleFilter::resample() {
  double squares = 0;
  std::vector<double> sums;
  for (const Particle& particle : particles_) {
    squares += square(particle.weight);
    sums.push_back(particle.weight + (sums.empty() ? 0 : sums.back()));
  }
  if (1 / squares > static_cast<double>(particles_.size()) / 2) return;
  std::vector<Particle> drawn;
  std::set<std::tuple<int, int, int>> bins;
  // Steps of the golden ratio draw evenly, however early they stop.
  for (double share = random_.uniform();
       drawn.size() < std::clamp(particles_for(bins.size()), fewest_, kMostParticles);
       share = std::fmod(share + std::numbers::phi, 1)) {
    const Rigid2& pose =
        particles_[std::lower_bound(sums.begin(), sums.end() - 1, share) - sums.begin()].pose;
    drawn.push_back({pose});
    const Cell cell = floor_cell(pose.translation() / 0.5);
    if (fewest_ < kMostParticles)
      bins.emplace(cell.x(), cell.y(), whole_below(pose.angle() / radians(10)));
  }
  particles_ = std::move(drawn);
}

void ParticleFilter::summarise() {
  constexpr double kWidest = 0.2;  // Standard deviations that count as drawn together.
  constexpr double kWidestTurn = radians(4);
  Vec2 middle(0, 0);
  Vec2 ahead(0, 0);
  for (const auto& [pose, weight] : particles_) {
    middle += weight * pose.translation();
    ahead += weight * pose.rotate({1, 0});
  }
  const Rigid2 turn_back(0, 0, -angle_of(ahead));
  Mat3 covariance = Mat3::Zero();
  for (const auto& [pose, weight] : particles_) {
    const Vec2 aside = pose.translation() - middle;
    const Vec3 apart(aside.x(), aside.y(), (turn_back * pose).angle());
    covariance += weight * apart * apart.transpose();
  }
  const bool is_tight = covariance.topLeftCorner<2, 2>().trace() < square(kWidest) &&
                        covariance(2, 2) < square(kWidestTurn);
  if (is_tight || belief_.is_located())
    belief_ = {RobotState::kLocated, {{floor_.index, {middle, angle_of(ahead)}, 1}}, covariance};
}

}  // namespace onplan
