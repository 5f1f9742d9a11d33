// Matches pictures by looks alone, with each kind of descriptor, for bench/descriptors.py to score.
// Usage: descriptors tracked|still KIND FOLDER
// Each row has the numbers of two pictures, and a pixel of each. A last one has the tracker's own
// inlier ratio.
#include <fmt/core.h>

#include <opencv2/calib3d.hpp>
#include <opencv2/features2d.hpp>

#include "core/files.h"
#include "core/opencv_view.h"
#include "slam/visual/view_stream.h"
#include "survey/camera_capture.h"

namespace onplan::visual {
namespace {

using Pairs = std::vector<std::pair<int, int>>;

// In place of the view's own features. A descriptor's first 32 bytes hold the bits.
void use_orb(View& view) {
  std::vector<cv::KeyPoint> keypoints;
  cv::Mat bits;
  cv::ORB::create(1000, 1.2F, 8, 19, 0, 2, cv::ORB::HARRIS_SCORE, 31, 7)
      ->detectAndCompute(view_of(grey_of(view.picture)), cv::noArray(), keypoints, bits);
  view.features.assign(keypoints.size(), {});
  view.descriptors.assign(keypoints.size(), {});
  for (int i = 0; i < bits.rows; ++i) {
    view.features[i].pixel = {keypoints[i].pt.x, keypoints[i].pt.y};
    std::copy_n(bits.ptr(i), bits.cols, view.descriptors[i].begin());
  }
}

// Features that are each other's nearest.
Pairs print_matches(int number, const View& first, int other, const View& second, bool is_orb) {
  if (first.features.empty() || second.features.empty()) return {};
  const auto rows_of = [&](const View& view) {
    return cv::Mat1b(static_cast<int>(view.descriptors.size()), is_orb ? 32 : 128,
                     const_cast<std::uint8_t*>(view.descriptors[0].data()), sizeof(Descriptor));
  };
  std::vector<cv::DMatch> matches;
  cv::BFMatcher(is_orb ? cv::NORM_HAMMING : cv::NORM_L1, true)
      .match(rows_of(first), rows_of(second), matches);
  Pairs pairs;
  for (const cv::DMatch& match : matches) {
    const auto& [from, to] =
        std::pair(first.features[match.queryIdx].pixel, second.features[match.trainIdx].pixel);
    fmt::print("{} {} {:.2f} {:.2f} {:.2f} {:.2f}\n", number, other, from.x(), from.y(), to.x(),
               to.y());
    pairs.emplace_back(match.queryIdx, match.trainIdx);
  }
  return pairs;
}

// Each is matched with an earlier frame before anything is learnt from it.
void match_tracked(const std::string& kind, std::optional<LearnedLooks> looks, const char* folder) {
  constexpr int kApart = 5;
  Warnings warnings;
  const auto footage = open_footage(folder, {}, warnings);
  Slam slam(footage->summary().rig, {}, looks ? &*looks : nullptr);
  View earlier;
  int number = 0;
  const auto take = [&](View view, const std::optional<Rigid2>& /*odometry*/) {
    if (number % kApart == 0) {
      View now = view;
      if (kind == "orb") use_orb(now);
      if (looks) looks->describe(now), looks->describe(earlier);
      print_matches(number - kApart, earlier, number, now, kind == "orb");
      earlier = std::move(now);
    }
    if (kind != "orb") slam.track(std::move(view));
    ++number;
    return true;
  };
  for_each_view(*footage, footage->summary().rig, 0, take, warnings, true);
  fmt::print("# {:.5f}\n", slam.inlier_ratio());
}

// The first picture with each of five others. Matches that fit a homography are learnt afterwards.
void match_stills(const std::string& kind, std::optional<LearnedLooks> looks, const char* folder) {
  constexpr int kStepsForAPicture = 20;
  const auto view_numbered = [&](int number) {
    const std::string file = fmt::format("{}/img{}.jpg", folder, number);
    const ColourImage image = decode_colour(read_file(file), file);
    View view = make_view(0, {image},
                          {Camera::pinhole(image.width(), image.height(), image.width())}, true);
    if (kind == "orb") use_orb(view);
    return view;
  };
  VisualMap map;
  map.add_keyframe({view_numbered(1)});
  View& first = map.keyframes[0].view;
  for (int i = 0; i < std::ssize(first.features); ++i) map.link(map.add_point({0, 0, 0}), {0, i});
  for (int number = 2; number <= 6; ++number) {
    View second = view_numbered(number);
    if (looks) looks->describe(first), looks->describe(second);
    const Pairs pairs = print_matches(1, first, number, second, kind == "orb");
    if (!looks || pairs.size() < 4) continue;
    std::vector<cv::Point2f> from;
    std::vector<cv::Point2f> to;
    for (const auto& [i, k] : pairs) {
      from.emplace_back(first.features[i].pixel.x(), first.features[i].pixel.y());
      to.emplace_back(second.features[k].pixel.x(), second.features[k].pixel.y());
    }
    std::vector<std::uint8_t> fits;
    cv::findHomography(from, to, cv::RANSAC, 3, fits);
    for (size_t i = 0; i < fits.size(); ++i)
      second.features[pairs[i].second].point = fits[i] != 0 ? pairs[i].first : kNone;
    for (int step = 0; step < kStepsForAPicture; ++step) looks->learn(second, map);
  }
}

}  // namespace
}  // namespace onplan::visual

int main(int count, char** arguments) try {
  if (count != 4) throw std::runtime_error("give tracked or still, a descriptor and a folder");
  const std::string kind = arguments[2];
  const auto match = arguments[1] == std::string("still") ? onplan::visual::match_stills
                                                          : onplan::visual::match_tracked;
  match(kind,
        onplan::mapping_options({.descriptor = kind == "orb" ? "" : kind, .no_ground = true}, {})
            .looks,
        arguments[3]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "descriptors: %s\n", error.what());
  return 1;
}
