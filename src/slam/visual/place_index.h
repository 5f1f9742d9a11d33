// Which known places look like a view. It needs no vocabulary: descriptors are sorted into a tree
// as they come, and vote for their places (after Schlegel and Grisetti, 2018).
#pragma once

#include <functional>
#include <span>

#include "perceive/keypoints.h"

namespace onplan::visual {

class PlaceIndex {
 public:
  void add(int place, std::span<const Descriptor> descriptors);

  /// The likeliest first, among those that are admitted.
  std::vector<int> likeliest(std::span<const Descriptor> descriptors, size_t most,
                             const std::function<bool(int)>& admits) const;

 private:
  struct Node {
    Descriptor centre{};
    size_t children = 0;  // The first of two, or 0 in a leaf.
    std::vector<Descriptor> descriptors;
    std::vector<int> places;
  };

  void split(size_t leaf);
  std::vector<const Node*> leaves_near(const Descriptor& descriptor, size_t count) const;

  std::vector<Node> nodes_{1};
  size_t places_ = 0;
};

}  // namespace onplan::visual
