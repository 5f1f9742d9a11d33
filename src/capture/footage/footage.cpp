#include "capture/footage/footage.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "capture/footage/sources.h"
#include "core/file_kind.h"
#include "core/files.h"
#include "core/parallel.h"
#include "core/quantile.h"
#include "onplan/error.h"

namespace onplan {
namespace {

template <typename T>
bool has_shape_of(const Grid<T>& image, const Camera& camera) {
  return std::abs(1.0 * image.width() * camera.height / image.height() / camera.width - 1) < 0.01;
}

template <typename T>
void require_shape(const Grid<T>& image, const Camera& camera, const std::filesystem::path& file) {
  if (has_shape_of(image, camera)) return;
  throw InputError(file, "",
                   fmt::format("it has {} x {} pixels, and the camera's shape is {} x {}",
                               image.width(), image.height(), camera.width, camera.height),
                   "Give pictures of one shape, with depths and masks aligned to them");
}

// With no blending, which would invent depths between a thing and what lies behind it.
template <typename T>
Grid<T> sampled(const Grid<T>& image, const Camera& camera) {
  Grid<T> result(camera.width, camera.height);
  for (int y = 0; y < camera.height; ++y) {
    for (int x = 0; x < camera.width; ++x)
      result(x, y) = image((2 * x + 1) * image.width() / (2 * camera.width),
                           (2 * y + 1) * image.height() / (2 * camera.height));
  }
  return result;
}

// Two discs side by side, with black between them above and below, and in the corners.
bool is_dual_fisheye(const ColourImage& image) {
  const GreyImage grey = grey_of(resized(image, 64, 32));
  const auto is_black_at = [&](int x) { return std::max(grey(x, 2), grey(x, 29)) < 24; };
  const auto is_lit_at = [&](int x) { return std::max(grey(x, 2), grey(x, 29)) > 40; };
  return std::ranges::all_of(std::array{1, 30, 33, 62}, is_black_at) &&
         std::ranges::all_of(std::array{16, 48}, is_lit_at);
}

// A panorama goes on across its rim, and its top row is all one spot. An edge may happen to lie on
// either, so one sign is enough.
bool wraps_round(const ColourImage& image) {
  constexpr double kLargestStep = 12;  // Grey levels.
  const GreyImage grey = grey_of(image);
  std::vector<double> steps(grey.height());
  for (int y = 0; y < grey.height(); ++y)
    steps[y] = std::abs(grey(0, y) - grey(grey.width() - 1, y));
  const std::vector<double> top(&grey(0, 0), &grey(0, 0) + grey.width());
  return median_of(steps) < kLargestStep ||
         quantile_of(top, 0.8) - quantile_of(top, 0.2) < 2 * kLargestStep;
}

Camera guess_camera(const ColourImage& sample, const std::filesystem::path& file,
                    Warnings& warnings) {
  constexpr double kUsualFocal = 0.8;  // Of the longer side: a view of 64 degrees.
  const int width = sample.width();
  const int height = sample.height();
  if (std::abs(width - 2 * height) > 2 || !wraps_round(sample))
    return Camera::pinhole(width, height, kUsualFocal * std::max(width, height));
  if (is_dual_fisheye(sample)) {
    throw InputError(file, "", "these are the two fisheye circles of a 360-degree camera",
                     "Export it stitched, as equirectangular video, with stabilisation off");
  }
  warnings.emplace_back(
      "The pictures are twice as wide as high, and are taken to show all 360 degrees. If they do "
      "not, give --camera.");
  return Camera::equirectangular(width, height);
}

// More pixels than these cost time, and add little.
Camera shrunk_for_tracking(const Camera& camera) {
  constexpr std::array kMostPixels{960.0 * 540, 1024.0 * 1024, 1920.0 * 960};
  const double factor =
      std::sqrt(kMostPixels.at(static_cast<size_t>(camera.lens)) / camera.width / camera.height);
  if (factor >= 1) return camera;
  return camera.resized(static_cast<int>(std::lround(factor * camera.width)),
                        static_cast<int>(std::lround(factor * camera.height)));
}

}  // namespace

void set_up_rig(const ColourImage& sample, const std::optional<Calibration>& calibration,
                const FootageOptions& options, FootageSummary& summary, Warnings& warnings) {
  constexpr int kSmallestSide = 100;
  constexpr double kFarthestCentre = 0.12;  // As a share of the side.
  const std::filesystem::path file = summary.files.front();
  if (std::min(sample.width(), sample.height()) < kSmallestSide)
    throw InputError(
        file, "",
        fmt::format("the pictures have only {} x {} pixels", sample.width(), sample.height()),
        "Give them at 320 x 240 or more");
  summary.full_size = {sample.width(), sample.height()};
  const auto adapted = [&](Camera camera) {
    if (camera.width == 0) {
      std::tie(camera.width, camera.height) = std::pair(sample.width(), sample.height());
      if ((camera.centre.array() / Eigen::Array2d(camera.width, camera.height) - 0.5)
              .abs()
              .maxCoeff() > kFarthestCentre)
        throw InputError(
            calibration->file, "",
            "its principal point is far from the pictures' middle, so it is for another size",
            "Add its `image_width` and `image_height`");
    }
    if (!has_shape_of(sample, camera)) {
      throw InputError(
          calibration->file, "",
          fmt::format("the calibration is for {} x {} pixels, and the pictures have {} x {}",
                      camera.width, camera.height, sample.width(), sample.height()),
          "Calibrate in the mode that was filmed in, with the camera held the same way up");
    }
    camera = camera.resized(sample.width(), sample.height());
    return options.full_size ? camera : shrunk_for_tracking(camera);
  };
  Rig& rig = summary.rig;
  rig.camera = adapted(calibration ? calibration->camera : guess_camera(sample, file, warnings));
  rig.focal_is_guessed = !calibration && !rig.camera.sees_all_round();
  if (calibration) {
    summary.files.push_back(calibration->file);
    if (calibration->second) rig.second = adapted(*calibration->second);
    rig.camera_from_second = calibration->camera_from_second;
  }
  if (options.mask.empty()) return;
  summary.files.push_back(options.mask);
  const GreyImage mask = grey_of(decode_colour(read_file(options.mask), options.mask));
  require_shape(mask, rig.camera, options.mask);
  rig.usable = sampled(mask, rig.camera).map([](int grey) -> std::uint8_t { return grey > 0; });
  if (std::ranges::count(rig.usable.cells(), 1) == 0)
    throw InputError(options.mask, "", "the mask is all black", "Make white what should be used");
}

ColourImage fitted(ColourImage image, const Camera& camera, const std::filesystem::path& file) {
  require_shape(image, camera, file);
  return resized(std::move(image), camera.width, camera.height);
}

Grid<float> fitted(Grid<float> depth, const Camera& camera, const std::filesystem::path& file) {
  require_shape(depth, camera, file);
  return depth.width() == camera.width && depth.height() == camera.height ? std::move(depth)
                                                                          : sampled(depth, camera);
}

std::vector<std::optional<size_t>> partners_of(std::span<const Nanoseconds> times,
                                               std::span<const Nanoseconds> others,
                                               const std::string& kind, Warnings& warnings) {
  constexpr Nanoseconds kSameMoment = kSecond / 50;
  std::vector<size_t> order(others.size());
  std::iota(order.begin(), order.end(), 0);
  const auto time_of = [&](size_t i) { return others[i]; };
  std::ranges::stable_sort(order, {}, time_of);
  std::vector<std::optional<size_t>> partners;
  for (const Nanoseconds time : times) {
    const auto first = std::ranges::lower_bound(order, time - kSameMoment, {}, time_of);
    const auto last = std::ranges::upper_bound(order, time + kSameMoment, {}, time_of);
    const auto nearest = std::ranges::min_element(
        first, last, {}, [&](size_t i) { return std::abs(others[i] - time); });
    partners.push_back(nearest == last ? std::nullopt : std::optional(*nearest));
  }
  if (const auto lone = std::ranges::count(partners, std::optional<size_t>()); lone > 0) {
    warnings.push_back(fmt::format("{} of {} pictures have no {} of the same moment, within 20 ms.",
                                   lone, times.size(), kind));
  }
  return partners;
}

void Footage::for_each_grey(const std::function<void(Nanoseconds, GreyImage)>& visit,
                            bool /*may_skip*/, Warnings& losses) const {
  constexpr size_t kBatch = 8;
  std::vector<PendingShot> shots;
  size_t damaged = 0;
  const auto develop = [&] {
    std::vector<GreyImage> images(shots.size());
    parallel_for(shots.size(), [&](size_t i) {
      try {
        images[i] = grey_of(shots[i].develop().colour);
      } catch (const InputError&) {
        images[i] = {};
      }
    });
    for (size_t i = 0; i < shots.size(); ++i) {
      damaged += images[i].width() == 0;
      if (images[i].width() > 0) visit(shots[i].time, std::move(images[i]));
    }
    shots.clear();
  };
  for_each_shot(
      [&](PendingShot shot) {
        shots.push_back(std::move(shot));
        if (shots.size() == kBatch) develop();
        return true;
      },
      losses);
  develop();
  if (damaged > 0) losses.push_back(fmt::format("{} pictures are damaged, and left out.", damaged));
}

std::unique_ptr<Footage> open_footage(const std::filesystem::path& path,
                                      const FootageOptions& options, Warnings& warnings) {
  if (options.depth_units && !(*options.depth_units > 0 && *options.depth_units < 1e6))
    throw InputError("", "--depth-units", "the number is out of range",
                     "Give units for each metre, such as 1000");
  const FileKind kind = identify(path);
  if (kind == FileKind::kBag) return open_bag_footage(path, options, warnings);
  if (!is_footage(kind))
    throw InputError(path, "", "this is " + describe(kind),
                     "Give a video, a folder of pictures or a bag");
  if (!options.image_topic.empty() ||
      (!options.odometry_topic.empty() && options.odometry_topic != "none"))
    throw InputError(path, "", "this is " + describe(kind) + ", which has no topics",
                     "Leave the flag out");
  return kind == FileKind::kVideo ? open_video(path, options, warnings)
                                  : open_sequence(path, options, warnings);
}

}  // namespace onplan
