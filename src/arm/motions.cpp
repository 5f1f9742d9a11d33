#include "arm/motions.h"

#include "arm/kinematics.h"

namespace onplan {
namespace {

double widest_turn(const Joints& from, const Joints& to) {
  return (to - from).cwiseAbs().maxCoeff();
}

// Shares of the way at each step, from rest to rest with the least jerk.
std::vector<double> smooth_shares(double way, double top_speed) {
  constexpr double kPeak = 1.875;    // Times the mean speed.
  constexpr double kShortest = 0.6;  // Seconds.
  const int steps =
      static_cast<int>(std::max(kPeak * way / top_speed, kShortest) / ArmMotion::kStep);
  std::vector<double> shares;
  for (int i = 1; i <= steps; ++i) {
    const double time = static_cast<double>(i) / steps;
    shares.push_back(time * time * time * (10 - 15 * time + 6 * time * time));
  }
  return shares;
}

struct PostureTree {
  std::vector<Joints> postures;
  std::vector<size_t> parents{0};

  size_t nearest_to(const Joints& aim) const {
    return std::ranges::min_element(postures, {},
                                    [&](const Joints& each) { return (each - aim).norm(); }) -
           postures.begin();
  }

  // From the newest to the root.
  std::vector<Joints> branch() const {
    std::vector<Joints> way{postures.back()};
    for (size_t i = postures.size() - 1; i != 0; i = parents[i])
      way.push_back(postures[parents[i]]);
    return way;
  }
};

}  // namespace

Joints MotionPlanner::any_posture() {
  Joints joints;
  for (int i = 0; i < joints.size(); ++i) joints[i] = random_.uniform(arm_.low[i], arm_.high[i]);
  return joints;
}

std::vector<Joints> MotionPlanner::postures_for(std::span<const Rigid3> tools, const Joints& near) {
  constexpr int kStarts = 12;
  std::vector<Joints> found;
  for (const Rigid3& tool : tools) {
    for (int i = 0; i < kStarts; ++i) {
      const std::optional<Joints> joints =
          solve_for_tool(arm_, tool, i == 0 ? near : any_posture());
      const auto is_same = [&](const Joints& other) {
        return joints && widest_turn(*joints, other) < 0.01;
      };
      if (joints && std::ranges::none_of(found, is_same) && collider_->is_free(*joints))
        found.push_back(*joints);
    }
  }
  std::ranges::stable_sort(found, {}, [&](const Joints& each) { return (each - near).norm(); });
  return found;
}

bool MotionPlanner::is_clear(const Joints& from, const Joints& to) {
  constexpr double kSpacing = 0.015;  // Radians: about a finger's thickness at full reach.
  const int steps = 1 + static_cast<int>(widest_turn(from, to) / kSpacing);
  for (int i = steps; i > 0; --i) {
    if (!collider_->is_free(from + (to - from) * i / steps)) return false;
  }
  return true;
}

MotionPlanner::Way MotionPlanner::way_round(const Joints& from, const Joints& to) {
  constexpr int kMostRounds = 1500;
  constexpr double kStride = 0.4;  // Radians.
  std::array<PostureTree, 2> trees{PostureTree{{from}}, PostureTree{{to}}};
  const auto grow = [&](PostureTree& tree, const Joints& aim) {
    const size_t parent = tree.nearest_to(aim);
    const Joints way = aim - tree.postures[parent];
    const Joints next =
        way.norm() < kStride ? aim : tree.postures[parent] + kStride * way.normalized();
    if (!is_clear(tree.postures[parent], next)) return false;
    tree.postures.push_back(next);
    tree.parents.push_back(parent);
    return true;
  };
  for (size_t round = 0; round < kMostRounds; ++round) {
    PostureTree& one = trees.at(round % 2);
    PostureTree& other = trees.at(1 - round % 2);
    if (!grow(one, any_posture())) continue;
    while (grow(other, one.postures.back())) {
      if (other.postures.back() != one.postures.back()) continue;
      Way way = trees[0].branch();
      std::ranges::reverse(way);
      std::ranges::copy(trees[1].branch(), std::back_inserter(way));
      return way;
    }
  }
  return {};
}

std::optional<ArmMotion> MotionPlanner::between(const Joints& from, const Joints& to) {
  constexpr double kJointSpeed = 1.4;  // Radians a second.
  const Way way = is_clear(from, to) ? Way{from, to} : way_round(from, to);
  if (way.empty()) return std::nullopt;
  ArmMotion motion{{from}};
  for (size_t first = 0, last = 0; first + 1 < way.size(); first = last) {
    for (last = way.size() - 1; last > first + 1 && !is_clear(way[first], way[last]);) --last;
    for (const double share : smooth_shares(widest_turn(way[first], way[last]), kJointSpeed))
      motion.postures.emplace_back(way[first] + share * (way[last] - way[first]));
  }
  return motion;
}

std::optional<ArmMotion> MotionPlanner::shifted(const Joints& from, const Vec3& shift) {
  constexpr double kToolSpeed = 0.25;   // Metres a second.
  constexpr double kLargestStep = 0.1;  // Radians. More is a flip at a singularity.
  const Rigid3 start = posture_at(arm_, from).tool;
  ArmMotion motion{{from}};
  for (const double share : smooth_shares(shift.norm(), kToolSpeed)) {
    const Joints& last = motion.postures.back();
    const std::optional<Joints> next =
        solve_for_tool(arm_, Eigen::Translation3d(share * shift) * start, last);
    if (!next || widest_turn(last, *next) > kLargestStep || !collider_->is_free(*next))
      return std::nullopt;
    motion.postures.push_back(*next);
  }
  return motion;
}

}  // namespace onplan
