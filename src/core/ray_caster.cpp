#include "core/ray_caster.h"

#include <embree3/rtcore.h>

#include <numeric>

namespace onplan {

struct RayCaster::Tracer {
  // A limit on its threads would hold for the whole program.
  std::unique_ptr<RTCDeviceTy, decltype(&rtcReleaseDevice)> device{rtcNewDevice(nullptr),
                                                                   rtcReleaseDevice};
  std::unique_ptr<RTCSceneTy, decltype(&rtcReleaseScene)> scene{rtcNewScene(device.get()),
                                                                rtcReleaseScene};
};

RayCaster::RayCaster(std::vector<Quad> quads)
    : quads_(std::move(quads)), tracer_(std::make_unique<Tracer>()) {
  if (!quads_.empty()) centre_ = (quads_[0].corners[0] + quads_[0].corners[2]) / 2;
  const size_t count = 4 * quads_.size();
  RTCGeometry geometry = rtcNewGeometry(tracer_->device.get(), RTC_GEOMETRY_TYPE_QUAD);
  auto* corners = static_cast<Eigen::Vector3f*>(rtcSetNewGeometryBuffer(
      geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, sizeof(Eigen::Vector3f), count));
  auto* indices = static_cast<unsigned*>(rtcSetNewGeometryBuffer(
      geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT4, 4 * sizeof(unsigned), quads_.size()));
  for (const Quad& quad : quads_) {
    for (const Vec3& corner : quad.corners) *corners++ = (corner - centre_).cast<float>();
  }
  std::iota(indices, indices + count, 0U);
  rtcCommitGeometry(geometry);
  rtcSetSceneFlags(tracer_->scene.get(), RTC_SCENE_FLAG_ROBUST);
  rtcAttachGeometry(tracer_->scene.get(), geometry);
  rtcReleaseGeometry(geometry);
  rtcCommitScene(tracer_->scene.get());
}

RayCaster::~RayCaster() = default;

Hit RayCaster::cast(const Vec3& origin, const Vec3& direction) const {
  const Eigen::Vector3f from = (origin - centre_).cast<float>();
  const Eigen::Vector3f way = direction.cast<float>();
  RTCRayHit beam{.ray = {from.x(), from.y(), from.z(), 0, way.x(), way.y(), way.z(), 0,
                         std::numeric_limits<float>::infinity(), ~0U},
                 .hit = {.geomID = RTC_INVALID_GEOMETRY_ID}};
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  rtcIntersect1(tracer_->scene.get(), &context, &beam);
  return beam.hit.geomID == RTC_INVALID_GEOMETRY_ID ? Hit()
                                                    : Hit{beam.ray.tfar, &quads_[beam.hit.primID]};
}

}  // namespace onplan
