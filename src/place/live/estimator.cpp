#include "place/live/estimator.h"

#include "onplan/error.h"
#include "place/live/joint_estimator.h"
#include "place/live/landmark_estimator.h"

namespace onplan {

std::string_view name_of(RobotState state) {
  constexpr std::array kNames{"searching", "ambiguous", "located", "lost"};
  return kNames.at(static_cast<size_t>(state));
}

std::unique_ptr<Estimator> make_estimator(Method method, const Chart& chart, std::uint64_t seed) {
  if (method == Method::kJoint) return std::make_unique<JointEstimator>(chart);
  if (chart.floors().size() > 1)
    throw InputError("", "--method", "this method searches one storey only", "Give --storey");
  if (method == Method::kLandmarks)
    return std::make_unique<LandmarkEstimator>(chart.floors().front(), seed);
  return std::make_unique<ParticleEstimator>(chart.floors().front(), seed);
}

}  // namespace onplan
