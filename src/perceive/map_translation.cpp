#include "perceive/map_translation.h"

#include <fmt/core.h>

#include <complex>

#include "core/morphology.h"
#include "core/outlines.h"
#include "core/random.h"
#include "onplan/error.h"
#include "perceive/network.h"

namespace onplan {
namespace {

constexpr double kLearnedCell = 0.05;  // Metres.
constexpr int kTileSide = 320;
constexpr int kTileRim = 48;  // Cells at a tile's edge, which lack context.

using Chances = Eigen::Array3f;  // In the order of `Occupancy`.

// That of most walls, up to a quarter turn.
double main_direction(const OccupancyMap& map) {
  const Grid<float> floor =
      blurred(map.grid.map([](Occupancy cell) { return cell == Occupancy::kFree ? 1.0F : 0.0F; }),
              std::clamp(0.12 / map.frame.resolution, 1.0, 12.0));
  std::complex<double> sum;
  for (int y = 1; y + 1 < floor.height(); ++y) {
    for (int x = 1; x + 1 < floor.width(); ++x) {
      const std::complex<double> slope(floor(x + 1, y) - floor(x - 1, y),
                                       floor(x, y + 1) - floor(x, y - 1));
      sum += slope * slope * slope * slope;
    }
  }
  return std::arg(sum) / 4;
}

// A wall that is thinner than the new cells does not break up.
OccupancyMap resampled(const OccupancyMap& map, OccupancyMap target) {
  const int samples =  // Each way.
      std::clamp(static_cast<int>(target.frame.resolution / map.frame.resolution + 0.9), 1, 8);
  for (int y = 0; y < target.grid.height(); ++y) {
    for (int x = 0; x < target.grid.width(); ++x) {
      Eigen::Array3i counts(0, 0, 0);
      for (int i = 0; i < samples * samples; ++i) {
        const Vec2 within = (Cell(i % samples, i / samples).cast<double>().array() + 0.5) / samples;
        ++counts[static_cast<int>(map.value_or(target.frame.to_world(Vec2(x, y) + within), {}))];
      }
      target.grid(x, y) = counts[2] >= samples    ? Occupancy::kOccupied
                          : counts[1] > counts[0] ? Occupancy::kFree
                                                  : Occupancy::kUnknown;
    }
  }
  return target;
}

// As the networks learnt it: in their cells, and with most walls upright or level.
OccupancyMap as_learned(const OccupancyMap& map) {
  constexpr double kLeastTurn = radians(0.7);
  constexpr double kMostCells = 1e8;
  const double direction = main_direction(map);
  const Rigid2 world_from_upright =
      map.frame.world_from_grid * Rigid2(0, 0, std::abs(direction) < kLeastTurn ? 0 : direction);
  const Rigid2 upright_from_world = world_from_upright.inverse();
  Box2 known;
  for (int y = 0; y < map.grid.height(); ++y) {
    for (int x = 0; x < map.grid.width(); ++x) {
      if (map.grid(x, y) != Occupancy::kUnknown)
        known.extend(upright_from_world * map.frame.centre({x, y}));
    }
  }
  if (known.isEmpty()) throw InputError("", "", "the map is blank", "Check its thresholds");
  if (known.diagonal().squaredNorm() > 2 * kMostCells * square(kLearnedCell))
    throw InputError(
        "", "",
        fmt::format("the map is {:.0f} m across, and the limit is 700", known.diagonal().norm()),
        "Check its resolution");
  const double rim = 1 + map.frame.resolution;
  auto learned = OccupancyMap::covering({known.min().array() - rim, known.max().array() + rim},
                                        kLearnedCell, {});
  learned.frame.world_from_grid = world_from_upright * learned.frame.world_from_grid;
  return resampled(map, std::move(learned));
}

// Tile by tile. The network answers for two by two cells at once.
Raster<Chances> translate(const OccupancyMap& map, const Grid<float>& noise, Weights shipped,
                          const std::filesystem::path& weights, const Progress& progress) {
  constexpr int kInner = kTileSide - 2 * kTileRim;
  constexpr Network::Shape kInput{3, kTileSide, kTileSide};
  Network network(shipped, weights, kInput, {12, kTileSide / 2, kTileSide / 2});
  Raster<Chances> result{{map.grid.width(), map.grid.height(), Chances(1, 0, 0)}, map.frame};
  const Cell tiles = (Cell(map.grid.width(), map.grid.height()).array() + kInner - 1) / kInner;
  for (int tile = 0; tile < tiles.prod(); ++tile) {
    progress("Redrawing", 1.0 * tile / tiles.prod());
    const Cell corner = Cell(tile % tiles.x(), tile / tiles.x()).array() * kInner - kTileRim;
    Layers input = kInput.zeros();
    for (int i = 0; i < input.rows(); ++i) {
      const Cell cell = corner + Cell(i % kTileSide, i / kTileSide);
      const Occupancy value = map.grid.value_or(cell, {});
      input.row(i) << (value == Occupancy::kFree), (value == Occupancy::kOccupied),
          noise.value_or(cell, 0);
    }
    if (input.leftCols(2).isZero()) continue;
    const Layers output = network.run(input);
    for (int i = 0; i < kInner * kInner; ++i) {
      const Cell own(kTileRim + i % kInner, kTileRim + i / kInner);
      if (!result.grid.contains(corner + own)) continue;
      const Chances scores = output(own.y() / 2 * (kTileSide / 2) + own.x() / 2,
                                    Eigen::seqN(own.y() % 2 * 2 + own.x() % 2, 3, 4));
      const Chances odds = (scores - scores.maxCoeff()).exp();
      result.grid[corner + own] = odds / odds.sum();
    }
  }
  return result;
}

Occupancy likeliest(const Chances& chances) {
  int best = 0;
  chances.maxCoeff(&best);
  return static_cast<Occupancy>(best);
}

OccupancyMap redrawn_on(OccupancyMap map, const Raster<Chances>& chances) {
  if (map.frame.resolution > 1.5 * kLearnedCell)
    return resampled({chances.grid.map(likeliest), chances.frame}, std::move(map));
  for (int y = 0; y < map.grid.height(); ++y) {
    for (int x = 0; x < map.grid.width(); ++x) {
      const Vec2 place = chances.frame.to_cells(map.frame.centre({x, y})).array() - 0.5;
      Chances sum(0, 0, 0);
      for (const Cell& step : {Cell(0, 0), Cell(1, 0), Cell(0, 1), Cell(1, 1)}) {
        const Cell cell = floor_cell(place) + step;
        sum += static_cast<float>((1 - (place - cell.cast<double>()).array().abs()).prod()) *
               chances.grid.value_or(cell, {1, 0, 0});
      }
      map.grid(x, y) = likeliest(sum);
    }
  }
  return map;
}

}  // namespace

TidiedMap tidied(const OccupancyMap& map, const std::filesystem::path& weights,
                 const Progress& progress) {
  const Raster<Chances> chances = translate(as_learned(map), {}, Weights::kTidy, weights, progress);
  const Mask walls = mask_of(chances.grid.map(likeliest), Occupancy::kOccupied);
  return {redrawn_on(map, chances), trace_region({walls, chances.frame})};
}

OccupancyMap roughened(const OccupancyMap& plan, std::uint64_t seed,
                       const std::filesystem::path& weights, const Progress& progress) {
  constexpr int kWallDepth = 3;  // Cells. The network was shown no more of any wall.
  OccupancyMap learned = as_learned(plan);
  const Mask near_floor = dilate(mask_of(learned.grid, Occupancy::kFree), kWallDepth);
  Grid<float> noise(learned.grid.width(), learned.grid.height());
  Random random(seed);
  for (size_t i = 0; i < noise.cells().size(); ++i) {
    noise.cells()[i] = static_cast<float>(random.normal(1));
    if (near_floor.cells()[i] == 0) learned.grid.cells()[i] = Occupancy::kUnknown;
  }
  return redrawn_on(plan, translate(learned, noise, Weights::kDistort, weights, progress));
}

}  // namespace onplan
