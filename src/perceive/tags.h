// AprilTags of the family 36h11, found by the AprilTag library (Olson, 2011).
#pragma once

#include <memory>

#include "core/image.h"

namespace onplan {

struct Tag {
  int id = 0;
  std::array<Vec2, 4> corners;  ///< Of its black square, in order round it.
};

/// One for each thread.
class TagFinder {
 public:
  TagFinder();
  ~TagFinder();
  TagFinder(const TagFinder&) = delete;
  TagFinder& operator=(const TagFinder&) = delete;

  std::vector<Tag> find(const GreyImage& image);

 private:
  struct Detector;
  std::unique_ptr<Detector> detector_;
};

inline constexpr int kTagCount = 587;

/// Ten cells a side, with the white rim round the black square.
GreyImage draw_tag(int id);

}  // namespace onplan
