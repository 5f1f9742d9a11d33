#include "core/tones.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

#include "core/morphology.h"

namespace onplan {
namespace {

using Greys = Grid<std::uint8_t>;
using Shares = std::array<double, 256>;

constexpr int kSpread = 6;  // Of a flat tone after JPEG compression.

Shares grey_shares(const Greys& greys) {
  std::array<size_t, 256> counts{};
  for (const std::uint8_t grey : greys.cells()) ++counts[grey];
  Shares shares{};
  for (size_t grey = 0; grey < 256; ++grey) {
    shares[grey] = static_cast<double>(counts[grey]) / static_cast<double>(greys.cells().size());
  }
  return shares;
}

double share_between(const Shares& shares, int darkest, int lightest) {
  return std::accumulate(shares.begin() + std::clamp(darkest, 0, 256),
                         shares.begin() + std::clamp(lightest + 1, 0, 256), 0.0);
}

// Lines cover little of the area that they span, while a white floor covers most of it.
bool is_sparse(const Mask& mask) {
  constexpr double kDensestLinework = 0.33;
  return static_cast<double>(std::ranges::count(mask.cells(), 1)) <
         kDensestLinework * hull_area(mask);
}

// Puts a ground behind the transparent parts.
Greys flatten(Picture picture) {
  std::vector<std::uint8_t>& greys = picture.grey.cells();
  const std::vector<std::uint8_t>& opacity = picture.opacity.cells();
  std::array<size_t, 2> dark_and_light{};
  for (size_t i = 0; i < opacity.size(); ++i) dark_and_light[greys[i] >= 128] += opacity[i] >= 128;
  const auto [dark, light] = dark_and_light;
  // With one tone, the alpha channel is the drawing. With a light floor, the rest is unknown.
  const bool light_ink = dark <= light / 1000;
  const int ground = light_ink || dark > light ? 255 : 205;
  for (size_t i = 0; i < opacity.size(); ++i) {
    greys[i] = ((light_ink ? 0 : greys[i]) * opacity[i] + ground * (255 - opacity[i]) + 127) / 255;
  }
  return std::move(picture.grey);
}

// The lightest grey that covers a fair area: scanned paper is seldom white.
int paper_grey(const Shares& shares) {
  int edge = 255;
  while (edge > 128 && share_between(shares, edge, 255) < 0.002) --edge;
  const auto* const first = shares.begin() + std::max(edge - 24, 0);
  return static_cast<int>(std::max_element(first, shares.end()) - shares.begin());
}

// A map has a few flat tones, one of them grey. A drawing's greys are shading and mean nothing.
std::optional<int> flat_grey(Shares shares, int paper) {
  const double grey = share_between(shares, paper * 2 / 5, paper - 20);
  double flat = 0;
  std::array<int, 2> peaks{};
  for (int& peak : peaks) {
    peak = static_cast<int>(
        std::max_element(shares.begin() + paper * 2 / 5, shares.begin() + paper - 19) -
        shares.begin());
    flat += share_between(shares, peak - kSpread, peak + kSpread);
    std::fill(shares.begin() + peak - kSpread, shares.begin() + peak + kSpread + 1, 0);
  }
  return flat > 0.7 * grey ? std::optional(peaks[0]) : std::nullopt;
}

// Cartographer shades what it saw briefly from the unknown grey towards white. Between two rays
// that leaves streaks, which are darker than their sides and still no walls.
bool is_shaded_by_belief(const Shares& shares, int unknown, int paper) {
  return share_between(shares, unknown + kSpread + 1, paper - 20) >
         0.1 * share_between(shares, paper - 19, 255);
}

}  // namespace

Grid<Occupancy> read_bare_picture(const std::filesystem::path& file, Warnings& warnings) {
  return read_tones(greys_of(read_picture(file), file, warnings));
}

Greys greys_of(Picture picture, const std::filesystem::path& file, Warnings& warnings) {
  Greys greys = flatten(std::move(picture));
  const Shares shares = grey_shares(greys);
  const auto ground = static_cast<int>(std::ranges::max_element(shares) - shares.begin());
  int ink = 255;
  while (ink > 0 && share_between(shares, ink, 255) < 0.001) --ink;
  // A map on unknown grey has a light floor too, but walls that are darker than the grey.
  constexpr int kContrast = 40;
  const bool darkest = ground < 160 && share_between(shares, 0, ground - kContrast) < 1e-4;
  if (darkest && ink >= ground + kContrast &&
      is_sparse(greys.map([&](int grey) -> std::uint8_t { return 2 * grey > ground + ink; }))) {
    greys = greys.map([&](int grey) -> std::uint8_t {
      return std::clamp(255 * (ink - grey) / (ink - ground), 0, 255);
    });
    warnings.push_back(file.filename().string() + ": read as light lines on a dark ground.");
  }
  return greys;
}

bool is_map(const Greys& greys) {
  constexpr double kLeastShareOfRim = 0.6;
  const Shares shares = grey_shares(greys);
  const int paper = paper_grey(shares);
  const std::optional<int> unknown = flat_grey(shares, paper);
  if (!unknown || share_between(shares, *unknown - kSpread, *unknown + kSpread) < 0.1) return false;
  const auto is_unknown = [&](int x, int y) { return std::abs(greys(x, y) - *unknown) <= kSpread; };
  int on_rim = 0;
  for (int x = 0; x < greys.width(); ++x)
    on_rim += is_unknown(x, 0) + is_unknown(x, greys.height() - 1);
  for (int y = 0; y < greys.height(); ++y)
    on_rim += is_unknown(0, y) + is_unknown(greys.width() - 1, y);
  return on_rim > kLeastShareOfRim * 2 * (greys.width() + greys.height());
}

Grid<Occupancy> read_tones(const Greys& greys) {
  const Shares shares = grey_shares(greys);
  const int paper = paper_grey(shares);
  const int lightest_ink = paper * 2 / 5;
  const std::optional<int> unknown = flat_grey(shares, paper);
  const int darkest_paper = unknown ? paper - 20 : paper / 2;
  const int least_contrast = paper / (unknown ? 10 : 6);
  const int lightest_line =
      unknown && is_shaded_by_belief(shares, *unknown, paper) ? *unknown - 2 * kSpread : paper;

  // A smoothed thin line never gets black, but it is much darker than both of its sides.
  const Greys ground = erode(dilate(greys, 1), 1);
  const Greys lightest_near = dilate(greys, 1);
  const Greys darkest_near = erode(greys, 1);
  Grid<Occupancy> cells(greys.width(), greys.height());
  for (size_t i = 0; i < cells.cells().size(); ++i) {
    const int grey = greys.cells()[i];
    const int lightest = lightest_near.cells()[i];
    const int darkest = darkest_near.cells()[i];
    const bool in_darker_half = 2 * grey <= lightest + darkest;
    const bool thin_line =
        ground.cells()[i] - grey > least_contrast && in_darker_half && grey <= lightest_line;
    const bool smoothed_edge =
        darkest <= lightest_ink && lightest >= darkest_paper && !in_darker_half;
    if (grey <= lightest_ink || thin_line) {
      cells.cells()[i] = Occupancy::kOccupied;
    } else if (grey >= darkest_paper || smoothed_edge) {
      cells.cells()[i] = Occupancy::kFree;
    }
  }
  return cells;
}

}  // namespace onplan
