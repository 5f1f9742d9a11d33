#include "sim/model_writer.h"

#include <fmt/format.h>

#include "core/random.h"

namespace onplan {
namespace {

constexpr double kSlab = 0.25;
constexpr double kClearHeight = ModelWriter::kStoreyHeight - kSlab;

std::string real(double value) { return fmt::format("{:.6f}", value); }

std::string list_of(const std::vector<std::string>& items) {
  return fmt::format("({})", fmt::join(items, ","));
}

// 128 bits in IFC's base 64. They follow from the seed, so the model is the same every time.
std::string global_id(int seed) {
  constexpr std::string_view kDigits =
      "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
  Random random(seed);
  std::string id(1, kDigits[random.index(4)]);
  while (id.size() < 22) id += kDigits[random.index(kDigits.size())];
  return id;
}

Polyline box_about_origin(double x, double y) { return Rectangle{{}, {x, y}}.ring(); }

}  // namespace

ModelWriter::ModelWriter(const std::string& building) {
  const Ref axes =
      add(fmt::format("IFCAXIS2PLACEMENT3D({},$,$)", add("IFCCARTESIANPOINT((0.,0.,0.))")));
  const Ref model =
      add(fmt::format("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,{},$)", axes));
  context_ = add(fmt::format(
      "IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,{},$,.MODEL_VIEW.,$)", model));
  const Ref metre = add("IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)");
  const Ref radian = add("IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)");
  const Ref project =
      add_rooted("PROJECT", building,
                 fmt::format("$,$,$,({}),{}", model,
                             add(fmt::format("IFCUNITASSIGNMENT(({},{}))", metre, radian))));
  const Ref site =
      add_rooted("SITE", "Site", fmt::format("$,{},$,$,.ELEMENT.,$,$,$,$,$", placement({}, 0)));
  building_ =
      add_rooted("BUILDING", building, fmt::format("$,{},$,$,.ELEMENT.,$,$,$", placement({}, 0)));
  add_rooted("RELAGGREGATES", "", fmt::format("{},({})", project, site));
  add_rooted("RELAGGREGATES", "", fmt::format("{},({})", site, building_));
}

ModelWriter::Ref ModelWriter::add(const std::string& entity) {
  data_ += fmt::format("#{}={};\n", ++count_, entity);
  return fmt::format("#{}", count_);
}

ModelWriter::Ref ModelWriter::add_rooted(const char* type, const std::string& name,
                                         const std::string& rest) {
  return add(fmt::format("IFC{}('{}',$,{},$,{})", type, global_id(count_),
                         name.empty() ? "$" : fmt::format("'{}'", name), rest));
}

ModelWriter::Ref ModelWriter::placement(const Rigid2& pose, double z) {
  const Vec2 x = pose.rotate({1, 0});
  const Ref origin = add(fmt::format("IFCCARTESIANPOINT(({},{},{}))", real(pose.translation().x()),
                                     real(pose.translation().y()), real(z)));
  const Ref up = add("IFCDIRECTION((0.,0.,1.))");
  const Ref ahead = add(fmt::format("IFCDIRECTION(({},{},0.))", real(x.x()), real(x.y())));
  return add(fmt::format("IFCLOCALPLACEMENT({},{})",
                         storey_placement_.empty() ? "$" : storey_placement_,
                         add(fmt::format("IFCAXIS2PLACEMENT3D({},{},{})", origin, up, ahead))));
}

ModelWriter::Ref ModelWriter::prism(const Polyline& outline, double height, const char* axes,
                                    const Vec3& origin) {
  std::vector<Ref> points;
  for (const Vec2& point : outline)
    points.push_back(
        add(fmt::format("IFCCARTESIANPOINT(({},{}))", real(point.x()), real(point.y()))));
  points.push_back(points.front());
  const Ref profile = add(fmt::format("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{})",
                                      add(fmt::format("IFCPOLYLINE({})", list_of(points)))));
  const Ref corner = add(fmt::format("IFCCARTESIANPOINT(({},{},{}))", real(origin.x()),
                                     real(origin.y()), real(origin.z())));
  const Ref base = add(fmt::format("IFCAXIS2PLACEMENT3D({},{})", corner, axes));
  const Ref solid = add(fmt::format("IFCEXTRUDEDAREASOLID({},{},{},{})", profile, base,
                                    add("IFCDIRECTION((0.,0.,1.))"), real(height)));
  return add(fmt::format(
      "IFCPRODUCTDEFINITIONSHAPE($,$,({}))",
      add(fmt::format("IFCSHAPEREPRESENTATION({},'Body','SweptSolid',({}))", context_, solid))));
}

ModelWriter::Ref ModelWriter::add_product(const char* type, const std::string& name,
                                          const Ref& placed, const Ref& shape,
                                          const std::string& rest) {
  return add_rooted(type, name, fmt::format("$,{},{},$,{}", placed, shape, rest));
}

void ModelWriter::begin_storey(const std::string& name, const Polyline& slab,
                               const Polyline& stairwell) {
  end_storey();
  const double elevation = kStoreyHeight * static_cast<double>(storeys_.size());
  storey_placement_ = placement({}, elevation);
  storeys_.push_back(
      add_rooted("BUILDINGSTOREY", name,
                 fmt::format("$,{},$,$,.ELEMENT.,{}", storey_placement_, real(elevation))));
  const Ref placed = placement({}, -kSlab);
  contents_.push_back(add_product("SLAB", "Floor", placed, prism(slab, kSlab), ".FLOOR."));
  if (stairwell.empty()) return;
  const Ref over = placement({}, -kSlab);
  const Ref well =
      add_product("OPENINGELEMENT", "Stairwell", over, prism(stairwell, kSlab), ".OPENING.");
  add_rooted("RELVOIDSELEMENT", "", fmt::format("{},{}", contents_.back(), well));
}

void ModelWriter::end_storey() {
  storey_placement_.clear();
  if (!contents_.empty())
    add_rooted("RELCONTAINEDINSPATIALSTRUCTURE", "",
               fmt::format("{},{}", list_of(contents_), storeys_.back()));
  if (!rooms_.empty())
    add_rooted("RELAGGREGATES", "", fmt::format("{},{}", storeys_.back(), list_of(rooms_)));
  contents_.clear();
  rooms_.clear();
}

void ModelWriter::add_wall(const std::string& name, const Wall& wall) {
  const Ref placed = placement({wall.axis.middle(), angle_of(wall.axis.direction())}, 0);
  const Ref host = add_product(
      "WALL", name, placed,
      prism(box_about_origin(wall.axis.length() + wall.thickness, wall.thickness), kClearHeight),
      wall.load_bearing ? ".SOLIDWALL." : ".PARTITIONING.");
  contents_.push_back(host);
  const Ref bearing = add(fmt::format("IFCPROPERTYSINGLEVALUE('LoadBearing',$,IFCBOOLEAN({}),$)",
                                      wall.load_bearing ? ".T." : ".F."));
  add_rooted("RELDEFINESBYPROPERTIES", "",
             fmt::format("({}),{}", host,
                         add_rooted("PROPERTYSET", "Pset_WallCommon", list_of({bearing}))));
  for (const double along : wall.doors) fill(host, wall, along, true);
  for (const double along : wall.windows) fill(host, wall, along, false);
}

void ModelWriter::fill(const Ref& host, const Wall& wall, double along, bool is_door) {
  const double width = is_door ? 1 : 1.8;
  const double height = is_door ? 2.1 : 1.5;
  const Rigid2 pose(wall.axis.from + along * wall.axis.direction(),
                    angle_of(wall.axis.direction()));
  const auto add_part = [&](const char* type, const char* name, double depth,
                            const std::string& rest) {
    const Ref placed = placement(pose, is_door ? 0 : 0.9);
    return add_product(type, name, placed, prism(box_about_origin(width, depth), height), rest);
  };
  const Ref opening = add_part("OPENINGELEMENT", "Opening", wall.thickness + 0.02, ".OPENING.");
  contents_.push_back(add_part(is_door ? "DOOR" : "WINDOW", is_door ? "Door" : "Window", 0.04,
                               fmt::format("{},{},$,$,$", real(height), real(width))));
  add_rooted("RELVOIDSELEMENT", "", fmt::format("{},{}", host, opening));
  add_rooted("RELFILLSELEMENT", "", fmt::format("{},{}", opening, contents_.back()));
}

void ModelWriter::add_column(const Vec2& middle, double width) {
  const Ref placed = placement({middle, 0}, 0);
  contents_.push_back(add_product("COLUMN", "Column", placed,
                                  prism(box_about_origin(width, width), kClearHeight), ".COLUMN."));
}

void ModelWriter::add_room(const std::string& name, const Polyline& outline) {
  const Ref placed = placement({}, 0);
  rooms_.push_back(
      add_product("SPACE", name, placed, prism(outline, kClearHeight), ".ELEMENT.,.INTERNAL.,$"));
}

void ModelWriter::add_rack(const std::string& name, const Box2& footprint) {
  constexpr double kHeight = 2.9;
  const Ref placed = placement({footprint.center(), 0}, 0);
  contents_.push_back(add_product(
      "FURNITURE", name, placed,
      prism(box_about_origin(footprint.sizes().x(), footprint.sizes().y()), kHeight), ".SHELF."));
}

void ModelWriter::add_lift(const Box2& shaft) {
  const Ref placed = placement({shaft.center(), 0}, 0);
  contents_.push_back(add_product(
      "TRANSPORTELEMENT", "Lift", placed,
      prism(box_about_origin(shaft.sizes().x(), shaft.sizes().y()), kClearHeight), ".ELEVATOR."));
}

void ModelWriter::add_stair(const Segment& run, double width) {
  constexpr int kRisers = 19;
  const Vec2 step(run.length() / kRisers, kStoreyHeight / kRisers);
  Polyline side{{run.length(), kStoreyHeight - kSlab}, {step.x(), 0}};
  for (int i = 0; i < kRisers; ++i)
    side.insert(side.end(), {i * step, i * step + Vec2(0, step.y())});
  side.emplace_back(run.length(), kStoreyHeight);
  const Ref placed = placement({run.from, angle_of(run.direction())}, 0);
  const Ref across = add("IFCDIRECTION((0.,-1.,0.))");
  const std::string axes = fmt::format("{},{}", across, add("IFCDIRECTION((1.,0.,0.))"));
  contents_.push_back(add_product("STAIR", "Stair", placed,
                                  prism(side, width, axes.c_str(), {0, width / 2, 0}),
                                  ".STRAIGHT_RUN_STAIR."));
}

std::string ModelWriter::finish() {
  end_storey();
  add_rooted("RELAGGREGATES", "", fmt::format("{},{}", building_, list_of(storeys_)));
  return fmt::format(
      "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [DesignTransferView]'),'2;1');\n"
      "FILE_NAME('clinic.ifc','2026-01-01T00:00:00',(''),(''),'onplan','onplan','');\n"
      "FILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
      data_);
}

}  // namespace onplan
