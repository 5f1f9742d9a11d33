#include "plan/drawing/views.h"

#include <algorithm>
#include <utility>

namespace onplan {
namespace {

struct View {
  Region solid;
  Box2 bounds;
  double length = 0;  // Of its faces.
  int doors = 0;
  int swings = 0;

  void absorb(const View& other) {
    append(solid, other.solid);
    bounds.extend(other.bounds);
    length += other.length;
    doors += other.doors;
    swings += other.swings;
  }
  double merit() const { return length * std::sqrt(1 + doors); }
};

// Until no two are near. Larger views come first, and take in the smaller.
template <typename IsNear>
void merge(std::vector<View>& views, IsNear is_near) {
  std::ranges::stable_sort(views, std::greater(), &View::length);
  for (size_t before = 0; before != views.size();) {
    before = views.size();
    for (size_t i = 0; i < views.size(); ++i) {
      for (size_t k = i + 1; k < views.size() && !views[i].solid.empty(); ++k) {
        if (!views[k].solid.empty() && is_near(views[i], views[k]))
          views[i].absorb(std::exchange(views[k], {}));
      }
    }
    std::erase_if(views, [](const View& view) { return view.solid.empty(); });
  }
}

bool is_frame_line(const Segment& line, const Box2& page) {
  constexpr double kMargin = 0.07;  // Of the page.
  const Vec2 run = (line.to - line.from).cwiseAbs().cwiseQuotient(page.sizes());
  const Vec2 place = (line.middle() - page.min()).cwiseQuotient(page.sizes());
  const int along = run.x() > run.y() ? 0 : 1;
  return run[along] > 0.8 && run[1 - along] < 0.005 &&
         std::abs(place[1 - along] - 0.5) > 0.5 - kMargin;
}

}  // namespace

std::vector<Segment> remove_frame(Drawing& drawing) {
  std::vector<Segment> frame;
  if (!drawing.page) return frame;
  const Box2 page = *drawing.page;
  const auto is_frame = [&](const Segment& line) { return is_frame_line(line, page); };
  for (Pen& pen : drawing.pens) {
    std::erase_if(pen.strokes, [&](const Polyline& stroke) {
      const std::vector<Segment> lines = segments_of({stroke});
      if (lines.empty() || !std::ranges::all_of(lines, is_frame)) return false;
      frame.insert(frame.end(), lines.begin(), lines.end());
      return true;
    });
  }
  return frame;
}

std::vector<Region> find_views(const Region& solid, const std::vector<Opening>& openings,
                               const std::vector<Swing>& swings, const std::vector<Segment>& frame,
                               int& others) {
  constexpr double kWithinBuilding = 1.4;  // Metres between the parts of one.
  constexpr double kBetweenWings = 6;
  Region shut = solid;
  for (const Opening& opening : openings)
    shut.push_back(Rectangle{opening.gap.pose, opening.gap.size.array() + 0.1}.ring());
  std::vector<View> views;
  for (const Region& part : parts_of(shut)) {
    View view{{part.front()}, bounds_of(part), perimeter_of(part)};
    const auto touches = [&](const Segment& line) {
      return view.bounds.exteriorDistance(Box2(line.from).extend(line.to)) < 0.1;
    };
    const auto is_in = [&](const Vec2& point) { return view.bounds.exteriorDistance(point) < 0.2; };
    view.doors = std::ranges::count_if(openings, [&](const Opening& opening) {
      return opening.is_door && is_in(opening.gap.pose.translation());
    });
    view.swings =
        std::ranges::count_if(swings, [&](const Swing& swing) { return is_in(swing.hinge); });
    // What hangs on the frame is the title block, unless the frame was the building's outer wall.
    if (view.swings + view.doors >= 3 || std::ranges::none_of(frame, touches))
      views.push_back(std::move(view));
  }
  const auto apart = [](const View& a, const View& b) {
    return a.bounds.exteriorDistance(b.bounds);
  };
  merge(views, [&](const View& a, const View& b) { return apart(a, b) < kWithinBuilding; });

  // Where doors are drawn with swings, a large drawing that has none is an elevation or a table.
  const size_t all = views.size();
  const double longest =
      views.empty() ? 0 : std::ranges::max_element(views, {}, &View::length)->length;
  if (std::ranges::any_of(views, [](const View& view) { return view.swings >= 5; })) {
    std::erase_if(views, [](const View& view) { return view.swings == 0 && view.doors < 3; });
  }
  others = static_cast<int>(all - views.size());
  // On a sheet, a few strokes that stand apart are a marker, an arrow or a scale bar.
  const auto is_scrap = [&](const View& view) {
    return !frame.empty() && view.doors == 0 && 50 * view.length < longest;
  };
  others += static_cast<int>(std::erase_if(views, is_scrap));
  merge(views, [&](const View& a, const View& b) { return apart(a, b) < kBetweenWings; });
  std::ranges::stable_sort(views, std::greater(), &View::merit);

  std::vector<Region> plans;
  for (const View& view : views) {
    if (view.merit() < 0.15 * views.front().merit() ||
        (view.doors == 0 && views.front().doors > 0)) {
      ++others;
    } else {
      plans.push_back(enclosed_by(view.solid));
    }
  }
  return plans;
}

}  // namespace onplan
