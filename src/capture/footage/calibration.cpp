#include "capture/footage/calibration.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/bytes.h"
#include "core/files.h"
#include "core/table.h"
#include "core/text.h"
#include "core/yaml.h"
#include "onplan/error.h"

namespace onplan {
namespace {

// A YAML file as lists of words under lower-case, dotted names. So `Camera.fx: 1` and
// `Camera: {fx: 1}` are alike, and so are all ways to write a matrix.
class YamlFields {
 public:
  using Names = std::initializer_list<std::string>;

  explicit YamlFields(const YAML::Node& root) { add("", root); }

  bool has(const std::string& name) const { return words_.contains(name); }

  std::string word(Names names) const {
    const auto found = find(names);
    return found == words_.end() ? "" : lower_case(found->second.front());
  }

  // Those of the first name that is there, or none.
  std::vector<double> numbers(Names names, size_t count = 0) const {
    const auto found = find(names);
    if (found == words_.end()) return {};
    std::vector<double> values;
    for (const std::string& each : found->second) {
      values.push_back(parse_number(each).value_or(NAN));
      if (!(std::abs(values.back()) < 1e9))
        throw Malformed(
            fmt::format("`{}` has {}, which is no number", found->first, excerpt(each)));
    }
    if (count > 0 && values.size() != count)
      throw Malformed(
          fmt::format("`{}` has {} numbers, not {}", found->first, values.size(), count));
    return values;
  }

  double number(Names names, double otherwise = 0) const {
    const std::vector<double> values = numbers(names, 1);
    return values.empty() ? otherwise : values[0];
  }

  std::vector<double> required(Names names, size_t count) const {
    if (find(names) == words_.end()) throw Malformed("`" + *names.begin() + "` is missing");
    return numbers(names, count);
  }

  std::optional<Rigid3> pose(Names names) const {
    const std::vector<double> values = numbers(names, 16);
    if (values.empty()) return std::nullopt;
    const Rigid3 pose(Eigen::Matrix4d(values.data()).transpose());
    if (!pose.linear().isUnitary(1e-2) || pose.linear().determinant() < 0)
      throw Malformed("`" + find(names)->first + "` is no rigid motion");
    return Eigen::Translation3d(pose.translation()) *
           Eigen::Quaterniond(pose.linear()).normalized();
  }

 private:
  using Words = std::map<std::string, std::vector<std::string>>;

  Words::const_iterator find(Names names) const {
    for (const std::string& name : names) {
      if (has(name)) return words_.find(name);
    }
    return words_.end();
  }

  void add(const std::string& name, const YAML::Node& node) {
    if (node.IsScalar()) return words_[name].push_back(node.Scalar());
    for (const auto& entry : node) {
      const std::string key = node.IsMap() ? lower_case(trim(entry.first.Scalar())) : "data";
      add(key == "data" ? name : fmt::format("{}{}{}", name, name.empty() ? "" : ".", key),
          node.IsMap() ? entry.second : static_cast<const YAML::Node&>(entry));
    }
  }

  Words words_;
};

Camera plain_camera(double width, double height, std::span<const double> fx_fy_cx_cy) {
  return {.width = static_cast<int>(width),
          .height = static_cast<int>(height),
          .focal = Vec2(fx_fy_cx_cy.data()),
          .centre = Vec2(&fx_fy_cx_cy[2])};
}

Camera kalibr_camera(const YamlFields& fields, const std::string& prefix) {
  if (const std::string model = fields.word({prefix + "camera_model"});
      !model.empty() && model != "pinhole")
    throw Malformed("the camera model " + excerpt(model) + " is not read");
  const std::vector<double> size = fields.required({prefix + "resolution"}, 2);
  Camera camera = plain_camera(size[0], size[1], fields.required({prefix + "intrinsics"}, 4));
  set_distortion(
      camera, fields.word({prefix + "distortion_model"}),
      fields.numbers({prefix + "distortion_coeffs", prefix + "distortion_coefficients"}));
  return camera;
}

Calibration read_kalibr(const YamlFields& fields) {
  Calibration result{.camera = kalibr_camera(fields, "cam0.")};
  std::optional<Rigid3> second_from_camera = fields.pose({"cam1.t_cn_cnm1"});
  const auto first_from_imu = fields.pose({"cam0.t_cam_imu"});
  const auto second_from_imu = fields.pose({"cam1.t_cam_imu"});
  if (!second_from_camera && first_from_imu && second_from_imu)
    second_from_camera = *second_from_imu * first_from_imu->inverse();
  if (second_from_camera) {
    result.second = kalibr_camera(fields, "cam1.");
    result.camera_from_second = second_from_camera->inverse();
  }
  return result;
}

Calibration read_opencv(const YamlFields& fields) {
  const std::vector<double> k = fields.required({"camera_matrix", "cameramatrix", "k"}, 9);
  Camera camera =
      plain_camera(fields.number({"image_width", "width"}),
                   fields.number({"image_height", "height"}), std::array{k[0], k[4], k[2], k[5]});
  set_distortion(
      camera, fields.number({"fisheye_model"}) != 0 ? "fisheye" : fields.word({"distortion_model"}),
      fields.numbers({"distortion_coefficients", "dist_coeffs", "dist_coeff", "distcoeffs", "d"}));
  Calibration result{.camera = camera};
  // ROS turns each camera of a pair into a common frame, and puts the baseline into the projection.
  const std::vector<double> turn = fields.numbers({"rectification_matrix", "r"}, 9);
  const std::vector<double> projection = fields.numbers({"projection_matrix", "p"}, 12);
  if (!turn.empty() && !projection.empty() && projection[0] > 0)
    result.body_from_camera = Eigen::Translation3d(-projection[3] / projection[0], 0, 0) *
                              Eigen::Quaterniond(Mat3(turn.data()).transpose()).normalized();
  return result;
}

Camera slam_camera(const YamlFields& fields, const std::string& prefix) {
  const double width = fields.number({"camera.cols", "camera.width"});
  const double height = fields.number({"camera.rows", "camera.height"});
  const std::string model = fields.word({"camera.model", "camera.type"});
  if (model == "equirectangular") {
    if (height < 1 || width != 2 * height) throw Malformed("`cols` is not twice `rows`");
    return Camera::equirectangular(static_cast<int>(width), static_cast<int>(height));
  }
  std::vector<double> values;
  for (const char* name : {"fx", "fy", "cx", "cy"})
    values.push_back(fields.required({prefix + name}, 1)[0]);
  Camera camera = plain_camera(width, height, values);
  values.clear();
  const bool is_fisheye = model == "fisheye" || model == "kannalabrandt8";
  for (const char* name : {"k1", "k2", "p1", "p2", "k3", "k4"}) {
    if (!is_fisheye || name[0] == 'k') values.push_back(fields.number({prefix + name}));
  }
  set_distortion(camera, model, values);
  return camera;
}

// Of ORB-SLAM and stella_vslam.
Calibration read_slam_settings(const YamlFields& fields) {
  Calibration result{.camera =
                         slam_camera(fields, fields.has("camera1.fx") ? "camera1." : "camera.")};
  const double baseline =
      fields.number({"stereo.b"}, fields.number({"camera.focal_x_baseline", "camera.bf"}) /
                                      result.camera.focal.x());
  if (const auto pose = fields.pose({"stereo.t_c1_c2"})) {
    result.second = slam_camera(fields, "camera2.");
    result.camera_from_second = *pose;
  } else if (baseline > 0 && !fields.has("stereorectifier.k_left") && !fields.has("left.k")) {
    result.second = result.camera;
    result.camera_from_second.translation().x() = baseline;
  } else if (baseline > 0) {
    throw Malformed("its cameras are those of pictures that are yet to be rectified");
  }
  if (const double units =
          fields.number({"depthmapfactor", "rgbd.depthmapfactor", "camera.depthmap_factor",
                         "preprocessing.depthmap_factor", "depth.depthmap_factor"});
      units > 0)
    result.depth_units = units;
  return result;
}

// `rostopic echo` gives the same camera again and again, until it is cut off.
size_t end_of_first_document(std::string_view text) {
  size_t start = 0;
  while (start < text.size() && std::string_view("#%-\n").find(text[start]) != std::string::npos)
    start = std::min(text.find('\n', start), text.size()) + 1;
  return text.find("\n---", start);
}

Calibration read_fields(const std::string& text, const std::filesystem::path& file) {
  const std::vector<YAML::Node> documents = parse_yaml(text, file);
  const YamlFields fields(documents.empty() ? YAML::Node() : documents[0]);
  if (fields.has("cam0.intrinsics")) return read_kalibr(fields);
  if (fields.has("intrinsics"))
    return {.camera = kalibr_camera(fields, ""), .body_from_camera = fields.pose({"t_bs"})};
  if (!fields.word({"camera.fx", "camera1.fx", "camera.model"}).empty())
    return read_slam_settings(fields);
  return read_opencv(fields);
}

Calibration read_row(const std::filesystem::path& file) {
  const Table table(file);
  const auto is_data = [&](const Table::Row& row) { return table.is_number(row, 0); };
  const auto row = std::ranges::find_if(table.rows(), is_data);
  const size_t count = row == table.rows().end() ? 0 : row->cells.size();
  if (std::ranges::count_if(table.rows(), is_data) != 1 ||
      (count != 6 && (count < 10 || count > 12)))
    throw Malformed(
        "it is neither YAML nor one row of `width height fx fy cx cy [k1 k2 p1 p2 k3 [depth "
        "units]]`");
  table.require_order("width height fx fy cx cy k1 k2 p1 p2 k3 depth");
  std::vector<double> values(12);
  for (size_t i = 0; i < count; ++i) values[i] = table.number(*row, i);
  if (!(std::abs(values[0]) + std::abs(values[1]) < 1e6))
    throw Malformed("its size is out of range");
  Calibration result{.camera = plain_camera(values[0], values[1], std::span(values).subspan(2))};
  set_distortion(result.camera, "", std::span(values).subspan(6, 5));
  if (values[11] > 0) result.depth_units = values[11];
  return result;
}

}  // namespace

void set_distortion(Camera& camera, const std::string& model,
                    std::span<const double> coefficients) {
  constexpr std::array kPinholes{"",
                                 "none",
                                 "plumb_bob",
                                 "rational_polynomial",
                                 "radtan",
                                 "radial-tangential",
                                 "perspective",
                                 "pinhole",
                                 "rectified"};
  constexpr std::array kFisheyes{"equidistant", "equi", "fisheye", "kannalabrandt8"};
  if (std::ranges::count(kFisheyes, model) > 0) {
    camera.lens = Lens::kFisheye;
  } else if (std::ranges::count(kPinholes, model) == 0) {
    throw Malformed("the lens model " + excerpt(model) + " is not read");
  }
  const size_t most = camera.lens == Lens::kFisheye ? 4 : camera.distortion.size();
  for (size_t i = 0; i < coefficients.size(); ++i) {
    if (i < most ? !std::isfinite(coefficients[i]) : coefficients[i] != 0)
      throw Malformed(fmt::format("distortion coefficient {} cannot be used", i + 1));
    if (i < most) camera.distortion.at(i) = coefficients[i];
  }
  if (!(camera.focal.minCoeff() > 20 && camera.focal.maxCoeff() < 2 * camera.focal.minCoeff()))
    throw Malformed(fmt::format("{} and {} are no focal lengths in pixels", camera.focal.x(),
                                camera.focal.y()));
  const bool has_size = camera.width != 0 || camera.height != 0;
  if (!(camera.centre.minCoeff() > 1) ||
      (has_size && !(camera.centre.x() < camera.width && camera.centre.y() < camera.height)))
    throw Malformed("the principal point is not within the picture");
}

void join_cameras(Calibration& first, const Calibration& second) {
  if (!first.body_from_camera || !second.body_from_camera) return;
  first.camera_from_second = first.body_from_camera->inverse() * *second.body_from_camera;
  if (first.camera_from_second.translation().norm() > 1e-3) first.second = second.camera;
}

Calibration read_calibration(const std::filesystem::path& file) {
  std::string text = decode_text(read_file(file, 2'000'000));
  const size_t end = end_of_first_document(text);
  if (end == std::string::npos) require_no_larger(file, 2, "a calibration");
  text = text.substr(0, end);
  const char* const remedy =
      "Give a pinhole, equidistant or equirectangular calibration from ROS, OpenCV, Kalibr or "
      "stella_vslam";
  try {
    Calibration result = std::ranges::count(text, ':') > 3 ||
                                 text.find("matrix:") != std::string::npos ||
                                 text.starts_with("%YAML")
                             ? read_fields(text, file)
                             : read_row(file);
    result.file = file;
    return result;
  } catch (const Malformed& fault) {
    throw InputError(file, "", fault.what(), remedy);
  }
}

}  // namespace onplan
