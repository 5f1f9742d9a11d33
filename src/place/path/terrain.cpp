#include "place/path/terrain.h"

#include <algorithm>

#include "core/morphology.h"
#include "core/parallel.h"

namespace onplan {
namespace {

constexpr double kShareOfPartitions = 0.08;  // Of their cost, in a shell.
constexpr double kCoreOfStructure = 2;       // How many times more the inside of structure costs.
constexpr double kNear = 1.0;                // Metres.
constexpr double kFar = 3.5;
constexpr double kShareOfFar = 1.2;

constexpr double kSpotSpacing = 0.5;  // Metres.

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

}  // namespace

Terrain::Terrain(const Storey& storey, Fitout fitout) : bounds_(bounds_of(storey.faces.points())) {
  constexpr double kMargin = 2;  // Metres.
  constexpr double kMostCells = 1.5e6;
  constexpr double kShoulder = 0.11;  // Metres: about how near to a wall a head comes.
  constexpr double kEase = 0.35;      // And over which a walker likes more room.
  // For each metre in a partition, which makes about five for crossing one; and outside.
  constexpr double kCostInWall = 6;
  constexpr double kCostOfUnease = 0.3;
  constexpr double kCostOutside = 4;
  constexpr double kHighestRate = 0.9;
  const double light_share = fitout == Fitout::kFinished ? 1 : kShareOfPartitions;
  cell_ = std::max(0.07, std::sqrt(bounds_.volume() / kMostCells));
  const auto blank = Raster<Ground>::covering(
      {bounds_.min().array() - kMargin, bounds_.max().array() + kMargin}, cell_, Ground::kFloor);
  corner_ = blank.frame.centre({0, 0});
  const Grid<float> to_light = room_from(storey, true, blank);
  const Grid<float> to_firm = room_from(storey, false, blank);
  Grid<float> cost = blockage_ = to_firm;
  Grid<float> walls = to_firm;
  const auto nearness = [&](double room) { return std::exp(-square(room / kShoulder) / 2); };
  for (int y = 0; y < cost.height(); ++y) {
    for (int x = 0; x < cost.width(); ++x) {
      const bool outside = storey.is_outside(blank.frame.centre({x, y}));
      const double firm = nearness(to_firm(x, y));
      const double light = light_share * nearness(to_light(x, y));
      const double unease = std::max(std::exp(-to_firm(x, y) / kEase),
                                     light_share * std::exp(-to_light(x, y) / kEase));
      walls(x, y) = static_cast<float>(std::max(firm, light));
      blockage_(x, y) = outside ? 1 : walls(x, y);
      cost(x, y) =
          static_cast<float>(kCostInWall * (walls(x, y) + kCoreOfStructure * std::pow(firm, 6)) +
                             kCostOfUnease * unease + kCostOutside * outside);
      floor_area_ += outside ? 0 : square(cell_);
    }
  }
  for (size_t i = 0; i < kBlurs.size(); ++i) costs_.at(i) = blurred(cost, kBlurs.at(i) / cell_);
  // Buffon's needle: a metre of line crosses 2 / pi walls for each metre of wall on a square metre.
  const double width_of_wall = std::sqrt(2 * kPi) * kShoulder + 0.12;
  constexpr double kGain = 2.4;  // A body is wider than a line, and a door narrower to it.
  // A blind walker runs into what is near, and before long into what is further off.
  reward_ = blurred(walls, kNear / cell_);
  const Grid<float> wide = blurred(walls, kFar / cell_);
  std::ranges::transform(
      reward_.cells(), wide.cells(), reward_.cells().begin(), [&](float near, float far) {
        const double share = std::max<double>(near, kShareOfFar * far);
        return static_cast<float>(kGain * std::min(2 / kPi * share / width_of_wall, kHighestRate));
      });
  const int stride = static_cast<int>(std::ceil(kSpotSpacing / cell_));
  for (int y = 0; y < cost.height(); y += stride) {
    for (int x = 0; x < cost.width(); x += stride) {
      if (blockage_(x, y) < 1 && std::min(to_firm(x, y), to_light(x, y)) > 0.35)
        spots_.push_back(blank.frame.centre({x, y}));
    }
  }
}

// A room-by-room inspection comes near to most of the floor. Other walks are not held to that.
double Terrain::log_odds_of_covering(const Polyline& path) const {
  constexpr double kInView = 2.2;  // Metres.
  constexpr double kPerSquareMetreSeen = 0.6;
  constexpr double kPerSquareMetreUnseen = 1.0;
  constexpr double kMost = 20;
  Surface points;
  for (const Vec2& point : path) points.push_back({point});
  const SurfaceMap walked(fuse(points, 0.4).surface);
  double sum = 0;
  const bool may_cover =
      4 * kInView * 0.4 * static_cast<double>(walked.points().size()) > floor_area_;
  for (size_t i = 0; i < spots_.size() && may_cover; ++i) {
    const auto sees = [&](size_t viewer) {
      const Vec2 half = (walked.points()[viewer].position - spots_[i]) / 2;
      return blockage_along(spots_[i] + half, half) < 0.6;
    };
    sum += square(kSpotSpacing) * (std::ranges::any_of(walked.within(spots_[i], kInView), sees)
                                       ? kPerSquareMetreSeen
                                       : -kPerSquareMetreUnseen);
  }
  return std::log(0.5 +
                  (may_cover ? 0.5 * std::exp(sum > 0 ? kMost * std::tanh(sum / kMost) : sum) : 0));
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
        most, blockage_.value_or(
                  floor_cell((middle + half * i / steps - corner_).array() / cell_ + 0.5), 1));
  return most;
}

ScoreField Terrain::score_field(double cell, double stride) const {
  constexpr int kWays = ScoreField::kFacings / 2;
  constexpr double kCostOfSwerving = 0.12;  // Of a crossing, for passing half a cell aside.
  ScoreField field{cell, bounds_.min().array() - cell};
  const Cell size = floor_cell(bounds_.sizes() / cell).array() + 3;
  field.channels.assign(ScoreField::kChannels, {size.x(), size.y()});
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
