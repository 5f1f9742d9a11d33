#include "sim/scene.h"

#include <embree3/rtcore.h>

#include <numeric>

namespace onplan {
namespace {

constexpr double kSill = 0.9;  // Metres above the floor.

double range_to_post(const Vec3& origin, const Vec3& direction, const Vec2& centre, double radius,
                     double bottom, double top) {
  const Vec2 level = direction.head<2>();
  const Vec2 offset = centre - origin.head<2>();
  const double slack = square(radius) * level.squaredNorm() - square(cross(level, offset));
  if (slack > 0) {
    const double range = (level.dot(offset) - std::sqrt(slack)) / level.squaredNorm();
    const double height = origin.z() + range * direction.z();
    if (range > 0 && height > bottom && height < top) return range;
  }
  return std::numeric_limits<double>::infinity();
}

double range_to_person(const Vec3& origin, const Vec3& direction, const Person& person) {
  constexpr double kHips = 0.85;
  const auto leg = [&](double side) {
    return range_to_post(origin, direction, person.pose * Vec2(side * person.stride, 0.1 * side),
                         0.06, 0, kHips);
  };
  return std::min({leg(1), leg(-1),
                   range_to_post(origin, direction, person.pose.translation(), 0.19, kHips, 1.75)});
}

}  // namespace

struct Scene::Quads {
  void add(const std::array<Vec3, 4>& quad, int part) {
    for (const Vec3& corner : quad) corners.emplace_back((corner - origin).cast<float>());
    parts.push_back(part);
  }

  void add_lid(const Polyline& ring, double z, int part) {
    const auto lifted = [&](size_t i) { return Vec3(ring[i].x(), ring[i].y(), z); };
    add({lifted(0), lifted(1), lifted(2), lifted(3)}, part);
  }

  void add_prism(const Part& part, int index, double bottom, double top, double cut_height) {
    const auto at = [&](const Vec2& corner, double z) {
      const Vec2 leant = corner + (z - cut_height) * part.lean;
      return Vec3(leant.x(), leant.y(), z);
    };
    for (const auto& [from, to] : edges_of(part.element.outline))
      add({at(from, bottom), at(to, bottom), at(to, top), at(from, top)}, index);
    const Polyline lid = rectangle_round(part.element.outline).ring();
    if (bottom > 0) add_lid(lid, bottom, index);
    if (top < Part::kCeiling) add_lid(lid, top, index);
  }

  Vec3 origin{0, 0, 0};
  std::vector<Eigen::Vector3f> corners;  // About the origin, as Embree works in single precision.
  std::vector<int> parts;
  std::unique_ptr<RTCDeviceTy, decltype(&rtcReleaseDevice)> device{rtcNewDevice("threads=1"),
                                                                   rtcReleaseDevice};
  std::unique_ptr<RTCSceneTy, decltype(&rtcReleaseScene)> scene{rtcNewScene(device.get()),
                                                                rtcReleaseScene};
};

Scene::Scene(const Site& site, double cut_height) : quads_(std::make_unique<Quads>()) {
  Box2 bounds;
  for (const Part& part : site.parts) bounds.extend(bounds_of(part.element.outline));
  quads_->origin.head<2>() = bounds.center();
  for (const double z : {0.0, Part::kCeiling})
    quads_->add_lid(Rectangle{{bounds.center(), 0}, bounds.sizes()}.ring(), z, Echo::kNoPart);
  for (int i = 0; i < std::ssize(site.parts); ++i) {
    const Part& part = site.parts[i];
    if (part.missing) continue;
    if (part.stands() && !part.element.glass) {
      quads_->add_prism(part, i, 0, part.height, cut_height);
    } else if (part.element.glass || part.element.kind == ElementKind::kDoor) {
      quads_->add_prism(part, i, Part::kLintel, Part::kCeiling, cut_height);
      if (part.element.kind == ElementKind::kWindow && cut_height > kSill)
        quads_->add_prism(part, i, 0, kSill, cut_height);
    }
  }

  const size_t count = quads_->corners.size();
  RTCGeometry geometry = rtcNewGeometry(quads_->device.get(), RTC_GEOMETRY_TYPE_QUAD);
  auto* corners = static_cast<Eigen::Vector3f*>(rtcSetNewGeometryBuffer(
      geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, sizeof(Eigen::Vector3f), count));
  auto* indices = static_cast<unsigned*>(rtcSetNewGeometryBuffer(
      geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT4, 4 * sizeof(unsigned), count / 4));
  std::ranges::copy(quads_->corners, corners);
  std::iota(indices, indices + count, 0U);
  rtcCommitGeometry(geometry);
  rtcSetSceneFlags(quads_->scene.get(), RTC_SCENE_FLAG_ROBUST);
  rtcAttachGeometry(quads_->scene.get(), geometry);
  rtcReleaseGeometry(geometry);
  rtcCommitScene(quads_->scene.get());
}

Scene::~Scene() = default;

Echo Scene::cast(const Vec3& origin, const Vec3& direction, std::span<const Person> people) const {
  const Eigen::Vector3f from = (origin - quads_->origin).cast<float>();
  const Eigen::Vector3f way = direction.cast<float>();
  RTCRayHit beam{.ray = {from.x(), from.y(), from.z(), 0, way.x(), way.y(), way.z(), 0,
                         std::numeric_limits<float>::infinity(), ~0U},
                 .hit = {.geomID = RTC_INVALID_GEOMETRY_ID}};
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  rtcIntersect1(quads_->scene.get(), &context, &beam);
  Echo echo;
  if (beam.hit.geomID != RTC_INVALID_GEOMETRY_ID)
    echo = {beam.ray.tfar, quads_->parts[beam.hit.primID]};
  for (const Person& person : people) {
    if (const double range = range_to_person(origin, direction, person); range < echo.range)
      echo = {range};
  }
  return echo;
}

}  // namespace onplan
