// Follows labels from frame to frame. One that no frame shows clearly is read from its clearest
// views together.
#pragma once

#include "perceive/barcode/glance.h"
#include "perceive/barcode/key_frames.h"

namespace onplan::barcode {

struct LabelSighting {
  Nanoseconds time = 0;
  Vec2 pixel{0, 0};  ///< Of the code's middle.
  Vec2 drift{0, 0};  ///< Pixels by which the whole view has moved since the start.
};

/// One label, for as long as it stayed in view.
struct LabelTrack {
  Code code;
  std::vector<LabelSighting> sightings;
  double length = 0;  ///< Pixels, in its clearest view.
  double clarity = 0;
  std::string crop;  ///< A JPEG file of that view.
};

/// Level, and with a margin for what is printed round it.
std::string crop_of(const GreyImage& image, const Rectangle& box);

class LabelTracker {
 public:
  explicit LabelTracker(const Stages& stages = {}) : stages_(stages) {}

  /// In order of time.
  void add(TimedImage frame);

  /// Those that were read, in the order in which they came into view.
  std::vector<LabelTrack> finish();

  size_t frames_read() const { return frames_read_; }

 private:
  struct Followed {
    LabelTrack track;
    Rectangle box;
    std::optional<Code> code;
    int readings = 0;
    std::vector<Glance> clearest;
    GreyImage view;
  };

  void read_waiting();
  void follow(const TimedImage& frame, std::vector<Glance> glances);
  void extend(Followed& label, const TimedImage& frame, Glance glance) const;
  void close_before(Nanoseconds time);
  bool settle(Followed& label) const;

  Stages stages_;
  KeyFrames key_frames_;
  ShiftFinder shifts_;
  Vec2 drift_{0, 0};
  std::vector<TimedImage> waiting_;
  std::vector<Followed> followed_;
  std::vector<LabelTrack> tracks_;
  size_t frames_read_ = 0;
};

}  // namespace onplan::barcode
