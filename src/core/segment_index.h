// Finds the segments near a place, through a tree of bounding boxes.
#pragma once

#include <memory>

#include "core/polyline.h"

namespace onplan {

class SegmentIndex {
 public:
  explicit SegmentIndex(std::vector<Segment> segments);
  ~SegmentIndex();
  SegmentIndex(const SegmentIndex&) = delete;
  SegmentIndex& operator=(const SegmentIndex&) = delete;

  const std::vector<Segment>& segments() const { return segments_; }

  /// All that come within `reach` of `around`, and some more, in the order of `segments()`.
  std::vector<const Segment*> near(const Segment& around, double reach) const;

 private:
  struct Tree;

  std::vector<Segment> segments_;
  std::unique_ptr<Tree> tree_;
};

}  // namespace onplan
