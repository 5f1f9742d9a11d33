#include "core/segment_index.h"

#include <algorithm>
#include <numeric>

namespace onplan {
namespace {

Box2 box_of(const Segment& segment) { return Box2(segment.from).extend(segment.to); }

}  // namespace

// The node of a run of `order` is the middle of that run.
struct SegmentIndex::Tree {
  static constexpr size_t kLeaf = 8;

  void build(const std::vector<Segment>& all, size_t first, size_t end) {
    Box2& box = boxes[(first + end) / 2];
    for (size_t i = first; i < end; ++i) box.extend(box_of(all[order[i]]));
    if (end - first <= kLeaf) return;
    const int axis = box.sizes().x() > box.sizes().y() ? 0 : 1;
    const size_t middle = (first + end) / 2;
    std::ranges::nth_element(&order[first], &order[middle], order.data() + end, {},
                             [&](size_t i) { return all[i].middle()[axis]; });
    build(all, first, middle);
    build(all, middle, end);
  }

  void find(const std::vector<Segment>& all, const Box2& wanted, size_t first, size_t end,
            std::vector<const Segment*>& found) const {
    const size_t middle = (first + end) / 2;
    if (!boxes[middle].intersects(wanted)) return;
    if (end - first > kLeaf) {
      find(all, wanted, first, middle, found);
      find(all, wanted, middle, end, found);
      return;
    }
    for (size_t i = first; i < end; ++i) {
      if (box_of(all[order[i]]).intersects(wanted)) found.push_back(&all[order[i]]);
    }
  }

  std::vector<size_t> order;
  std::vector<Box2> boxes;
};

SegmentIndex::SegmentIndex(std::vector<Segment> segments)
    : segments_(std::move(segments)), tree_(std::make_unique<Tree>()) {
  tree_->order.resize(segments_.size());
  std::iota(tree_->order.begin(), tree_->order.end(), 0);
  tree_->boxes.resize(segments_.size() + 1);
  tree_->build(segments_, 0, segments_.size());
}

SegmentIndex::~SegmentIndex() = default;

std::vector<const Segment*> SegmentIndex::near(const Segment& around, double reach) const {
  const Box2 box = box_of(around);
  std::vector<const Segment*> found;
  tree_->find(segments_, {box.min().array() - reach, box.max().array() + reach}, 0,
              segments_.size(), found);
  std::ranges::sort(found);
  return found;
}

}  // namespace onplan
