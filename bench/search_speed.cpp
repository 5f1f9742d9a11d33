// Times the search, and the same search as correlations by OpenCV's FFT. Prints JSON.
// Usage: search_speed FLOOR.png...   Pictures at 0.05 m a pixel, which are set side by side.
#include <fmt/core.h>

#include <chrono>
#include <fstream>
#include <opencv2/core.hpp>

#include "core/files.h"
#include "core/parallel.h"
#include "core/tones.h"
#include "match/search.h"
#include "place/candidates.h"
#include "plan/picture/raster_storey.h"
#include "report/json.h"
#include "sim/ros_log.h"
#include "slam/lidar/mapper.h"

namespace onplan {
namespace {

constexpr double kPixel = 0.05;

double floor_area(const Grid<Occupancy>& grid) {
  return square(kPixel) * static_cast<double>(std::ranges::count(grid.cells(), Occupancy::kFree));
}

// Shelf after shelf, until there are 10,000 square metres of floor.
OccupancyMap patchwork(std::span<char*> files) {
  OccupancyMap map{{3000, 6000}, {kPixel}};
  Cell corner(0, 0);
  int shelf = 0;
  for (size_t i = 0; floor_area(map.grid) < 10'000; ++i) {
    Warnings warnings;
    const Grid<Occupancy> floor = read_bare_picture(files[i % files.size()], warnings);
    if (corner.x() + floor.width() > map.grid.width()) corner = {0, shelf};
    shelf = std::max(shelf, corner.y() + floor.height());
    if (shelf > map.grid.height() || floor.width() > map.grid.width())
      throw std::runtime_error("the floors do not fit");
    // A floor that comes round again is mirrored, so that no walk has an exact twin.
    for (int y = 0; y < floor.height(); ++y) {
      const int row = i / files.size() % 2 == 0 ? y : floor.height() - 1 - y;
      std::copy_n(&floor(0, row), floor.width(), &map.grid(corner.x(), corner.y() + y));
    }
    corner.x() += floor.width();
  }
  return map;
}

Probes probes_of_walk(const Plan& plan, std::uint64_t seed) {
  const ScratchFolder scratch;
  const auto bag = scratch.path() / "walk.mcap";
  std::ofstream(bag, std::ios::binary)
      << encode_bag(simulate(plan, {.seed = seed, .length = 40}).log);
  Warnings warnings;
  const Evidence evidence =
      evidence_of(map_recording(*open_recording(bag, {}, warnings), {}, warnings), {});
  return {evidence.surface(), evidence.open_points(), PlaceOptions().probes};
}

// The scores of all positions at one heading are a correlation. The plan's spectra are made once,
// the channels are added before the one inverse transform, and headings run on all cores.
// With fewer `channels` the result is wrong, but the time is that of a search with no facings.
Match search_by_fft(const ScoreField& field, const Probes& probes, int channels) {
  const cv::Rect area(0, 0, field.channels[0].width(), field.channels[0].height());
  int reach = 0;
  for (const auto& landing : probes.landings(0, field.cell)) {
    reach = std::max(reach, static_cast<int>(landing.offset.cast<double>().norm()) + 2);
  }
  const cv::Size size(cv::getOptimalDFTSize(area.width + reach),
                      cv::getOptimalDFTSize(area.height + reach));
  std::vector<cv::Mat> spectra(channels);
  for (int i = 0; i < channels; ++i) {
    cv::Mat padded = cv::Mat::zeros(size, CV_32F);
    cv::Mat(field.channels[i].cells()).reshape(1, area.height).convertTo(padded(area), CV_32F);
    cv::dft(padded, spectra[i]);
  }
  const std::vector<double> headings = search_headings(probes, field.cell, {});
  std::vector<Match> best(headings.size());
  parallel_for(headings.size(), [&](size_t h) {
    const auto landings = probes.landings(headings[h], field.cell);
    thread_local cv::Mat_<float> image;
    thread_local cv::Mat_<float> sum;
    sum.create(size);
    sum = 0;
    for (int i = 0; i < channels; ++i) {
      image.create(size);
      image = 0;
      for (const auto& [offset, channel] : landings) {
        if (channel % channels != i) continue;
        image((offset.y() + size.height) % size.height, (offset.x() + size.width) % size.width) +=
            1;
      }
      cv::dft(image, image);
      cv::mulSpectrums(spectra[i], image, image, 0, true);
      sum += image;
    }
    cv::idft(sum, sum, cv::DFT_SCALE);
    double peak = 0;
    cv::Point at;
    cv::minMaxLoc(sum(area), nullptr, &peak, nullptr, &at);
    best[h] = {Rigid2(field.corner + field.cell * Vec2(at.x + 0.5, at.y + 0.5), headings[h]) *
                   Rigid2(-probes.centre(), 0),
               std::round(peak) / (static_cast<double>(probes.size()) * ScoreField::kTopScore)};
  });
  return std::ranges::max(best, {}, &Match::score);
}

double seconds_of(int threads, const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  with_threads(threads, work);
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// With the settings of a survey, so rivals are sought too, and with the making of the score field.
Json time_walk(const Plan& plan, std::uint64_t seed) {
  const PlaceOptions place;
  const Probes probes = probes_of_walk(plan, seed);
  const auto make_field = [&] { return score_field(plan.storeys[0], 1, place.cell, place); };
  Match ours;
  Match theirs;
  const auto time_search = [&](int threads, SumTile kernel) {
    return seconds_of(threads, [&] {
      ours = search(make_field(), probes,
                    {.rival_share = place.rival_share,
                     .chance_score = probes.score_on_bare_floor(),
                     .sum_tile = kernel})
                 .at(0);
    });
  };
  const ScoreField field = make_field();
  Json json{
      {"seed", seed},
      {"poses", field.channels[0].cells().size() * search_headings(probes, field.cell, {}).size()},
      {"scalar_one_thread_s", time_search(1, sum_tile_scalar)},
      {"vector_one_thread_s", time_search(1, sum_tile_vector)},
      {"vector_all_threads_s", time_search(0, sum_tile_vector)},
      {"fft_one_channel_s", seconds_of(0, [&] { search_by_fft(field, probes, 1); })},
      {"fft_s",
       seconds_of(0, [&] { theirs = search_by_fft(field, probes, ScoreField::kChannels); })}};
  const Rigid2 apart = ours.field_from_probes.inverse() * theirs.field_from_probes;
  json["same"] =
      ours.score == theirs.score && apart.translation().norm() + std::abs(apart.angle()) < 1e-6;
  return json;
}

}  // namespace
}  // namespace onplan

int main(int argc, char** argv) try {
  using namespace onplan;
  if (argc < 2) throw std::runtime_error("give the pictures of some floors");
  const OccupancyMap map = patchwork({argv + 1, argv + argc});
  Plan plan{.files = {argv[1]}};
  plan.storeys.push_back(raster_storey("patchwork", map));
  const Json walks = Json::array({time_walk(plan, 1), time_walk(plan, 2), time_walk(plan, 3)});
  fmt::print("{}", dump({{"floor_m2", floor_area(map.grid)}, {"walks", walks}}));
} catch (const std::exception& error) {
  std::fprintf(stderr, "search_speed: %s\n", error.what());
  return 1;
}
