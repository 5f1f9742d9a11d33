#include "perceive/barcode/glance.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"

namespace onplan::barcode {
namespace {

// Blur and distance both take from the fine detail along a code.
double clarity_of(const Profile& profile, const Run& run) {
  const Profile bars = profile.segment(static_cast<int>(run.begin), static_cast<int>(run.length()));
  return std::sqrt((bars - smoothed(bars, run.module)).square().mean()) / (bars.mean() + 10) *
         std::log(run.length());
}

// A code has blank paper at both ends, where slats and grilles just go on or end in shadow.
bool has_quiet_zones(const Profile& profile, const Run& run) {
  const auto is_quiet = [&](float end, float outwards) {
    const auto along = [&](int count, float from, float to) -> Profile {
      return Profile::LinSpaced(count, from, to).unaryExpr([&](float modules) {
        return value_at(profile, end + outwards * modules * run.module);
      });
    };
    const Profile bars = along(40, -20, 0);
    return along(6, 1.5F, 4).mean() > std::lerp(bars.mean(), bars.maxCoeff(), 0.5F);
  };
  return is_quiet(run.begin, -1) && is_quiet(run.end, 1);
}

void add_readings(std::vector<Reading> readings, std::vector<Glance>& glances) {
  for (Reading& reading : readings) {
    const auto is_same = [&](const Glance& known) {
      return known.code == reading.code && known.box.contains(reading.box.pose.translation());
    };
    if (std::ranges::none_of(glances, is_same))
      glances.push_back(
          {.box = reading.box, .code = std::move(reading.code), .clarity = reading.box.size.x()});
  }
}

void add_bars(const Strip& strip, std::vector<Glance>& glances) {
  const std::optional<Run> run = strip.steady_run();
  constexpr int kFewestBars = 14;
  if (!run || run->bars < kFewestBars) return;
  Ballot ballot = read_by_edges(strip, true);
  Glance glance{.box = strip.box_round(*run, Strip::kBands / 2.0),
                .profiles = {strip.profile(2, 2), strip.profile(4, 2)},
                .step = strip.step(),
                .clarity = clarity_of(strip.profile(2, 4), *run),
                .is_cut = !strip.shows_quiet_zones(*run)};
  // Codes that lie close above one another are in one patch, and need the longer look.
  if (ballot.sure.size() + ballot.unsure.size() > 1) ballot = read_by_edges(strip, false);
  for (const Reading& reading : ballot.unsure) glance.suggested.push_back(reading.code);
  if (ballot.sure.empty() && (!ballot.unsure.empty() || has_quiet_zones(strip.profile(3, 2), *run)))
    glances.push_back(glance);
  for (const Reading& reading : ballot.sure) {
    glance.code = reading.code;
    if (ballot.sure.size() > 1) glance.box = reading.box;
    glances.push_back(glance);
  }
}

}  // namespace

std::vector<Glance> glance_at(const GreyImage& image, const Stages& stages) {
  std::vector<Glance> glances;
  if (!stages.regions) {
    add_readings(read_whole(image), glances);
    return glances;
  }
  for (const Patch& patch : find_patches(image)) {
    const auto covers = [&](const Glance& known) {
      return known.code && known.box.contains(patch.centre());
    };
    if (std::ranges::any_of(glances, covers)) continue;
    if (patch.is_matrix) {
      add_readings(read_matrix(image, patch), glances);
    } else {
      add_bars(strip_of(image, patch, stages), glances);
    }
  }
  return glances;
}

// By phase correlation (Kuglin and Hines, 1975) of small copies.
Vec2 ShiftFinder::add(const GreyImage& image) {
  const cv::Size size(128, 80);
  cv::Mat1b coarse;
  cv::resize(view_of(image), coarse, size * 3, 0, 0, cv::INTER_NEAREST);
  cv::resize(coarse, coarse, size, 0, 0, cv::INTER_AREA);
  Grid<float> small(size.width, size.height);
  cv::Mat1f window;
  cv::createHanningWindow(window, size, CV_32F);
  cv::multiply(cv::Mat1f(coarse) - cv::mean(coarse), window, view_of(small));
  const cv::Point2d shift =
      last_.width() > 0 ? cv::phaseCorrelate(view_of(last_), view_of(small)) : cv::Point2d();
  last_ = std::move(small);
  const Vec2 pixels(shift.x * image.width() / size.width, shift.y * image.height() / size.height);
  return pixels.allFinite() ? pixels : Vec2(0, 0);
}

}  // namespace onplan::barcode
