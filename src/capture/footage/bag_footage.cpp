// The image and depth topics of a bag.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "capture/bag/bag_contents.h"
#include "capture/bag/odometry_track.h"
#include "capture/footage/sources.h"
#include "core/bytes.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

bool mentions(const std::string& name, std::initializer_list<const char*> words) {
  return std::ranges::any_of(
      words, [&](const char* word) { return name.find(word) != std::string::npos; });
}

// As another camera would have measured them.
Grid<float> reprojected(const Grid<float>& depths, const Camera& own, const Rigid3& camera_from_own,
                        const Camera& camera) {
  const Camera source = own.resized(depths.width(), depths.height());
  const int spread =
      std::clamp(static_cast<int>(std::ceil(camera.focal.x() / source.focal.x() - 0.1)), 1, 8);
  Grid<float> result(camera.width, camera.height);
  for (int y = 0; y < depths.height(); ++y) {
    for (int x = 0; x < depths.width(); ++x) {
      const Vec3 way = source.bearing(Vec2(x, y));
      const Vec3 point = camera_from_own * Vec3(depths(x, y) / way.z() * way);
      const std::optional<Vec2> pixel = depths(x, y) > 0 ? camera.project(point) : std::nullopt;
      for (int k = 0; pixel && k < spread * spread; ++k) {
        const Cell cell =
            floor_cell(pixel->array() + (1 - spread / 2.0)) + Cell(k % spread, k / spread);
        if (result.contains(cell) && !(result[cell] > 0 && result[cell] < point.z()))
          result[cell] = static_cast<float>(point.z());
      }
    }
  }
  return result;
}

class BagFootage : public Footage {
 public:
  BagFootage(const std::filesystem::path& path, const FootageOptions& options, Warnings& warnings)
      : path_(path),
        bag_(path, warnings),
        contents_(read_contents(bag_, warnings)),
        depth_units_(options.depth_units.value_or(1000)) {
    topic_ = choose_topic(options.image_topic);
    const BagContents::PictureTopic& topic = contents_.pictures.at(topic_);
    timeline_ = settle_times(topic.times, topic_, warnings);
    summary_ = {fmt::format("{}, topic {}", bag_.format(), topic_),
                bag_.files(),
                topic.times.size(),
                std::ranges::min(timeline_.times),
                std::ranges::max(timeline_.times),
                !timeline_.invented};
    std::optional<Calibration> calibration =
        options.camera.empty() ? calibration_of(topic_) : read_calibration(options.camera);
    if (!options.colour_only) choose_depths(warnings);
    if (calibration && !options.colour_only && partner_.empty()) choose_second_camera(*calibration);
    if (calibration && !options.depth_units)
      depth_units_ = calibration->depth_units.value_or(depth_units_);
    if (calibration && (partner_.empty() || summary_.rig.has_depth)) calibration->second.reset();
    set_up_rig(told([&] { return topic.first.colour(); }), calibration, options, summary_,
               warnings);
    summary_.rig.base_from_camera = contents_.frames.mount_of(topic.first.frame);
    if (!partner_.empty()) {
      partners_ =
          partners_of(timeline_.times,
                      settle_times(contents_.pictures.at(partner_).times, partner_, warnings).times,
                      "message in " + partner_, warnings);
      summary_.format += " with " + partner_;
    }
    if (options.odometry_topic != "none") choose_odometry(options.odometry_topic, warnings);
  }

  void for_each_shot(const Visitor& visit, Warnings& /*losses*/) const override {
    constexpr size_t kMostOutOfOrder = 30;
    struct Enough {};
    std::vector<size_t> order(timeline_.times.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](size_t i) { return timeline_.times[i]; });
    // Messages are held, by their numbers, until their turn and their partners have come.
    std::array<std::map<size_t, Held>, 2> held;
    std::array<size_t, 2> counts{};
    auto next = order.begin();
    const auto release = [&] {
      for (; next != order.end() && *next < counts[0]; ++next) {
        const bool is_paired = !partners_.empty() && partners_[*next];
        const size_t partner = is_paired ? partners_[*next].value_or(0) : 0;
        if (is_paired && partner >= counts[1]) return;
        const auto develop = [this, own = held[0].extract(*next).mapped(),
                              other = is_paired ? held[1][partner] : nullptr] {
          return told([&] { return shot_of(*own, other.get()); });
        };
        held[1].erase(held[1].begin(),
                      held[1].lower_bound(partner - std::min(partner, kMostOutOfOrder)));
        if (!visit({timeline_.times[*next], odometry_.at(timeline_.times[*next]), develop}))
          throw Enough();
      }
    };
    Warnings reported_on_opening;
    try {
      bag_.read(
          [&](const BagMessage& message) {
            const size_t side = message.channel.topic == partner_;
            if (!is_picture(message.channel) || (side == 0 && message.channel.topic != topic_))
              return;
            if (Held picture = hold(message)) held.at(side)[counts.at(side)++] = std::move(picture);
            release();
          },
          reported_on_opening);
    } catch (const Enough&) {
      return;
    }
  }

 private:
  using Held = std::shared_ptr<const PictureMessage>;

  static Held hold(const BagMessage& message) {
    try {
      return std::make_shared<PictureMessage>(decode_picture(message));
    } catch (const Malformed&) {
      return nullptr;  // Reported on opening.
    }
  }

  // Gives a decoder's complaint the bag's name and the topic's.
  template <typename Work>
  std::invoke_result_t<Work> told(Work work) const {
    const char* const remedy =
        "Record the camera's raw, JPEG or PNG topics with their camera_info, or give --camera";
    try {
      return work();
    } catch (const Malformed& fault) {
      throw InputError(path_, topic_, fault.what(), remedy);
    } catch (const InputError& error) {
      throw InputError(path_, topic_, error.cause(), remedy);
    }
  }

  Shot shot_of(const PictureMessage& own, const PictureMessage* other) const {
    const Rig& rig = summary_.rig;
    Shot shot{fitted(own.colour(), rig.camera, path_)};
    if (other != nullptr && rig.second) {
      shot.second = fitted(other->colour(), *rig.second, path_);
    } else if (other != nullptr) {
      Grid<float> depths = other->depths(depth_units_);
      shot.depth = depth_camera_
                       ? reprojected(depths, *depth_camera_, camera_from_depth_, rig.camera)
                       : fitted(std::move(depths), rig.camera, path_);
    }
    return shot;
  }

  std::string choose_topic(const std::string& wanted) const {
    std::vector<std::string> names;
    for (const auto& [name, topic] : contents_.pictures) {
      if (topic.first.holds_depths(name)) continue;
      if (name == wanted || name == "/" + wanted) return name;
      names.push_back(name);
    }
    if (names.empty())
      throw InputError(path_, "", "the bag holds no readable sensor_msgs/Image of colour or grey",
                       "Record the camera's topic; `onplan info` shows what the bag holds");
    if (!wanted.empty())
      throw InputError(path_, "--image-topic", "the bag has no such pictures as " + excerpt(wanted),
                       fmt::format("Choose from {}", fmt::join(names, ", ")));
    return std::ranges::max(names, {}, [&](const std::string& name) {
      return std::tuple(!mentions(name, {"depth", "debug"}), mentions(name, {"color", "rgb"}),
                        !mentions(name, {"right", "cam1", "infra2"}),
                        info_of(name) != contents_.camera_infos.end());
    });
  }

  // It lies beside the picture's topic, or beside that of which this is the compressed form.
  decltype(BagContents::camera_infos)::const_iterator info_of(std::string name) const {
    for (int up = 0; up < 2; ++up) {
      name.resize(std::min(name.rfind('/'), name.size()));
      if (const auto found = contents_.camera_infos.find(name + "/camera_info");
          found != contents_.camera_infos.end())
        return found;
    }
    return contents_.camera_infos.end();
  }

  std::optional<Calibration> calibration_of(const std::string& name) const {
    const auto info = info_of(name);
    if (info == contents_.camera_infos.end()) return std::nullopt;
    std::optional<Calibration> calibration = told([&] {
      return decode_camera_info({info->second.first, 0, info->second.second},
                                mentions(name, {"_rect", "/rect"}));
    });
    if (calibration) calibration->file = path_;
    return calibration;
  }

  // That of the same frame, or else the one whose name begins most alike.
  std::string nearest_depths() const {
    const std::string& frame = contents_.pictures.at(topic_).first.frame;
    const auto best = std::ranges::max_element(contents_.pictures, {}, [&](const auto& entry) {
      const auto& [name, topic] = entry;
      return std::tuple(topic.first.holds_depths(name), topic.first.frame == frame,
                        std::ranges::mismatch(name, topic_).in1 - name.begin());
    });
    return best->second.first.holds_depths(best->first) ? best->first : "";
  }

  void choose_depths(Warnings& warnings) {
    const std::string name = nearest_depths();
    if (name.empty()) return;
    const std::string& frame = contents_.pictures.at(topic_).first.frame;
    const std::string& own_frame = contents_.pictures.at(name).first.frame;
    const auto pose = contents_.frames.rigid_transform(frame, own_frame);
    const std::optional<Calibration> own = calibration_of(name);
    if (own_frame == frame) {
      partner_ = name;
    } else if (pose && own && (*pose)(2, 2) > 0.9) {
      std::tie(partner_, depth_camera_, camera_from_depth_) = std::tuple(name, own->camera, *pose);
    } else {
      warnings.push_back(
          fmt::format("{} is not used: no transform and camera_info tie it to {}.", name, topic_));
    }
    summary_.rig.has_depth = !partner_.empty();
  }

  void choose_second_camera(Calibration& calibration) {
    for (const auto& [first, second] :
         {std::pair("left", "right"), {"cam0", "cam1"}, {"infra1", "infra2"}}) {
      const size_t place = topic_.find(first);
      const std::string name = place == std::string::npos
                                   ? ""
                                   : std::string(topic_).replace(place, std::strlen(first), second);
      if (!contents_.pictures.contains(name)) continue;
      if (const auto other = calibration_of(name); other && !calibration.second)
        join_cameras(calibration, *other);
      if (calibration.second && calibration.camera_from_second(2, 2) > 0.5) partner_ = name;
    }
  }

  void choose_odometry(const std::string& wanted, Warnings& warnings) {
    const auto chosen = std::ranges::max_element(contents_.odometries, {}, [&](const auto& entry) {
      const std::string& name = entry.first;
      return std::tuple(name == wanted || name == "/" + wanted, entry.second.moves,
                        -std::ssize(name));
    });
    if (!wanted.empty() && (chosen == contents_.odometries.end() ||
                            (chosen->first != wanted && chosen->first != "/" + wanted)))
      throw InputError(path_, "--odometry-topic", "the bag has no such topic as " + excerpt(wanted),
                       "`onplan info` lists them");
    if (chosen == contents_.odometries.end() || !chosen->second.moves) return;
    odometry_ = {settle_times(chosen->second.times, chosen->first, warnings), chosen->second.poses};
    summary_.odometry = chosen->first;
  }

  std::filesystem::path path_;
  Bag bag_;
  BagContents contents_;
  double depth_units_;
  std::string topic_;
  Timeline timeline_;
  std::string partner_;  // The topic of the depths, or of the second camera.
  std::vector<std::optional<size_t>> partners_;
  std::optional<Camera> depth_camera_;  // If the depths are not aligned to the pictures.
  Rigid3 camera_from_depth_ = Rigid3::Identity();
  OdometryTrack odometry_;
};

}  // namespace

std::unique_ptr<Footage> open_bag_footage(const std::filesystem::path& path,
                                          const FootageOptions& options, Warnings& warnings) {
  return std::make_unique<BagFootage>(path, options, warnings);
}

}  // namespace onplan
