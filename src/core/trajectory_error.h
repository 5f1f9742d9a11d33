// How far an estimated trajectory is from the truth: the absolute and relative errors of Sturm and
// others (2012), as `evo` computes them, and the relation error of Kuemmerle and others (2009).
#pragma once

#include <filesystem>
#include <vector>

#include "core/trajectory.h"

namespace onplan {

struct Statistics {
  size_t count = 0;
  double mean = 0;
  double median = 0;
  double rms = 0;
  double deviation = 0;
  double max = 0;
};

Statistics summarise(std::vector<double> values);

struct PoseErrors {
  Statistics translation;  ///< Metres.
  Statistics rotation;     ///< Radians.
};

struct PosePair {
  Rigid3 estimate;
  Rigid3 truth;
};

/// Pairs each pose of the shorter trajectory with the other's nearest in time. Both are in order.
std::vector<PosePair> pair_by_time(const Trajectory& estimate, const Trajectory& truth,
                                   Nanoseconds tolerance);

/// Moves the estimates onto the truth by least squares, and returns the scale that it applied.
double align_estimates(std::vector<PosePair>& pairs, bool free_scale);

PoseErrors absolute_error(const std::vector<PosePair>& pairs);

/// Over consecutive stretches of `step` poses.
PoseErrors relative_error(const std::vector<PosePair>& pairs, size_t step);

struct Relation {
  Nanoseconds first = 0;
  Nanoseconds second = 0;
  Rigid3 first_from_second;
};

/// Lines of `time1 time2 x y z roll pitch yaw`.
std::vector<Relation> read_relations(const std::filesystem::path& file);

/// Tells relations from a TUM trajectory, which also has eight numbers a line.
bool holds_relations(const std::filesystem::path& file);

/// Leaves out the relations whose times the estimate lacks.
PoseErrors relation_error(const Trajectory& estimate, const std::vector<Relation>& relations,
                          Nanoseconds tolerance);

}  // namespace onplan
