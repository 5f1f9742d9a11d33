// Writes a plain building as an IFC4 model: storeys of straight walls, doors, windows and so on.
#pragma once

#include <string>
#include <vector>

#include "core/region.h"

namespace onplan {

class ModelWriter {
 public:
  static constexpr double kStoreyHeight = 3.4;  ///< Metres, as are all lengths.

  struct Wall {
    Segment axis;
    double thickness = 0.1;
    bool load_bearing = false;
    std::vector<double> doors;  ///< How far their middles lie along the axis.
    std::vector<double> windows;
  };

  explicit ModelWriter(const std::string& building);

  /// What is added from now on stands on this storey, which is above the last.
  void begin_storey(const std::string& name, const Polyline& slab, const Polyline& stairwell = {});

  void add_wall(const std::string& name, const Wall& wall);
  void add_column(const Vec2& middle, double width);
  void add_room(const std::string& name, const Polyline& outline);
  void add_lift(const Box2& shaft);
  void add_rack(const std::string& name, const Box2& footprint);
  /// One straight flight to the next storey, which climbs along `run`.
  void add_stair(const Segment& run, double width);

  std::string finish();

 private:
  using Ref = std::string;

  Ref add(const std::string& entity);
  Ref add_rooted(const char* type, const std::string& name, const std::string& rest);
  Ref placement(const Rigid2& pose, double z);
  Ref prism(const Polyline& outline, double height, const char* axes = "$,$",
            const Vec3& origin = {0, 0, 0});
  Ref add_product(const char* type, const std::string& name, const Ref& placed, const Ref& shape,
                  const std::string& rest);
  void fill(const Ref& host, const Wall& wall, double along, bool is_door);
  void end_storey();

  std::string data_;
  int count_ = 0;
  Ref context_;
  Ref building_;
  Ref storey_placement_;
  std::vector<Ref> storeys_;
  std::vector<Ref> contents_;
  std::vector<Ref> rooms_;
};

}  // namespace onplan
