#include "place/layout.h"

#include <algorithm>

namespace onplan {
namespace {

constexpr double kMostMarksOfAKind = 2500;

Mark mark_at(const Evidence& evidence, const PathPose& pose) {
  return {evidence.position_of(pose), static_cast<size_t>(pose.piece), pose.time};
}

// Where the walker stands still there is a mark at each end of the pause, so times stay true.
std::vector<Mark> marks_on_path(const Evidence& evidence, double spacing) {
  const std::vector<PathPose>& path = evidence.path;
  std::vector<Mark> marks;
  for (size_t i = 0; i < path.size(); ++i) {
    const Mark mark = mark_at(evidence, path[i]);
    if (i > 0 && i + 1 < path.size() &&
        (mark.in_capture - marks.back().in_capture).norm() < spacing)
      continue;
    if (i > 0 && path[i - 1].time - marks.back().time > 2 * kSecond)
      marks.push_back(mark_at(evidence, path[i - 1]));
    marks.push_back(mark);
  }
  return marks;
}

Similarity2 fit_marks(std::span<const Mark> marks, std::span<const Vec2> points, bool turned_over,
                      bool free_scale) {
  Polyline own;
  for (const Mark& mark : marks)
    own.push_back(turned_over ? mirrored(mark.in_capture) : mark.in_capture);
  Similarity2 fit = fit_similarity(own, points, free_scale);
  fit.mirror = turned_over;
  return fit;
}

// The motion of the marks on a piece of a path and of the nearest before and after it.
Similarity2 motion_round(size_t piece, const Marks& marks, const Layout& layout) {
  constexpr double kShortestBase = 0.15;  // Metres. Over less, the direction would be noise.
  const std::span<const Mark> all = marks.all;
  size_t first = std::ranges::lower_bound(all, piece, {}, &Mark::piece) - all.begin();
  size_t end = std::ranges::upper_bound(all, piece, {}, &Mark::piece) - all.begin();
  for (Box2 base; (first > 0 || end < all.size()) &&
                  (base.isEmpty() || base.diagonal().norm() < kShortestBase);) {
    first -= first > 0 ? 1 : 0;
    end += end < all.size() ? 1 : 0;
    base.extend(all[first].in_capture).extend(all[end - 1].in_capture);
  }
  return fit_marks(all.subspan(first, end - first),
                   std::span(layout.points).subspan(first, end - first), layout.turned_over, true);
}

}  // namespace

Marks marks_of(const Evidence& evidence) {
  Marks marks;
  double spacing = 0.04;  // Metres.
  do {
    marks.all = marks_on_path(evidence, spacing *= 1.25);
  } while (static_cast<double>(marks.all.size()) > kMostMarksOfAKind);
  marks.on_path = marks.all.size();
  const double share = kMostMarksOfAKind / static_cast<double>(evidence.surface().size() + 1);
  double owed = 0;
  for (size_t i = 0; i < evidence.pieces.size(); ++i) {
    for (const SurfacePoint& point : evidence.pieces[i].surface) {
      if ((owed += share) < 1) continue;
      owed -= 1;
      marks.all.push_back({evidence.poses[i] * point.position, i});
    }
  }
  return marks;
}

Layout layout_of(const Evidence& evidence, const Marks& marks, const Placement& placement) {
  Layout layout{placement.storey, placement.turned_over};
  for (const Mark& mark : marks.all) {
    layout.points.push_back(placement.plan_from_piece(mark.piece) *
                            (evidence.poses[mark.piece].inverse() * mark.in_capture));
  }
  return layout;
}

Similarity2 plan_from_capture(const Marks& marks, const Layout& layout, bool free_scale) {
  return fit_marks(marks.all, layout.points, layout.turned_over, free_scale);
}

Placement placement_of(const Evidence& evidence, const Marks& marks, const Layout& layout,
                       bool free_scale) {
  Placement placement = rigid_placement(
      evidence, layout.storey, plan_from_capture(marks, layout, free_scale || evidence.walk));
  for (size_t i = 0; i < placement.poses.size() && evidence.walk; ++i) {
    const Similarity2 motion = motion_round(i, marks, layout);
    placement.poses[i] = {motion * evidence.poses[i].translation() / placement.scale,
                          motion.rigid.angle()};
  }
  return placement;
}

}  // namespace onplan
