#include "sim/site.h"

#include <algorithm>

namespace onplan {
namespace {

// Finds places for changes by probing the raster with rays, so that any plan will do.
class SiteBuilder {
 public:
  SiteBuilder(const Storey& storey, Random& random) : storey_(storey), random_(random) {
    const Grid<Ground>& ground = storey.ground.grid;
    site_.solid = {ground.map([](Ground cell) -> std::uint8_t { return cell != Ground::kFloor; }),
                   storey.ground.frame};
    floor_area_ =
        square(cell_) * static_cast<double>(std::ranges::count(ground.cells(), Ground::kFloor));
  }

  Site build(const SimOptions& options) {
    repeat(options.moved_walls, [&] { return change_partition(SiteChange::kMovedWall); });
    repeat(options.missing_walls, [&] { return change_partition(SiteChange::kMissingWall); });
    repeat(options.extra_walls, [&] { return add_wall(); });
    for (const Block& door : find_doorways()) {
      if (random_.chance(options.shut_doors)) add({SiteChange::kShutDoor, door});
    }
    repeat(options.clutter, [&] { return add_clutter(); });
    return std::move(site_);
  }

 private:
  void repeat(double per_100_square_metres, const std::function<bool()>& attempt) {
    auto left = static_cast<int>(per_100_square_metres * floor_area_ / 100 + random_.uniform());
    for (int tries = 200 * left; left > 0 && tries > 0; --tries) left -= attempt();
  }

  const SurfacePoint& any_face() {
    return storey_.faces.points()[random_.index(storey_.faces.points().size())];
  }
  bool is_floor(const Vec2& point) const { return site_.solid.value_or(point, 1) == 0; }

  void add(const SiteChange& change) {
    site_.changes.push_back(change);
    if (change.kind == SiteChange::kMissingWall) return;
    site_.blocks.push_back(
        {{change.block.pose.translation() + change.offset, change.block.pose.angle()},
         change.block.size});
  }

  bool is_near_change(const Block& block) const {
    return std::ranges::any_of(site_.changes, [&](const SiteChange& change) {
      return (change.block.pose.translation() - block.pose.translation()).norm() <
             (change.block.size.norm() + block.size.norm()) / 2;
    });
  }

  // A thin wall with floor on both sides, as far as it runs straight and free.
  std::optional<Block> partition_at(const SurfacePoint& face) const {
    constexpr double kThickest = 0.35;
    double thickness = cell_;
    while (thickness <= kThickest &&
           !is_floor(face.position - (thickness + cell_ / 2) * face.normal)) {
      thickness += cell_;
    }
    if (thickness > kThickest) return std::nullopt;
    const Vec2 middle = face.position - thickness / 2 * face.normal;
    const Vec2 side = (thickness / 2 + 1.5 * cell_) * face.normal;
    const auto run = [&](const Vec2& along) {
      double length = 0;
      for (Vec2 at = middle; !is_floor(at) && is_floor(at + side) && is_floor(at - side);
           at += cell_ * along) {
        length += cell_;
      }
      return length - cell_ / 2;
    };
    const Vec2 along = left_of(face.normal);
    const double ahead = run(along);
    const double behind = run(-along);
    if (ahead + behind < 1.2) return std::nullopt;
    return Block{{middle + (ahead - behind) / 2 * along, angle_of(along)},
                 {ahead + behind, thickness}};
  }

  bool change_partition(SiteChange::Kind kind) {
    const SurfacePoint& face = any_face();
    const std::optional<Block> wall = partition_at(face);
    if (!wall || is_near_change(*wall)) return false;
    const Block cleared{wall->pose, wall->size + Vec2(0, 2 * cell_)};
    cleared.for_each_cell(site_.solid.frame, 0, [&](const Cell& cell) {
      if (site_.solid.grid.contains(cell)) site_.solid.grid[cell] = 0;
    });
    add({kind, *wall,
         (kind == SiteChange::kMovedWall ? random_.uniform(0.05, 0.3) : 0) * face.normal});
    return true;
  }

  // It stands out from a wall and leaves room to pass.
  bool add_wall() {
    const SurfacePoint& face = any_face();
    const double length = random_.uniform(1.2, 3);
    const Block wall{{face.position + length / 2 * face.normal, angle_of(face.normal)},
                     {length, 0.1}};
    if (std::isfinite(site_.distance_to_solid(face.position + cell_ * face.normal, face.normal,
                                              length + 1)) ||
        is_near_change(wall)) {
      return false;
    }
    add({SiteChange::kExtraWall, wall});
    return true;
  }

  // A gap of a door's width between two faces, with more room just before it and just behind.
  std::vector<Block> find_doorways() const {
    constexpr double kWidest = 1.3;
    std::vector<Block> doors;
    for (const SurfacePoint& jamb : storey_.faces.points()) {
      const double width =
          cell_ / 2 +
          site_.distance_to_solid(jamb.position + cell_ / 2 * jamb.normal, jamb.normal, kWidest);
      if (width < 0.6 || width > kWidest) continue;
      const Vec2 middle = jamb.position + width / 2 * jamb.normal;
      const auto opens_out = [&](double step) {
        const Vec2 at = middle + step * left_of(jamb.normal);
        return is_floor(at) && site_.distance_to_solid(at, jamb.normal, 3) +
                                       site_.distance_to_solid(at, -jamb.normal, 3) >
                                   width + 0.25;
      };
      const auto is_same = [&](const Block& door) {
        return (door.pose.translation() - middle).norm() < 0.6;
      };
      if (opens_out(0.4) && opens_out(-0.4) && std::ranges::none_of(doors, is_same)) {
        doors.push_back({{middle, angle_of(jamb.normal)}, {width + 2 * cell_, 0.04}});
      }
    }
    return doors;
  }

  // Most things stand against a wall and square to it, where they look most like one.
  bool add_clutter() {
    const SurfacePoint& face = any_face();
    const Vec2 size(random_.uniform(0.2, 0.8), random_.uniform(0.3, 1.6));
    const bool at_wall = random_.chance(0.7);
    const double gap = at_wall ? random_.uniform(0.02, 0.1) : random_.uniform(0.5, 3);
    const Block thing{{face.position + (gap + size.x() / 2) * face.normal,
                       at_wall ? angle_of(face.normal) : random_.uniform(0, kPi)},
                      size};
    bool on_floor = true;
    thing.for_each_cell(site_.solid.frame, 0, [&](const Cell& cell) {
      on_floor &= site_.solid.grid.value_or(cell, 1) == 0;
    });
    const bool bars_way = std::isfinite(
        site_.distance_to_solid(thing.pose.translation(), face.normal, size.x() / 2 + 1));
    if (!on_floor || bars_way || is_near_change(thing)) return false;
    add({SiteChange::kClutter, thing});
    return true;
  }

  const Storey& storey_;
  Random& random_;
  double cell_ = storey_.ground.frame.resolution;
  double floor_area_ = 0;
  Site site_;
};

}  // namespace

std::array<Vec2, 4> Block::corners() const {
  const Vec2 half = size / 2;
  return {pose * half, pose * Vec2(-half.x(), half.y()), pose * Vec2(-half), pose * mirrored(half)};
}

void Block::for_each_cell(const GridFrame& frame, double margin,
                          const std::function<void(const Cell&)>& visit) const {
  const Cell middle = frame.cell_at(pose.translation());
  const int reach = 1 + static_cast<int>((size.norm() / 2 + 2 * margin) / frame.resolution);
  const Rigid2 block_from_world = pose.inverse();
  for (int y = middle.y() - reach; y <= middle.y() + reach; ++y) {
    for (int x = middle.x() - reach; x <= middle.x() + reach; ++x) {
      const Vec2 beyond = (block_from_world * frame.centre({x, y})).cwiseAbs() - size / 2;
      if (beyond.maxCoeff() <= margin) visit({x, y});
    }
  }
}

double Site::distance_to_solid(const Vec2& from, const Vec2& direction, double limit) const {
  const GridFrame& frame = solid.frame;
  double found = std::numeric_limits<double>::infinity();
  walk_ray(frame.to_cells(from), frame.world_from_grid.inverse().rotate(direction),
           limit / frame.resolution, [&](const Cell& cell, double distance) {
             if (solid.grid.value_or(cell, 1) == 0) return true;
             found = distance * frame.resolution;
             return false;
           });
  return found;
}

Site build_site(const Storey& storey, const SimOptions& options, Random& random) {
  return SiteBuilder(storey, random).build(options);
}

}  // namespace onplan
