#include "slam/visual/slam.h"

#include <algorithm>
#include <set>

#include "core/parallel.h"
#include "slam/visual/bundle.h"
#include "slam/visual/mapping.h"

namespace onplan::visual {
namespace {

constexpr size_t kFewestFeatures = 30;
constexpr size_t kYoungKeyframes = 8;  // They keep all their features, to make points of.

}  // namespace

Slam::Slam(Rig rig, VisualMap earlier, LearnedLooks* looks)
    : rig_(std::move(rig)), map_(std::move(earlier)), looks_(looks) {
  for (Keyframe& keyframe : map_.keyframes) {
    keyframe.is_old = true;
    places_.add(static_cast<int>(matured_++), keyframe.view.descriptors);
  }
}

Rigid3 Slam::pose_of(size_t frame) const {
  const Keyframe& keyframe = map_.keyframes[frames_[frame].keyframe];
  const Anchor& anchor = anchors_[frame];
  return keyframe.pose *
         (Similarity3{.scale = keyframe.growth / anchor.growth} * anchor.keyframe_from_camera);
}

int Slam::keyframe_for(const View& view) const {
  const std::vector<int> best = map_.sharing(view, 1);
  return best.empty() ? static_cast<int>(map_.keyframes.size()) - 1 : best[0];
}

void Slam::record(const Frame& frame, const Fix& fix, int keyframe) {
  constexpr size_t kFeaturesKept = 120;
  const Rigid3& pose = fix.pose;
  const size_t matched = frame.view.count_matched();
  frames_[frame.index] = {frame.view.time, State::kTracking, keyframe, pose, matched};
  Anchor& anchor = anchors_[frame.index];
  anchor = {map_.keyframes[keyframe].pose.inverse() * pose, map_.keyframes[keyframe].growth};
  if (fix.by_depth) return;  // Its features alone would do worse.
  size_t owed = 0;
  for (const Feature& feature : frame.view.features) {
    if (feature.point == kNone || (owed += kFeaturesKept) < matched) continue;
    owed -= matched;
    anchor.features.push_back(feature);
  }
}

// Forwards or backwards in time, at the rate that the frame had. None if that is not known.
std::optional<Rigid3> Slam::coast(size_t from, Nanoseconds time) const {
  constexpr double kLongestCoast = 3;  // Frames.
  const size_t other = time >= frames_[from].time ? from - 1 : from + 1;
  if (other >= frames_.size() || frames_[other].state != State::kTracking ||
      frames_[other].time == frames_[from].time)
    return std::nullopt;
  const double share =
      to_seconds(time - frames_[from].time) / to_seconds(frames_[from].time - frames_[other].time);
  return interpolate(pose_of(other), pose_of(from), 1 + std::min(share, kLongestCoast));
}

std::optional<Fix> Slam::follow(View& view, const Frame& before) const {
  constexpr size_t kPlenty = 150;
  constexpr double kFarRange = 4;
  constexpr double kDoubtWithoutDepth = 0.004;  // Metres.
  const Rigid3 start = pose_of(before.index);
  const std::optional<Rigid3> coasted = coast(before.index, view.time);
  const Rigid3 guess = coasted.value_or(start);
  const Keyframe& keyframe = map_.keyframes[frames_[before.index].keyframe];
  std::optional<Fix> fix = locator_.follow(view, before.view, guess);
  if (!fix) fix = locator_.follow(view, keyframe.view, guess);
  // A few features may be of someone passing by, or of a blur. They may not jerk the camera.
  const auto is_smooth = [&](const Fix& found) {
    const double range =
        found.by_depth ? kFarRange : std::min(map_.usual_range(view, found.pose), kFarRange);
    const double step = (guess.translation() - start.translation()).norm();
    return found.matched >= kPlenty || (found.pose.translation() - guess.translation()).norm() <
                                           0.5 * step + (coasted ? 0.01 : 0.05) * range;
  };
  if (fix && !is_smooth(*fix)) fix.reset();
  // One corner is like another, so depths bridge no gap.
  const bool wants_depth = fix ? fix->doubt > kDoubtWithoutDepth || fix->matched < kPlenty
                               : std::abs(view.time - before.view.time) <= kSecond;
  if (!wants_depth || view.sheet.empty() || map_.keyframes.back().piece != keyframe.piece)
    return fix;
  const std::vector<Feature> as_followed = view.features;
  if (auto helped = locator_.follow_by_depth(view, map_.keyframes.back(), fix ? fix->pose : guess);
      helped && is_smooth(*helped))
    return helped;
  view.features = as_followed;
  return fix;
}

std::optional<Fix> Slam::relocalize(View& view) const {
  constexpr size_t kTried = 3;
  if (view.features.size() < kFewestFeatures) return std::nullopt;
  std::vector<int> tried = places_.likeliest(view.descriptors, kTried, [](int) { return true; });
  // The young keyframes are not in the index, and take turns.
  if (const size_t young = map_.keyframes.size() - matured_; young > 0) {
    tried.push_back(static_cast<int>(map_.keyframes.size()) - 1);
    tried.push_back(static_cast<int>(matured_ + frames_.size() % young));
  }
  for (const int keyframe : tried) {
    if (auto fix = locator_.recognise(view, map_.keyframes[keyframe].view)) return fix;
  }
  return std::nullopt;
}

void Slam::start_anew() {
  constexpr size_t kFewestToStart = 80;
  constexpr size_t kPatience = 3;  // Frames. A blur soon passes, and the old piece may then go on.
  Frame& now = waiting_.back();
  if (last_ && waiting_.size() < kPatience) return;
  std::optional<int> keyframe;
  if (rig_.is_metric()) {
    keyframe = start_piece(map_, now.view);
  } else {
    reference_ = std::max(reference_, waiting_.front().index);
    const size_t first = reference_ - waiting_.front().index;
    const std::vector<Match> matches = match_by_looks(waiting_[first].view, now.view);
    if (matches.size() < kFewestToStart) {
      reference_ = (reference_ + now.index + 1) / 2;
    } else if (now.index >= reference_ + 2) {
      keyframe = start_piece(map_, rig_.camera, waiting_[first].view,
                             waiting_[(first + waiting_.size() - 1) / 2].view, now.view, matches);
    }
  }
  if (!keyframe) return;
  now.view.features = map_.keyframes[*keyframe].view.features;
  record(now, {map_.keyframes[*keyframe].pose}, *keyframe);
  last_ = std::move(now);
  waiting_.pop_back();
  most_matched_ = 0;
  track_backwards();
}

// The frames that went by while there was no map, or no place in it.
void Slam::track_backwards() {
  const Frame* after = last_ ? &*last_ : nullptr;
  for (auto frame = waiting_.rbegin(); frame != waiting_.rend() && after != nullptr; ++frame) {
    const std::optional<Fix> fix = follow(frame->view, *after);
    if (fix) record(*frame, *fix, keyframe_for(frame->view));
    after = fix ? &*frame : nullptr;
  }
  waiting_.clear();
}

bool Slam::needs_keyframe(const View& view, const Fix& fix) {
  constexpr double kLargestTurn = radians(20);
  constexpr size_t kFew = 100;
  // As a share of the range. One camera needs short steps, to make points before they pass.
  const double longest_step = rig_.is_metric() ? 0.15 : rig_.camera.sees_all_round() ? 0.15 : 0.08;
  const double range = fix.by_depth ? 2 : map_.usual_range(view, fix.pose);
  double novelty = 1e9;
  std::vector<int> near = map_.sharing(view, 10, 5);
  if (fix.by_depth) near = {static_cast<int>(map_.keyframes.size()) - 1};
  for (const int each : near) {
    if (mode_ == Mode::kRenewing && map_.keyframes[each].is_old) continue;
    const Rigid3 apart = map_.keyframes[each].pose.inverse() * fix.pose;
    const double turn = rig_.camera.sees_all_round() ? 0 : turn_of(apart.linear()).norm();
    novelty = std::min(novelty,
                       apart.translation().norm() / (longest_step * range) + turn / kLargestTurn);
  }
  most_matched_ = std::max(most_matched_, fix.matched);
  const bool is_fading = 10 * fix.matched < 6 * most_matched_ || fix.matched < kFew;
  return novelty > (is_fading ? 0.3 : 1);
}

void Slam::add_keyframe(Frame& frame, const Fix& fix) {
  const int latest = static_cast<int>(map_.keyframes.size()) - 1;
  std::optional<DepthTie> tie;
  if (fix.by_depth) {
    Mat6 axes = Mat6::Zero();
    axes.topLeftCorner<3, 3>() = axes.bottomRightCorner<3, 3>() = fix.pose.linear();
    tie = {latest, 0, map_.keyframes[latest].pose.inverse() * fix.pose,
           axes.transpose() * *fix.by_depth * axes};
  }
  const int piece = map_.keyframes[frames_[frame.index].keyframe].piece;
  if (looks_ != nullptr) looks_->refresh(map_, frame.view);
  const int added = grow_map(map_, rig_.camera, {frame.view, fix.pose, piece}, tie);
  close_loops(added);
  frame.view.features = map_.keyframes[added].view.features;
  record(frame, {map_.keyframes[added].pose}, added);
  most_matched_ = 0;
  mature_up_to(map_.keyframes.size() - std::min(map_.keyframes.size(), kYoungKeyframes));
}

void Slam::close_loops(int keyframe) {
  const std::optional<Revisit> revisit =
      find_revisit(map_, rig_.camera, places_, keyframe, rig_.is_metric());
  if (!revisit) return;
  if (!suspected_ || !confirms(map_, *suspected_, *revisit)) {
    suspected_ = revisit;
    return;
  }
  ++(map_.keyframes[keyframe].piece == map_.keyframes[revisit->known].piece ? loops_ : merges_);
  join(map_, rig_.camera, *revisit, rig_.is_metric());
  suspected_.reset();
}

void Slam::mature_up_to(size_t count) {
  // Pictures take long to pack, so a few are left to gather for all cores.
  if (count < matured_ + 2 && count < map_.keyframes.size()) return;
  parallel_for(count - std::min(count, matured_), [&](size_t i) {
    Keyframe& keyframe = map_.keyframes[matured_ + i];
    keyframe.cloud = cloud_of(keyframe.view.sheet);
    if (keyframe.view.picture.width() > 0) keyframe.jpeg = encode_jpeg(keyframe.view.picture);
  });
  for (; matured_ < count; ++matured_) {
    mature(map_, static_cast<int>(matured_));
    places_.add(static_cast<int>(matured_), map_.keyframes[matured_].view.descriptors);
  }
}

const FrameRecord& Slam::track(View view) {
  constexpr size_t kLongestGap = 10;  // Frames for which the last pose is still of use.
  constexpr size_t kMostWaiting = 60;
  if (looks_ != nullptr) looks_->describe(view);
  Frame frame{std::move(view), frames_.size()};
  const bool has_shown = frame.view.features.size() >= kFewestFeatures ||
                         (!frames_.empty() && frames_.back().state != State::kWaiting);
  frames_.push_back({frame.view.time, last_       ? State::kLost
                                      : has_shown ? State::kNotInitialized
                                                  : State::kWaiting});
  anchors_.emplace_back();

  std::optional<Fix> fix;
  if (last_ && waiting_.size() < kLongestGap) fix = follow(frame.view, *last_);
  if (!fix) fix = relocalize(frame.view);
  if (fix) {
    record(frame, *fix, keyframe_for(frame.view));
    if (fix->offered > 0) inliers_and_offers_ += Vec2(fix->matched, fix->offered);
    if (looks_ != nullptr) looks_->learn(frame.view, map_);
    if (mode_ != Mode::kLocalization && needs_keyframe(frame.view, *fix)) add_keyframe(frame, *fix);
    last_ = std::move(frame);
    track_backwards();
    return frames_.back();
  }
  waiting_.push_back(std::move(frame));
  if (waiting_.size() > kMostWaiting) waiting_.pop_front();
  if (mode_ != Mode::kLocalization) start_anew();
  return frames_.back();
}

CameraMap Slam::finish() && {
  constexpr size_t kFewestToFit = 40;
  std::set<int> pieces;
  for (const Keyframe& keyframe : map_.keyframes) pieces.insert(keyframe.piece);
  for (const int piece : pieces) adjust_piece(map_, piece);
  parallel_for(frames_.size(), [&](size_t i) {
    if (frames_[i].state != State::kTracking) return;
    View view{.features = std::move(anchors_[i].features)};
    for (Feature& feature : view.features) feature.point = map_.living(feature.point);
    frames_[i].pose = pose_of(i);
    if (frames_[i].time == map_.keyframes[frames_[i].keyframe].view.time &&
        !map_.keyframes[frames_[i].keyframe].is_old)
      return;
    const Rigid3 fitted = fit_pose(map_, view, frames_[i].pose, 6);
    if (view.count_matched() >= kFewestToFit) frames_[i].pose = fitted;
  });
  mature_up_to(map_.keyframes.size());
  if (looks_ != nullptr) looks_->restore(map_);
  return {.map = std::move(map_),
          .frames = std::move(frames_),
          .camera = rig_.camera,
          .loops = loops_,
          .merges = merges_,
          .looks = looks_ != nullptr ? looks_->fingerprint() : 0};
}

}  // namespace onplan::visual
