#include "sim/film.h"

#include <algorithm>
#include <utility>

#include "core/motion.h"
#include "core/parallel.h"
#include "core/random.h"

namespace onplan {
namespace {

// At even steps along the way.
std::vector<LaidTag> lay_tags(const Trajectory& poses, int count) {
  std::vector<double> ways{0};
  for (size_t i = 1; i < poses.size(); ++i)
    ways.push_back(ways.back() +
                   (poses[i].pose.translation() - poses[i - 1].pose.translation()).norm());
  std::vector<LaidTag> tags;
  for (int id = 0; id < count; ++id) {
    const auto place =
        std::ranges::lower_bound(ways, ways.back() * (id + 0.8) / (count + 0.5)) - ways.begin();
    tags.push_back({id, {poses[place].pose.translation().head<2>(), 1.0 * id}});
  }
  return tags;
}

constexpr int kTaps = 6;

// Along the streak that the motion leaves to each side, and a pixel aside for the lens.
std::array<Cell, kTaps> taps_along(const Vec2& streak) {
  const auto at = [&](double share) -> Cell {
    return floor_cell((share * streak).array().max(-40).min(40) + 0.5);
  };
  const Cell near = at(1.0 / 3) + Cell(1, 0);
  const Cell middle = at(2.0 / 3) + Cell(0, 1);
  return {near, -near, middle, -middle, at(1), -at(1)};
}

// Normal numbers by the million, from a short list.
class Grain {
 public:
  explicit Grain(std::uint64_t seed) : random_(seed), values_(1 << 14) {
    for (float& value : values_) value = static_cast<float>(random_.normal(1));
  }

  float next() {
    if (bits_ < values_.size()) bits_ = random_.index(size_t{1} << 56) + (size_t{1} << 56);
    return values_[std::exchange(bits_, bits_ >> 14) % values_.size()];
  }

 private:
  Random random_;
  std::vector<float> values_;
  size_t bits_ = 0;
};

}  // namespace

Camera camera_for(const SimOptions& options) {
  constexpr double kFocal = 0.75;         // Of the width: a view of 67 degrees.
  constexpr double kFisheyeFocal = 0.38;  // And one of 155.
  const int width = options.picture_width / 4 * 4;
  if (options.film == SimOptions::Film::kAllRound)
    return width > 0 ? Camera::equirectangular(width, width / 2)
                     : Camera::equirectangular(1920, 960);
  const int columns = width > 0 ? width : 640;
  if (options.film != SimOptions::Film::kFisheye)
    return Camera::pinhole(columns, columns / 4 * 3, kFocal * columns);
  Camera camera = Camera::pinhole(columns, columns / 4 * 3, kFisheyeFocal * columns);
  camera.lens = Lens::kFisheye;
  camera.distortion = {-0.02, 0.003};
  return camera;
}

Film::Film(std::shared_ptr<const Scene> scene, Trajectory poses,
           std::vector<std::vector<Person>> people, const SimOptions& options,
           std::shared_ptr<const Fittings> fittings)
    : scene_(std::move(scene)),
      poses_(std::move(poses)),
      people_(std::move(people)),
      options_(options),
      camera_(camera_for(options)),
      bearings_(camera_.width, camera_.height, Eigen::Vector3f::Zero()),
      tags_(lay_tags(poses_, options.tags)),
      paint_(options.texture, tags_),
      fittings_(std::move(fittings)) {
  for (int y = 0; y < camera_.height; ++y) {
    for (int x = 0; x < camera_.width; ++x)
      bearings_(x, y) = camera_.bearing(Vec2(x, y)).cast<float>();
  }
}

Grid<Film::Sample> Film::trace(size_t index, const Rigid3& pose) const {
  constexpr int kHelmet = 1 << 20;
  Grid<Sample> samples(camera_.width, camera_.height);
  const auto trace_pixel = [&](size_t i) {
    Sample& sample = samples.cells()[i];
    const Vec3 own = bearings_.cells()[i].cast<double>();
    if (camera_.sees_all_round() && own.y() > 0.74 + 0.2 * own.z()) {
      sample.colour =
          paint_.at({own.x(), own.z(), 1}, Vec3::UnitZ(), kHelmet, camera_.pixel_angle()) *
          Eigen::Array3f(1.4F, 1.1F, 0.3F);
      return;
    }
    const Vec3 way = pose.linear() * own;
    const Echo echo = scene_->cast(pose.translation(), way, people_[index]);
    sample = {{235, 242, 250}, 1e4};
    if (echo.range > sample.range) return;
    const double slant = std::max(-echo.normal.dot(way), 0.02);
    sample = {paint_.at(pose.translation() + echo.range * way - echo.carried_by, echo.normal,
                        echo.part, echo.range * camera_.pixel_angle() / std::sqrt(slant)),
              static_cast<float>(echo.range)};
    if (const auto grey = stickers_->grey_at(pose.translation() + echo.range * way, echo.part,
                                             echo.range * camera_.pixel_angle() / slant))
      sample.colour.setConstant(*grey);
    if (fittings_)
      sample.colour =
          fittings_->colour_at(pose.translation() + echo.range * way, echo, sample.colour);
  };
  parallel_for(camera_.height, [&](size_t row) {
    for (int x = 0; x < camera_.width; ++x) trace_pixel(row * camera_.width + x);
  });
  return samples;
}

Film::Frame Film::frame(size_t index, bool from_right) const {
  constexpr double kLongestDepth = 8;    // Metres.
  constexpr double kDepthNoise = 0.002;  // At one metre. It grows with the square.
  const Eigen::Translation3d mount(from_right ? kBaseline : 0, 0, 0);
  const Rigid3 pose = poses_[index].pose * mount;
  const Rigid3 at_closing =
      (interpolate(pose, poses_[std::min(index + 1, poses_.size() - 1)].pose * mount,
                   options_.exposure * options_.scan_rate / 2))
          .inverse() *
      pose;
  const Grid<Sample> samples = trace(index, pose);
  Grain grain(options_.seed * 1'000'003 + 2 * index + from_right);
  Frame frame{{camera_.width, camera_.height}};
  if (options_.film == SimOptions::Film::kDepth) frame.depth = {camera_.width, camera_.height};
  for (int y = 0; y < camera_.height; ++y) {
    std::array<Cell, kTaps> taps = taps_along({0, 0});
    for (int x = 0; x < camera_.width; ++x) {
      const Vec3 point = (samples(x, y).range * bearings_(x, y)).cast<double>();
      if (x % 8 == 0) {
        const Vec2 pixel(x, y);
        const Vec2 streak = camera_.project(at_closing * point).value_or(pixel) - pixel;
        // One that leaves a panorama comes in at the other side.
        taps = taps_along(point.isZero(0)
                              ? Vec2(0, 0)
                              : Vec2(std::remainder(streak.x(), camera_.width), streak.y()));
      }
      Eigen::Array3f sum = 2 * samples(x, y).colour;
      for (const Cell& tap : taps)
        sum += samples(std::clamp(x + tap.x(), 0, camera_.width - 1),
                       std::clamp(y + tap.y(), 0, camera_.height - 1))
                   .colour;
      const auto noise = static_cast<float>(options_.picture_noise) * grain.next();
      Eigen::Array<std::uint8_t, 3, 1>::Map(frame.colour(x, y).data()) =
          (sum / (kTaps + 2) + noise + 0.5F).max(0.0F).min(255.0F).cast<std::uint8_t>();
      if (frame.depth.width() > 0 && point.z() < kLongestDepth)
        frame.depth(x, y) = static_cast<std::uint16_t>(
            whole_below(1000 * point.z() * (1 + kDepthNoise * point.z() * grain.next()) + 0.5));
    }
  }
  return frame;
}

}  // namespace onplan
