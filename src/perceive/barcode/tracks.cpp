#include "perceive/barcode/tracks.h"

#include "core/parallel.h"

namespace onplan::barcode {
namespace {

constexpr Nanoseconds kLongestGap = 7 * kSecond / 10;

GreyImage view_round(const GreyImage& image, Rectangle box) {
  constexpr double kWidest = 320;  // Pixels.
  box.pose = {box.pose.translation(), std::remainder(box.pose.angle(), kPi)};
  box.size = (box.size.array() + Eigen::Array2d(0.25, 0.3) * box.size.x()).max(8);
  return cut_out(image, box, std::max(1.0, box.size.maxCoeff() / kWidest));
}

std::string as_jpeg(const GreyImage& view) {
  return encode_jpeg(view.map([](std::uint8_t grey) { return Rgb{grey, grey, grey}; }), 75);
}

// Below 1 if the glance may be of what was expected there.
double mismatch(const Rectangle& expected, const Rectangle& seen) {
  const Vec2 offset = expected.pose.inverse() * seen.pose.translation();
  const double length = expected.size.x();
  return Eigen::Vector4d(offset.x() / (0.5 * length + 20),
                         offset.y() / (0.5 * expected.size.y() + 0.15 * length + 20),
                         std::log(seen.size.x() / length) / 0.5,
                         std::sin(seen.pose.angle() - expected.pose.angle()) / 0.5)
      .norm();
}

}  // namespace

std::string crop_of(const GreyImage& image, const Rectangle& box) {
  return as_jpeg(view_round(image, box));
}

void LabelTracker::add(TimedImage frame) {
  constexpr size_t kBatch = 8;
  std::optional<TimedImage> key =
      stages_.key_frames ? key_frames_.add(std::move(frame)) : std::move(frame);
  if (key) waiting_.push_back(std::move(*key));
  if (waiting_.size() == kBatch) read_waiting();
}

std::vector<LabelTrack> LabelTracker::finish() {
  if (std::optional<TimedImage> key = key_frames_.finish()) waiting_.push_back(std::move(*key));
  read_waiting();
  close_before(std::numeric_limits<Nanoseconds>::max());
  std::ranges::stable_sort(tracks_, {},
                           [](const LabelTrack& track) { return track.sightings.front().time; });
  return std::move(tracks_);
}

void LabelTracker::read_waiting() {
  if (waiting_.empty()) return;
  std::vector<std::vector<Glance>> glances(waiting_.size());
  parallel_for(waiting_.size(),
               [&](size_t i) { glances[i] = glance_at(waiting_[i].image, stages_); });
  for (size_t i = 0; i < waiting_.size(); ++i) follow(waiting_[i], std::move(glances[i]));
  close_before(waiting_.back().time - kLongestGap);
  frames_read_ += waiting_.size();
  waiting_.clear();
}

void LabelTracker::follow(const TimedImage& frame, std::vector<Glance> glances) {
  constexpr double kSameCodeLeeway = 3;
  drift_ += shifts_.add(frame.image);
  std::vector<std::tuple<double, size_t, size_t>> pairs;
  for (size_t i = 0; i < followed_.size(); ++i) {
    const Followed& label = followed_[i];
    const LabelSighting& last = label.track.sightings.back();
    if (frame.time - last.time > kLongestGap) continue;
    Rectangle expected = label.box;
    expected.pose = Rigid2(drift_ - last.drift, 0) * expected.pose;
    for (size_t k = 0; k < glances.size(); ++k) {
      const bool are_read = label.code && glances[k].code;
      if (are_read && label.code != glances[k].code) continue;
      if (are_read && is_matrix(label.code->symbology))
        expected.pose = {expected.pose.translation(), glances[k].box.pose.angle()};
      const double cost = mismatch(expected, glances[k].box) / (are_read ? kSameCodeLeeway : 1);
      if (cost < 1) pairs.emplace_back(cost, i, k);
    }
  }
  std::ranges::sort(pairs);
  std::vector<bool> is_taken(glances.size());
  for (const auto& [cost, i, k] : pairs) {
    if (is_taken[k] || followed_[i].track.sightings.back().time == frame.time) continue;
    is_taken[k] = true;
    extend(followed_[i], frame, std::move(glances[k]));
  }
  for (size_t k = 0; k < glances.size(); ++k) {
    if (!is_taken[k]) extend(followed_.emplace_back(), frame, std::move(glances[k]));
  }
}

void LabelTracker::extend(Followed& label, const TimedImage& frame, Glance glance) const {
  constexpr size_t kMostViews = 6;
  label.box = glance.box;
  label.track.sightings.push_back({frame.time, glance.box.pose.translation(), drift_});
  // Only a view that was read is sure to show this label, and not its neighbour.
  if (glance.code && !label.code) {
    label.code = glance.code;
    label.track.clarity = 0;
    label.clearest.clear();
  }
  if (label.code != glance.code) return;
  label.readings += label.code.has_value();
  if (glance.clarity >= label.track.clarity) {
    label.track.clarity = glance.clarity;
    label.track.length = glance.box.size.x();
    label.view = view_round(frame.image, glance.box);
  }
  const auto place =
      std::ranges::upper_bound(label.clearest, glance.clarity, std::greater(), &Glance::clarity);
  label.clearest.insert(place, std::move(glance));
  if (label.clearest.size() > kMostViews) label.clearest.pop_back();
}

// A long video gives a rare misreading many chances, so one frame alone needs the model's support.
bool LabelTracker::settle(Followed& label) const {
  constexpr size_t kFirstTries = 3;
  if (label.code && (label.readings > 1 || has_long_check(label.code->symbology))) return true;
  if (!stages_.bar_model) return false;
  std::vector<Code> suggested;
  for (const Glance& glance : label.clearest)
    std::ranges::copy(glance.suggested, std::back_inserter(suggested));
  if (label.code) suggested = {*label.code};
  if (suggested.empty() && label.clearest.size() < 2) return false;
  std::vector<BarFit> fits;
  size_t tries = 0;
  for (size_t band = 0; band < 2; ++band) {
    for (const Glance& glance : label.clearest) {
      if (glance.profiles.empty()) continue;
      std::optional<BarFit> fit = fit_bars(glance.profiles[band], glance.step);
      if (fit && (fit->layout->has_check || !glance.is_cut)) fits.push_back(std::move(*fit));
      if (const auto code = fuse(fits, suggested); code && (!label.code || label.code == code)) {
        label.code = code;
        return true;
      }
      if (++tries == kFirstTries && std::ranges::none_of(fits, &BarFit::is_promising)) return false;
    }
  }
  return false;
}

void LabelTracker::close_before(Nanoseconds time) {
  const std::span<Followed> gone(
      std::stable_partition(
          followed_.begin(), followed_.end(),
          [&](const Followed& label) { return label.track.sightings.back().time >= time; }),
      followed_.end());
  std::vector<std::uint8_t> is_read(gone.size());
  parallel_for(gone.size(), [&](size_t i) { is_read[i] = settle(gone[i]); });
  for (size_t i = 0; Followed & label : gone) {
    if (is_read[i++] == 0) continue;
    label.track.code = label.code.value_or(Code());
    label.track.crop = as_jpeg(label.view);
    tracks_.push_back(std::move(label.track));
  }
  followed_.resize(followed_.size() - gone.size());
}

}  // namespace onplan::barcode
