#include "robot/journal.h"

namespace onplan {
namespace {

std::vector<Vec2> some_hits(const Scan& scan) {
  constexpr size_t kHits = 90;
  std::vector<Vec2> hits;
  for (const Sweep& sweep : scan.sweeps) {
    for (size_t i = 0; i < sweep.hits.size(); i += sweep.hits.size() / kHits + 1)
      hits.push_back(sweep.hits[i]);
  }
  return hits;
}

}  // namespace

void Journal::add(const Scan& scan, const Belief& belief, const Polyline& route, const Crew& crew) {
  constexpr size_t kMostMoments = 1500;
  constexpr double kShortestStep = 0.05;  // Metres. Less is jitter, and more than 2 m is a jump.
  constexpr double kLongestStep = 2;
  std::optional<Rigid2> pose = scan.odometry;
  if (!pose && !belief.rivals.empty()) pose = belief.rivals[0].pose;
  const double step = pose && last_counted_
                          ? (pose->translation() - last_counted_->translation()).norm()
                          : INFINITY;
  if (step > kShortestStep) last_counted_ = pose;
  const bool has_changed = scans_++ == 0 || belief.state != last_.belief.state;
  last_ = {scan.time, last_.travelled + (step > kShortestStep && step < kLongestStep ? step : 0),
           belief,    some_hits(scan),
           route,     crew};
  if (belief.is_located()) {
    const Rival& answer = belief.rivals[0];
    trajectory_.push_back(
        {scan.time, Eigen::Translation3d(0, 0, plan_->storeys[answer.storey].elevation) *
                        to_rigid3(answer.pose)});
  }
  if (has_changed) changes_.push_back(last_);
  // The search is what people want to watch, so it is kept more densely.
  if (moments_.empty() ||
      scan.time - moments_.back().time >= (belief.is_located() ? 2 : 1) * interval_)
    moments_.push_back(last_);
  if (moments_.size() < kMostMoments) return;
  for (size_t i = 1; i < kMostMoments / 2; ++i) moments_[i] = std::move(moments_[2 * i]);
  moments_.resize(kMostMoments / 2);
  interval_ *= 2;
}

std::vector<Journal::Moment> Journal::moments() const {
  std::vector<Moment> all;
  std::ranges::set_union(changes_, moments_, std::back_inserter(all), {}, &Moment::time,
                         &Moment::time);
  if (!all.empty() && all.back().time != last_.time) all.push_back(last_);
  return all;
}

}  // namespace onplan
