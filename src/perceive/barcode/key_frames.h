// Chooses the frames of a video that are worth reading (Xu, 2020, section 4.3.3). A shot ends once
// the histograms have changed by as much as they usually do in a moment, so fast motion gives more
// shots and a still camera fewer. Each shot gives its sharpest frame.
#pragma once

#include <optional>

#include "core/image.h"
#include "core/time.h"

namespace onplan::barcode {

struct TimedImage {
  Nanoseconds time = 0;
  GreyImage image;
};

class KeyFrames {
 public:
  /// Gives the key frame of the shot that ended before this frame, if one did.
  std::optional<TimedImage> add(TimedImage frame);
  /// That of the last shot.
  std::optional<TimedImage> finish();

 private:
  Eigen::ArrayXf histograms_;  // Of the last frame.
  Nanoseconds last_time_ = 0;
  double usual_rate_ = 0;  // Of change, a second.
  double seconds_seen_ = 0;
  double change_ = 0;  // These are of the current shot.
  Nanoseconds start_ = 0;
  double sharpness_ = 0;
  std::optional<TimedImage> sharpest_;
};

}  // namespace onplan::barcode
