// Trains the learned descriptor on pairs of changed copies of photographs.
// Usage: train_descriptor OUTPUT FOLDER...
#include <fmt/core.h>

#include <opencv2/imgproc.hpp>

#include "core/files.h"
#include "core/opencv_view.h"
#include "core/parallel.h"
#include "perceive/patch_network.h"
#include "perceive/weights.h"

namespace onplan {
namespace {

constexpr size_t kCopies = 5;  // Pairs of copies of each photograph.
constexpr int kSteps = 9000;
constexpr size_t kPairsOfCopies = 24;  // Spots of one picture are harder to tell apart than of two.
constexpr size_t kCopiesInBatch = 8;

struct Copy {
  cv::Matx23d copy_from_photo;
  std::vector<Keypoint> keypoints;
  std::vector<KeypointPatch> patches;
};

// As another frame might show it: from aside, blurred, in other light, and with noise.
Copy copy_of(const GreyImage& photo, double zoom, Random& random) {
  const Eigen::Matrix2d stretch{{random.normal(0.09), random.normal(0.07)},
                                {random.normal(0.05), random.normal(0.06)}};
  const Eigen::Matrix2d warp = zoom * Eigen::Rotation2Dd(random.normal(0.1)).matrix() *
                               (Eigen::Matrix2d::Identity() + stretch);
  const Vec2 middle(photo.width() / 2.0, photo.height() / 2.0);
  const Vec2 shift = zoom * middle - warp * middle;
  Copy copy{{warp(0, 0), warp(0, 1), shift.x(), warp(1, 0), warp(1, 1), shift.y()}};
  GreyImage image(cvRound(zoom * photo.width()), cvRound(zoom * photo.height()));
  cv::warpAffine(view_of(photo), view_of(image), copy.copy_from_photo,
                 {image.width(), image.height()}, cv::INTER_LINEAR, cv::BORDER_REFLECT);
  if (random.chance(0.4)) {
    const double length = random.uniform(1, 5);
    const Cell end = floor_cell((length * unit_vector(random.uniform(0, kPi))).array() + 0.5);
    cv::Mat1f streak(11, 11, 0.0F);
    cv::line(streak, {5 - end.x(), 5 - end.y()}, {5 + end.x(), 5 + end.y()}, 1);
    cv::filter2D(view_of(image), view_of(image), -1, streak / cv::sum(streak)[0]);
  }
  if (random.chance(0.3))
    cv::GaussianBlur(view_of(image), view_of(image), {}, random.uniform(0.5, 2));
  const Vec3 light{random.uniform(0.5, 1.15), random.uniform(0.7, 1.4), random.uniform(0, 7)};
  std::array<double, 256> tones{};
  for (size_t i = 0; i < tones.size(); ++i)
    tones.at(i) = 255 * light[0] * std::pow(static_cast<double>(i) / 255, light[1]);
  for (std::uint8_t& grey : image.cells())
    grey = cv::saturate_cast<std::uint8_t>(tones.at(grey) + random.uniform(-light[2], light[2]));
  copy.keypoints = find_keypoints(image, 500, {}, &copy.patches);
  return copy;
}

// The keypoints that are found in both, with the errors of place and size that this brings.
std::vector<PatchPair> pairs_in(const GreyImage& photo, Random& random) {
  const double zoom = random.uniform(0.9, 1.4);
  const Copy first = copy_of(photo, zoom, random);
  const Copy second = copy_of(photo, zoom, random);
  cv::Matx23d photo_from_first;
  cv::invertAffineTransform(first.copy_from_photo, photo_from_first);
  std::vector<PatchPair> pairs;
  for (size_t i = 0; i < first.keypoints.size(); ++i) {
    const Keypoint& own = first.keypoints[i];
    const cv::Vec2d spot = photo_from_first * cv::Vec3d(own.pixel.x(), own.pixel.y(), 1);
    const cv::Vec2d there = second.copy_from_photo * cv::Vec3d(spot[0], spot[1], 1);
    for (size_t k = 0; k < second.keypoints.size(); ++k) {
      const Keypoint& other = second.keypoints[k];
      const double steps = std::abs(std::log2(other.size / own.size));
      if ((other.pixel.cast<double>() - Vec2(there[0], there[1])).norm() < 1.8 * own.size &&
          (steps < 0.25 || (steps < 0.75 && random.chance(0.2))))
        pairs.push_back({first.patches[i], second.patches[k], {spot[0], spot[1]}});
    }
  }
  return pairs;
}

PatchNetwork train(const std::vector<std::vector<PatchPair>>& all) {
  constexpr double kPeakRate = 2e-3;
  constexpr float kDecay = 0.05F;
  Random random(1);
  PatchNetwork network(random);
  Adam adam;
  for (int step = 0; step < kSteps; ++step) {
    std::vector<PatchPair> batch;
    for (size_t i = 0; i < kCopiesInBatch; ++i) {
      const size_t copies = random.index(all.size());
      for (size_t k = 0; k < kPairsOfCopies; ++k) {
        PatchPair& pair = batch.emplace_back(all[copies][random.index(all[copies].size())]);
        pair.place.x() += 1e4 * static_cast<double>(copies);
        if (random.chance(0.5)) turn_at_random(pair, random);
      }
    }
    const PatchNetwork::Lesson lesson = network.lesson_from(batch);
    const auto rate =
        static_cast<float>(kPeakRate * std::min(step / 100.0, 1 - 1.0 * step / kSteps));
    network.weights += rate * (adam.step(lesson.gradient) - kDecay * network.weights);
    if (step % 500 == 0)
      fmt::print(stderr, "step {} of {}: loss {:.3f}, {:.0f}% right\n", step, kSteps, lesson.loss,
                 100 * lesson.accuracy);
  }
  return network;
}

void train_on(std::span<char*> folders, const std::filesystem::path& output) {
  std::vector<std::filesystem::path> files;
  for (const char* folder : folders) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
      if (entry.path().extension() == ".jpg") files.push_back(entry.path());
    }
  }
  std::ranges::sort(files);
  std::vector<std::vector<PatchPair>> all(kCopies * files.size());
  parallel_for(files.size(), [&](size_t i) {
    Random random(i);
    const GreyImage photo = grey_of(decode_colour(read_file(files[i]), files[i]));
    for (size_t k = 0; k < kCopies; ++k) all[kCopies * i + k] = pairs_in(photo, random);
  });
  std::erase_if(all, [](const auto& pairs) { return pairs.size() < kPairsOfCopies; });
  if (all.empty())
    throw std::runtime_error("there are no .jpg files with texture in these folders");
  write_file(output, sealed(Weights::kDescriptor, train(all).encode()));
}

}  // namespace
}  // namespace onplan

int main(int count, char** arguments) try {
  if (count < 3) throw std::runtime_error("give the file to write, and folders of photographs");
  onplan::train_on(std::span(arguments, count).subspan(2), arguments[1]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "train_descriptor: %s\n", error.what());
  return 1;
}
