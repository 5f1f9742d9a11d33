#include "place/path/terrain.h"

#include <algorithm>

#include "core/morphology.h"
#include "core/parallel.h"

namespace onplan {
namespace {

constexpr double kShoulder = 0.11;  // Metres: about how near to a wall a head comes.

double bell(double distance, double sigma) { return std::exp(-square(distance / sigma) / 2); }

bool may_be_unbuilt(const Element& element) {
  constexpr double kThickest = 0.26;  // Metres.
  if (element.load_bearing || element.kind == ElementKind::kColumn) return false;
  const Vec2 size = rectangle_round(element.outline).size;
  const double thickness = 2 * area_of(element.outline) / perimeter_of(element.outline);
  return !element.is_wall() || (size.x() > 1.5 ? thickness < 0.8 * kThickest
                                               : size.y() < kThickest && size.x() > 2 * size.y());
}

// Metres from each cell to the nearest of the obstacles chosen.
Grid<float> room_from(const Storey& storey, bool light, Raster<Ground> blank) {
  std::vector<Element> chosen;
  std::ranges::copy_if(storey.elements, std::back_inserter(chosen), [&](const Element& element) {
    return element.is_obstacle() && may_be_unbuilt(element) == light;
  });
  paint_obstacles(chosen, blank);
  const auto cell = static_cast<float>(blank.frame.resolution);
  return distance_to(mask_of(blank.grid, Ground::kWall)).map([cell](float cells) {
    return std::min(cells * cell, 10.0F);
  });
}

// The walls that a blind walker would run into for each metre: those that are near, and before long
// those that are further off.
Grid<float> crossing_rates(const Grid<float>& walls, double cell) {
  constexpr double kNear = 1.0;  // Metres.
  constexpr double kFar = 3.5;
  constexpr double kShareOfFar = 1.2;
  constexpr double kHighestRate = 0.9;
  constexpr double kBody = 2.4;  // A body is wider than a line, and a door narrower to it.
  const double width_of_wall = std::sqrt(2 * kPi) * kShoulder + 0.12;
  Grid<float> rates = blurred(walls, kNear / cell);
  const Grid<float> wide = blurred(walls, kFar / cell);
  std::ranges::transform(
      rates.cells(), wide.cells(), rates.cells().begin(), [&](float near, float far) {
        // Buffon's needle: a metre of line crosses 2 / pi walls for each metre of wall on a square
        // metre.
        const double rate = 2 / kPi * std::max<double>(near, kShareOfFar * far) / width_of_wall;
        return static_cast<float>(kBody * std::min(rate, kHighestRate));
      });
  return rates;
}

}  // namespace

Terrain::Terrain(const Storey& storey, const Habits& habits)
    : habits_(habits), bounds_(bounds_of(storey.faces.points())) {
  constexpr double kMargin = 2;  // Metres.
  constexpr double kMostCells = 1.5e6;
  constexpr double kEase = 0.45;      // Metres over which a walker likes more room.
  constexpr double kCostOutside = 8;  // For each metre.
  constexpr double kCostAbroad = 0.1;
  cell_ = std::max(0.07, std::sqrt(bounds_.volume() / kMostCells));
  const auto blank = Raster<Ground>::covering(
      {bounds_.min().array() - kMargin, bounds_.max().array() + kMargin}, cell_, Ground::kFloor);
  corner_ = blank.frame.centre({0, 0});
  const Grid<float> to_light = room_from(storey, true, blank);
  const Grid<float> to_firm = room_from(storey, false, blank);
  Grid<float> cost = blockage_ = to_firm;
  Grid<float> walls = to_firm;
  Grid<float> closeness = to_firm;
  for (int y = 0; y < cost.height(); ++y) {
    for (int x = 0; x < cost.width(); ++x) {
      const auto within = [&](double sigma) {
        return static_cast<float>(std::max(
            bell(to_firm(x, y), sigma), habits.share_of_partitions * bell(to_light(x, y), sigma)));
      };
      const bool outside = storey.is_outside(blank.frame.centre({x, y}));
      walls(x, y) = within(kShoulder);
      closeness(x, y) = within(habits.elbow / 2);
      blockage_(x, y) = outside && !habits.may_leave ? 1 : walls(x, y);
      cost(x, y) = static_cast<float>(
          habits.in_wall * (walls(x, y) + habits.core * bell(to_firm(x, y), 0.4 * kShoulder)) +
          habits.beside_wall * within(kEase) +
          (habits.may_leave ? kCostAbroad : kCostOutside) * outside);
      floor_area_ += outside ? 0 : square(cell_);
    }
  }
  reward_ = crossing_rates(walls, cell_);
  for (int y = 0; y < cost.height() && habits.may_leave; ++y) {
    for (int x = 0; x < cost.width(); ++x)
      reward_(x, y) *= !storey.is_outside(blank.frame.centre({x, y}));
  }
  for (size_t i = 0; i < kBlurs.size(); ++i) {
    costs_.at(i) = blurred(cost, kBlurs.at(i) / cell_);
    closeness_.at(i) = blurred(closeness, 0.7 * kBlurs.at(i) / cell_);
  }
}

double Terrain::cost(const Vec2& point, const PathStep& step, size_t blur) const {
  const Grid<float>& closeness = closeness_.at(blur);
  const double left = at(closeness, point + habits_.elbow * left_of(step.way));
  const double right = at(closeness, point - habits_.elbow * left_of(step.way));
  return step.length * (at(costs_.at(blur), point) - habits_.per_metre_of_gap * left * right) -
         habits_.per_radian_round_corner * step.bend * (step.bend > 0 ? left : -right) +
         (step.halt > 0 ? habits_.per_cramped_halt * step.halt * at(closeness, point) : 0);
}

float Terrain::at(const Grid<float>& grid, const Vec2& point) const {
  const Vec2 in_cells = ((point - corner_) / cell_)
                            .cwiseMax(0)
                            .cwiseMin(Vec2(grid.width() - 1.001, grid.height() - 1.001));
  const Cell cell = in_cells.cast<int>();
  const Eigen::Vector2f rest = (in_cells - cell.cast<double>()).cast<float>();
  const float* const below = &grid[cell];
  const float* const above = below + grid.width();
  const float low = below[0] + rest.x() * (below[1] - below[0]);
  return low + rest.y() * (above[0] + rest.x() * (above[1] - above[0]) - low);
}

float Terrain::blockage_along(const Vec2& middle, const Vec2& half) const {
  const int steps = static_cast<int>(half.norm() / 0.11) + 1;
  float most = 0;
  for (int i = 1 - steps; i < steps; i += 2)
    most = std::max(
        most,
        blockage_.value_or(floor_cell((middle + half * i / steps - corner_).array() / cell_ + 0.5),
                           habits_.may_leave ? 0 : 1));
  return most;
}

ScoreField Terrain::score_field(double cell, double stride) const {
  constexpr int kWays = ScoreField::kFacings / 2;
  constexpr double kCostOfSwerving = 0.12;  // Of a crossing, for passing half a cell aside.
  ScoreField field{cell, bounds_.min().array() - cell};
  const Cell size = floor_cell(bounds_.sizes() / cell).array() + 3;
  field.channels.assign(ScoreField::kChannels, {size.x(), size.y()});
  if (habits_.may_leave) field.beyond.assign(ScoreField::kChannels, kNeutralScore);
  parallel_for(kWays, [&](size_t channel) {
    const Vec2 way = unit_vector(kPi * static_cast<double>(channel) / kWays);
    for (int y = 0; y < size.y(); ++y) {
      for (int x = 0; x < size.x(); ++x) {
        const Vec2 point = field.corner + cell * Vec2(x + 0.5, y + 0.5);
        double blocked = blockage_along(point, stride / 2 * way);
        for (const double aside : {-0.6, 0.6}) {
          if (blocked > kCostOfSwerving)
            blocked = std::min(
                blocked, kCostOfSwerving +
                             blockage_along(point + aside * cell * left_of(way), stride / 2 * way));
        }
        const double score =
            (kNeutralScore + stride * reward(point) / kOddsPerScore) * (1 - blocked);
        field.channels[channel](x, y) =
            std::min<int>(whole_below(score + 0.5), ScoreField::kTopScore);
      }
    }
    field.channels[channel + kWays] = field.channels[channel];
  });
  return field;
}

}  // namespace onplan
