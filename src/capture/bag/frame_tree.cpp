#include "capture/bag/frame_tree.h"

#include <algorithm>

namespace onplan {

void Link::add(const TransformMessage& message, Nanoseconds recorded) {
  constexpr double kPlay = 0.02;  // Metres or radians by which a fixed link may wobble.
  if (times.empty()) {
    parent = message.parent;
    child = message.child;
    first = message.parent_from_child;
  }
  moves |= (message.parent_from_child.matrix() - first.matrix()).cwiseAbs().maxCoeff() > kPlay;
  times.push_back({message.stamp, recorded});
  poses.push_back(to_rigid2(message.parent_from_child));
}

void FrameTree::add(const TransformMessage& message, Nanoseconds recorded, bool is_static) {
  Link& link = links_[message.child];
  if (is_static) link = {};
  if (link.times.empty() || link.parent == message.parent) link.add(message, recorded);
}

const Link* FrameTree::link_of(const std::string& child) const {
  const auto found = links_.find(child);
  return found != links_.end() ? &found->second : nullptr;
}

std::vector<std::string> FrameTree::ancestry(const std::string& frame) const {
  std::vector<std::string> frames{frame};
  while (const Link* link = link_of(frames.back())) {
    if (std::ranges::find(frames, link->parent) != frames.end()) break;
    frames.push_back(link->parent);
  }
  return frames;
}

// The names are those of REP 105, with or without a robot's prefix.
std::string FrameTree::base_of(const std::string& sensor) const {
  const std::vector<std::string> frames = ancestry(sensor);
  const auto world = std::find_if(frames.begin() + 1, frames.end(), [](const std::string& name) {
    return name.find("odom") != std::string::npos || name.ends_with("map") ||
           name.ends_with("world");
  });
  if (world != frames.end()) return world[-1];
  const auto named = std::ranges::find_if(frames, [](const std::string& name) {
    return name.ends_with("base_link") || name.ends_with("base_footprint");
  });
  auto base = named != frames.end() ? named : frames.begin();
  while (base + 1 != frames.end() && !links_.at(*base).moves) ++base;
  return *base;
}

std::optional<Rigid3> FrameTree::mount_of(const std::string& sensor) const {
  return link_of(sensor) != nullptr ? rigid_transform(base_of(sensor), sensor) : std::nullopt;
}

std::optional<Rigid3> FrameTree::rigid_transform(const std::string& target,
                                                 const std::string& source) const {
  const auto climb = [&](const std::string& frame) {
    std::pair<std::string, Rigid3> top_from_frame{frame, Rigid3::Identity()};
    for (size_t steps = ancestry(frame).size(); steps > 1; --steps) {
      const Link& link = links_.at(top_from_frame.first);
      if (link.moves) break;
      top_from_frame = {link.parent, link.first * top_from_frame.second};
    }
    return top_from_frame;
  };
  const auto [target_top, top_from_target] = climb(target);
  const auto [source_top, top_from_source] = climb(source);
  if (target_top != source_top) return std::nullopt;
  return top_from_target.inverse() * top_from_source;
}

}  // namespace onplan
