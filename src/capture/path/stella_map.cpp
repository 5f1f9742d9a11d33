// The MessagePack map of stella_vslam and OpenVSLAM: its keyframes and landmarks.
#include <nlohmann/json.hpp>

#include "capture/path/camera_path.h"
#include "core/files.h"
#include "onplan/error.h"

namespace onplan {

CameraPath read_stella_map(const std::filesystem::path& file) {
  using Triple = std::array<double, 3>;
  PathPart part;
  try {
    const nlohmann::json map = nlohmann::json::from_msgpack(open_file(file));
    for (const nlohmann::json& keyframe : map.at("keyframes")) {
      const Eigen::Quaterniond turn(keyframe.at("rot_cw").get<std::array<double, 4>>().data());
      const Vec3 shift(keyframe.at("trans_cw").get<Triple>().data());
      part.poses.push_back({std::llround(keyframe.at("ts").get<long double>() * kSecond),
                            (Eigen::Translation3d(shift) * turn.normalized()).inverse()});
    }
    for (const nlohmann::json& landmark : map.at("landmarks"))
      part.points.emplace_back(landmark.at("pos_w").get<Triple>().data());
  } catch (const nlohmann::json::exception& fault) {
    const std::string said = fault.what();
    throw InputError(file, "", "the map is damaged (" + said.substr(said.find("] ") + 2, 120) + ")",
                     "Save it again, or give the frame trajectory");
  }
  return {{file}, "stella_vslam", {std::move(part)}};
}

}  // namespace onplan
