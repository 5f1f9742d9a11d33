// The brightness along a line across bars, and where on it the bars are.
#pragma once

#include <Eigen/Core>
#include <vector>

namespace onplan::barcode {

using Profile = Eigen::ArrayXf;

Profile smoothed(const Profile& profile, double sigma);

/// Between samples, and beyond the ends.
float value_at(const Profile& profile, float place);

/// A run of bars between two quiet zones. Places and lengths are in samples.
struct Run {
  float begin = 0;
  float end = 0;
  int bars = 0;      ///< Blur hides the narrow ones.
  float module = 0;  ///< Roughly, the width of the narrowest bars.
  float bulge = 0;   ///< How far its middle bar is off its middle, as when one end is nearer.

  float length() const { return end - begin; }
};

/// The run about the middle of the profile: several, longest last, if its ends are in doubt.
std::vector<Run> runs_in(const Profile& profile);

}  // namespace onplan::barcode
