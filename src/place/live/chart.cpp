#include "place/live/chart.h"

#include "onplan/error.h"
#include "perceive/detection.h"
#include "place/candidates.h"
#include "plan/doorways.h"
#include "plan/seen_landmarks.h"

namespace onplan {
namespace {

Storey with_doors(const Storey& storey) {
  Surface faces = storey.faces.points();
  for (const Doorway& doorway : doorways_of(storey)) {
    const Vec2 half = doorway.gap.size / 2;
    for (const double side : {-1, 1}) {
      for (const Vec2& point :
           Segment{{-half.x(), side * half.y()}, {half.x(), side * half.y()}}.samples(0.05))
        faces.push_back(doorway.gap.pose *
                        SurfacePoint{.position = point, .normal = {0, side}, .firmness = 0});
    }
  }
  return {.ground = storey.ground, .faces = SurfaceMap(std::move(faces))};
}

// A doorway is as good as a wall to what is seen there, and as good as floor to what is seen
// through.
ScoreField search_field(const ChartFloor& floor) {
  const PlaceOptions options;
  const ScoreField open = score_field(*floor.storey, 1, options.cell, options);
  ScoreField field = score_field(floor.with_doors, 1, options.cell, options);
  Grid<std::uint8_t>& free = field.channels[ScoreField::kFreeChannel];
  for (int y = 0; y < free.height(); ++y) {
    for (int x = 0; x < free.width(); ++x)
      free(x, y) = open.channels[ScoreField::kFreeChannel].value_or({x, y}, 0);
  }
  return field;
}

ChartFloor prepare(const Plan& plan, size_t index) {
  constexpr double kLandmarkBlur = 0.35;  // Metres.
  const Storey& storey = plan.storeys[index];
  ChartFloor floor{index,
                   &storey,
                   with_doors(storey),
                   seen_landmarks(storey),
                   {},
                   {mask_of(storey.ground.grid, Ground::kWall), storey.ground.frame}};
  floor.field = search_field(floor);
  for (const ElementKind kind : kSeenKinds) {
    std::vector<Vec2> places;
    for (const Landmark& landmark : floor.landmarks) {
      if (landmark.kind == kind) places.push_back(landmark.position);
    }
    add_channel(places, kLandmarkBlur, floor.field);
  }
  floor.unseen_dangers = {mask_of(storey.ground.grid, Ground::kOutside), storey.ground.frame};
  paint(storey.hazards, std::uint8_t{1}, floor.unseen_dangers);
  for (const Element& element : storey.elements) {
    if (!element.glass && element.kind != ElementKind::kRailing) continue;
    const Region outline = grown(element.outline, std::max(storey.ground.frame.resolution, 0.04));
    paint(outline, std::uint8_t{0}, floor.opaque);
    if (element.is_obstacle()) paint(outline, std::uint8_t{1}, floor.unseen_dangers);
  }
  return floor;
}

}  // namespace

const Landmark* ChartFloor::nearest(ElementKind kind, const Vec2& point) const {
  const auto found = std::ranges::min_element(landmarks, {}, [&](const Landmark& each) {
    return std::pair(each.kind != kind, (each.position - point).squaredNorm());
  });
  return found != landmarks.end() && found->kind == kind ? &*found : nullptr;
}

Chart::Chart(const Plan& plan, std::vector<size_t> storeys) : plan_(&plan) {
  constexpr double kLargestArea = 640e3;  // Square metres.
  for (const size_t index : storeys_to_search(plan, {.storeys = std::move(storeys)})) {
    if (bounds_of(plan.storeys[index].faces.points()).volume() > kLargestArea)
      throw InputError(plan.files.front(), "", "the plan is too large to be a building",
                       "Check its scale with `onplan plan`");
    floors_.push_back(prepare(plan, index));
  }
  if (floors_.empty())
    throw InputError(plan.files.front(), "", "the plan has no walls at the sensor's height",
                     "Check it with `onplan plan`");
}

Chart Chart::with_hint(const Plan& plan, std::vector<size_t> named) {
  if (named.empty()) return {plan, {}};
  std::ranges::copy(storeys_to_search(plan, {}), std::back_inserter(named));
  Chart chart(plan, named);
  std::stable_partition(chart.floors_.begin(), chart.floors_.end(),
                        [&](const ChartFloor& floor) { return floor.index == named[0]; });
  chart.has_hint_ = true;
  return chart;
}

}  // namespace onplan
