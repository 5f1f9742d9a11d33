// The MessagePack map of stella_vslam and OpenVSLAM: its keyframes and landmarks.
#include <fmt/core.h>

#include <map>
#include <nlohmann/json.hpp>

#include "capture/path/camera_path.h"
#include "core/bytes.h"
#include "core/files.h"
#include "onplan/error.h"

namespace onplan {
namespace {

// Nearly all of a map is keypoints and descriptors. They go by without being kept.
class StellaReader : public nlohmann::json::json_sax_t {
 public:
  PathPart part;

  bool null() override { return true; }
  bool boolean(bool) override { return true; }
  bool string(string_t&) override { return true; }
  bool binary(binary_t&) override { return true; }
  bool number_integer(number_integer_t value) override { return take(value); }
  bool number_unsigned(number_unsigned_t value) override { return take(value); }
  bool number_float(number_float_t value, const string_t&) override { return take(value); }
  bool start_object(size_t) override { return enter(); }
  bool start_array(size_t) override { return enter(); }
  bool end_object() override { return leave(); }
  bool end_array() override { return leave(); }

  bool key(string_t& name) override {
    keys_.back() = name;
    return true;
  }

  bool parse_error(size_t byte, const std::string&, const nlohmann::json::exception&) override {
    throw Malformed(fmt::format("it is not MessagePack from byte {} on", byte));
  }

 private:
  // The list, the entry of the list and the field of the entry.
  static constexpr size_t kFieldDepth = 3;

  bool enter() {
    constexpr size_t kDeepest = 64;
    if (keys_.size() == kDeepest) throw Malformed("it is nested over 64 deep");
    keys_.emplace_back();
    return true;
  }

  bool take(double value) {
    if (keys_.size() < kFieldDepth) return true;
    const std::string& name = keys_[kFieldDepth - 1];
    if (name == "ts" || name == "rot_cw" || name == "trans_cw" || name == "pos_w")
      fields_[name].push_back(value);
    return true;
  }

  const double* field(const std::string& name, size_t count) {
    const std::vector<double>& values = fields_[name];
    const auto is_usable = [](double value) { return std::abs(value) < 9e9; };
    if (values.size() != count || !std::ranges::all_of(values, is_usable))
      throw Malformed(fmt::format("an entry of `{}` has no usable `{}`", keys_[0], name));
    return values.data();
  }

  bool leave() {
    keys_.pop_back();
    if (keys_.size() != kFieldDepth - 1) return true;
    if (keys_[0] == "keyframes") {
      const Eigen::Quaterniond turn(field("rot_cw", 4));
      const Eigen::Translation3d shift(Vec3(field("trans_cw", 3)));
      part.poses.push_back({std::llround(static_cast<long double>(*field("ts", 1)) * kSecond),
                            (shift * turn.normalized()).inverse()});
    } else if (keys_[0] == "landmarks") {
      part.points.emplace_back(field("pos_w", 3));
    }
    fields_.clear();
    return true;
  }

  std::vector<std::string> keys_;  // One for each level; that of a list is empty.
  std::map<std::string, std::vector<double>> fields_;
};

}  // namespace

CameraPath read_stella_map(const std::filesystem::path& file) {
  StellaReader reader;
  try {
    nlohmann::json::sax_parse(open_file(file), &reader, nlohmann::json::input_format_t::msgpack);
    if (reader.part.poses.empty()) throw Malformed("it has no keyframes");
  } catch (const Malformed& fault) {
    throw InputError(file, "", fmt::format("the map is damaged ({})", fault.what()),
                     "Save it again, or give the frame trajectory");
  }
  return {{file}, "stella_vslam", {std::move(reader.part)}};
}

}  // namespace onplan
