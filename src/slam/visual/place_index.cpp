#include "slam/visual/place_index.h"

#include <algorithm>
#include <queue>
#include <utility>

namespace onplan::visual {
namespace {

constexpr size_t kLeafSize = 96;

// Two means, by Lloyd's method.
std::array<Descriptor, 2> centres_of(std::span<const Descriptor> all) {
  const auto farthest_from = [&](const Descriptor& one) {
    return std::ranges::max(all, {}, [&](const Descriptor& each) { return difference(one, each); });
  };
  std::array centres{farthest_from(all[0]), farthest_from(farthest_from(all[0]))};
  for (int round = 0; round < 4; ++round) {
    Eigen::Array<int, 128, 2> sums = Eigen::Array<int, 128, 2>::Zero();
    Eigen::Array2i counts(0, 0);
    for (const Descriptor& each : all) {
      const int side = difference(each, centres[1]) < difference(each, centres[0]);
      sums.col(side) += Eigen::Array<std::uint8_t, 128, 1>(each.data()).cast<int>();
      ++counts[side];
    }
    for (const int side : {0, 1})
      Eigen::Array<std::uint8_t, 128, 1>::Map(centres.at(side).data()) =
          (sums.col(side) / std::max(counts[side], 1)).cast<std::uint8_t>();
  }
  return centres;
}

}  // namespace

void PlaceIndex::split(size_t leaf) {
  const std::array<Descriptor, 2> centres = centres_of(nodes_[leaf].descriptors);
  const Node whole = std::exchange(nodes_[leaf], {nodes_[leaf].centre, nodes_.size()});
  for (const Descriptor& centre : centres) nodes_.push_back({centre});
  for (size_t i = 0; i < whole.places.size(); ++i) {
    const Descriptor& each = whole.descriptors[i];
    Node& child = nodes_[nodes_[leaf].children +
                         (difference(each, centres[1]) < difference(each, centres[0]))];
    child.descriptors.push_back(each);
    child.places.push_back(whole.places[i]);
  }
}

// It backs up first to where the choice was closest (Beis and Lowe, 1997).
std::vector<const PlaceIndex::Node*> PlaceIndex::leaves_near(const Descriptor& descriptor,
                                                             size_t count) const {
  std::vector<const Node*> leaves;
  std::priority_queue<std::pair<int, size_t>> passed;
  passed.emplace(0, 0);
  while (leaves.size() < count && !passed.empty()) {
    auto [merit, node] = passed.top();
    passed.pop();
    while (const size_t first = nodes_[node].children) {
      const int lead = difference(descriptor, nodes_[first].centre) -
                       difference(descriptor, nodes_[first + 1].centre);
      passed.emplace(merit - std::abs(lead), first + (lead <= 0));
      node = first + (lead > 0);
    }
    leaves.push_back(&nodes_[node]);
  }
  return leaves;
}

void PlaceIndex::add(int place, std::span<const Descriptor> descriptors) {
  places_ = std::max<size_t>(places_, place + 1);
  for (const Descriptor& descriptor : descriptors) {
    const size_t index = leaves_near(descriptor, 1)[0] - nodes_.data();
    nodes_[index].descriptors.push_back(descriptor);
    nodes_[index].places.push_back(place);
    if (nodes_[index].places.size() == kLeafSize) split(index);
  }
}

std::vector<int> PlaceIndex::likeliest(std::span<const Descriptor> descriptors, size_t most,
                                       const std::function<bool(int)>& admits) const {
  constexpr size_t kMostAsked = 500;
  constexpr size_t kLeaves = 4;
  constexpr std::ptrdiff_t kVoters = 6;
  std::vector<int> places;
  std::vector<bool> is_admitted(places_);
  for (int i = 0; i < static_cast<int>(places_); ++i) {
    is_admitted[i] = admits(i);
    if (is_admitted[i]) places.push_back(i);
  }
  std::vector<double> votes(places_);
  std::vector<std::pair<int, int>> found;
  const size_t asked = places.empty() ? 0 : std::min(descriptors.size(), kMostAsked);
  for (size_t k = 0; k < asked; ++k) {
    const Descriptor& descriptor = descriptors[k * descriptors.size() / asked];
    found.clear();
    for (const Node* leaf : leaves_near(descriptor, kLeaves)) {
      for (size_t i = 0; i < leaf->places.size(); ++i) {
        if (is_admitted[leaf->places[i]])
          found.emplace_back(difference(descriptor, leaf->descriptors[i]), leaf->places[i]);
      }
    }
    if (std::ssize(found) <= kVoters) continue;
    // A vote counts by how far it stands out, so that common spots say little.
    std::ranges::nth_element(found, found.begin() + kVoters);
    for (const auto& [unlikeness, place] : std::span(found).first(kVoters))
      votes[place] += square(1 - (unlikeness + 1.0) / (found[kVoters].first + 1));
  }
  std::erase_if(places, [&](int place) { return votes[place] == 0; });
  std::ranges::stable_sort(places, std::greater(), [&](int place) { return votes[place]; });
  places.resize(std::min(places.size(), most));
  return places;
}

}  // namespace onplan::visual
