#include "inspect/model_view.h"

#include <algorithm>

#include "core/parallel.h"
#include "core/quantile.h"

namespace onplan {
namespace {

constexpr double kSight = 12;  // Metres.
constexpr double kUsualHeight = 2.7;

// An upright face, whose corners start at the foot. Its label tells whether its top is known.
enum QuadKind { kOfLevel, kOfModel, kOfDrawing };

bool is_opaque(const Element& element) { return element.is_wall_or_column() && !element.glass; }

void add_prism(const Region& outline, double bottom, double top, QuadKind face,
               std::vector<Quad>& quads) {
  const auto at = [](const Vec2& point, double z) { return Vec3(point.x(), point.y(), z); };
  for (const auto& [from, to] : edges_of(outline))
    quads.push_back({{at(from, bottom), at(to, bottom), at(to, top), at(from, top)}, face});
}

void add_lid(const Polyline& ring, double z, std::vector<Quad>& quads) {
  const auto at = [&](size_t i) { return Vec3(ring[i].x(), ring[i].y(), z); };
  quads.push_back({{at(0), at(1), at(2), at(3)}, kOfLevel});
}

// A body can only be cut, so it is stacked from prisms, between the heights at which its cut
// changes.
void add_body(const Solid& body, double floor, double ceiling, std::vector<Quad>& quads) {
  constexpr double kStep = 0.3;  // Metres.
  constexpr double kFinest = 0.004;
  double bottom = std::max(body.bounds().min().z(), floor);
  const double top = std::min(body.bounds().max().z(), ceiling);
  for (int slices = 0; bottom + 2 * kFinest < top && slices < 12; ++slices) {
    const Region cut = body.cut(bottom + kFinest);
    const auto is_same = [&](double z) {
      return z < top && std::abs(area_of(body.cut(z)) - area_of(cut)) < 2e-3;
    };
    double end = bottom + kFinest;
    while (is_same(end + kStep)) end += kStep;
    for (int halvings = 1; halvings <= 7; ++halvings)
      end += is_same(end + kStep / (1 << halvings)) ? kStep / (1 << halvings) : 0;
    end = std::min(end + kFinest / 2, top);
    add_prism(cut, bottom, end, kOfModel, quads);
    for (const double z : {bottom, end}) {
      if (!cut.empty() && z > floor && z < ceiling &&
          area_of(cut) > 0.99 * rectangle_round(cut).size.prod())
        add_lid(rectangle_round(cut).ring(), z, quads);
    }
    bottom = end;
  }
}

std::vector<Quad> quads_of(const Storey& storey, const Box2& walked) {
  std::vector<const Element*> shown;
  std::vector<double> tops;
  for (const Element& element : storey.elements) {
    if (!is_opaque(element) || element.outline.empty() ||
        bounds_of(element.outline).exteriorDistance(walked) > kSight)
      continue;
    shown.push_back(&element);
    if (!element.body.empty()) tops.push_back(element.body.bounds().max().z());
  }
  const double floor = storey.elevation;
  const double ceiling = tops.empty() ? floor + kUsualHeight : std::max(median_of(tops), floor + 2);
  std::vector<Quad> quads;
  for (const double z : {floor, ceiling})
    add_lid(Rectangle{{walked.center(), 0}, walked.sizes().array() + 8 * kSight}.ring(), z, quads);
  for (const Element* element : shown) {
    if (element->body.empty()) {
      add_prism(element->outline, floor, ceiling, kOfDrawing, quads);
    } else {
      add_body(element->body, floor, ceiling, quads);
    }
  }
  return quads;
}

// Whether what two neighbouring rays meet lies in one plane.
bool is_smooth(const Vec3& way, const Hit& hit, const Vec3& other_way, const Hit& other) {
  if (hit.quad == other.quad) return true;
  if (hit.quad == nullptr || other.quad == nullptr) return false;
  const Vec3 normal = hit.quad->normal();
  return std::abs(normal.dot(other.quad->normal())) > 0.95 &&
         std::abs(normal.dot(hit.range * way - other.range * other_way)) < 0.02;
}

}  // namespace

ModelView::ModelView(const Storey& storey, const Box2& walked)
    : caster_(quads_of(storey, walked)) {}

bool ModelView::shows_edge(const Vec3& origin, const Vec3& point, const Vec3& along) const {
  constexpr double kAside = 0.002;  // Radians.
  const Vec3 way = (point - origin).normalized();
  const Vec3 aside = kAside * way.cross(along).normalized();
  const Hit left = caster_.cast(origin, way + aside);
  const Hit right = caster_.cast(origin, way - aside);
  return std::abs(std::min(left.range, right.range) / (point - origin).norm() - 1) < 0.02 &&
         !is_smooth(way + aside, left, way - aside, right);
}

std::vector<ModelEdge> ModelView::edges_seen(const Camera& camera, const Rigid3& pose) const {
  constexpr double kSpacing = 0.2;  // Metres.
  const Rigid3 camera_from_plan = pose.inverse();
  std::vector<ModelEdge> edges;
  const auto add_runs = [&](const Vec3& from, const Vec3& to) {
    const int count = static_cast<int>((to - from).norm() / kSpacing) + 1;
    const Vec3 step = (to - from) / count;
    bool is_running = false;
    for (int i = 0; i < count; ++i) {
      const Vec3 point = from + (i + 0.5) * step;
      const Vec3 seen = camera_from_plan * point;
      const bool shows = seen.norm() < kSight && camera.project(seen) &&
                         shows_edge(pose.translation(), point, step);
      if (shows && !is_running) edges.push_back({point - step / 2, point});
      if (shows) edges.back().to = point + step / 2;
      is_running = shows;
    }
  };
  for (const auto& [corners, face] : caster_.quads()) {
    if (face == kOfLevel) continue;
    add_runs(corners[0], corners[1]);
    add_runs(corners[0], corners[3]);
    if (face == kOfModel) add_runs(corners[3], corners[2]);
  }
  return edges;
}

ColourImage ModelView::render(const Camera& camera, const Rigid3& pose) const {
  constexpr Rgb kLine{20, 70, 230};
  Grid<std::pair<Vec3, Hit>> hits(camera.width, camera.height, {Vec3::Zero(), {}});
  ColourImage image(camera.width, camera.height);
  parallel_for(camera.height, [&](size_t row) {
    for (int x = 0, y = static_cast<int>(row); x < camera.width; ++x) {
      const Vec3 way = pose.linear() * camera.bearing(Vec2(x, y));
      const Hit hit = caster_.cast(pose.translation(), way);
      hits(x, y) = {way, hit};
      const Vec3 normal = hit.quad != nullptr ? hit.quad->normal() : Vec3::Zero();
      const auto grey = static_cast<std::uint8_t>(hit.quad == nullptr
                                                      ? 250
                                                      : 215 + 30 * normal.dot(Vec3(0.7, 0.3, -1)) *
                                                                  (normal.dot(way) < 0 ? 1 : -1));
      image(x, y) = {grey, grey, grey};
    }
  });
  for (int y = 1; y < camera.height; ++y) {
    for (int x = 1; x < camera.width; ++x) {
      for (const Cell& other : {Cell(x - 1, y), Cell(x, y - 1)}) {
        if (!is_smooth(hits(x, y).first, hits(x, y).second, hits[other].first, hits[other].second))
          image(x, y) = image[other] = kLine;
      }
    }
  }
  return image;
}

}  // namespace onplan
