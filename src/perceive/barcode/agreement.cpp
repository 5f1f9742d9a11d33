#include "perceive/barcode/agreement.h"

#include <bitset>
#include <map>

namespace onplan::barcode {
namespace {

struct Votes {
  std::bitset<Strip::kBands> zxing;
  std::bitset<Strip::kBands> zbar;
  Rectangle box;

  auto bands() const { return zxing | zbar; }
  size_t count() const { return zxing.count() + zbar.count(); }
};

// With even light along the run, and with so much of what blur took put back.
Profile evened(const Profile& profile, const Run& run, float sharpening) {
  const Profile mean = smoothed(profile, 12 * run.module);
  const Profile sharp = profile + sharpening * (profile - smoothed(profile, 0.9 * run.module));
  const Profile ratio = sharp / (mean + 8);
  const auto bars = ratio.segment(static_cast<int>(run.begin), static_cast<int>(run.length()));
  const float swing = std::sqrt((bars - bars.mean()).square().mean());
  return (128 + 70 * (ratio - bars.mean()) / (swing + 1e-3F)).max(0).min(255);
}

// A piece of a longer code can pass for a short one. So can an ITF that the picture's edge cuts.
bool is_whole(const Code& code, const Run& run, const Strip& strip) {
  constexpr int kSpecks = 3;
  const auto length = static_cast<int>(code.text.size());
  switch (code.symbology) {
    case Symbology::kItf:
      return length >= 6 && run.bars <= 4 + 5 * length / 2 + kSpecks &&
             strip.shows_quiet_zones(run);
    case Symbology::kUpcE:
      return run.bars <= 17 + kSpecks;
    case Symbology::kEan8:
      return run.bars <= 22 + kSpecks;
    case Symbology::kCodabar:
      return run.bars <= 4 * length + kSpecks;
    case Symbology::kCode39:
      return run.bars <= 5 * (length + 2) + kSpecks;
    default:
      return true;
  }
}

void vote(const Strip& strip, int band, int width, std::map<Code, Votes>& votes) {
  const Profile profile = strip.profile(band, width);
  const std::vector<Run> runs = runs_in(profile);
  if (runs.empty()) return;
  const double middle = band + width / 2.0;
  // Beyond the picture its last pixels repeat, so such a band is no further witness.
  if (!strip.is_in_image(runs[0].begin, middle) || !strip.is_in_image(runs[0].end, middle)) return;
  for (const float sharpening : {0.0F, 1.5F, 4.0F}) {
    const Profile line = evened(profile, runs.back(), sharpening);
    std::vector<Code> by_zxing;
    for (const Reading& reading : read_by_zxing(line)) by_zxing.push_back(reading.code);
    const std::vector<Code> by_zbar = read_by_zbar(line);
    const auto add = [&](const Code& code, auto Votes::*bands) {
      if (!is_whole(code, runs.front(), strip)) return;
      Votes& own = votes[code];
      if (own.count() == 0 || band <= Strip::kBands / 2)
        own.box = strip.box_round(runs.back(), middle);
      (own.*bands).set(band);
    };
    for (const Code& code : by_zxing) add(code, &Votes::zxing);
    for (const Code& code : by_zbar) add(code, &Votes::zbar);
    if (!by_zxing.empty() && by_zxing == by_zbar) return;
  }
}

bool is_sure(const Code& code, const std::map<Code, Votes>& votes) {
  const Votes& own = votes.at(code);
  const unsigned long bands = own.bands().to_ulong();
  for (const auto& [other, its] : votes) {
    // Two codes that are both there lie on bands that are apart.
    const unsigned long others = its.bands().to_ulong();
    const bool are_apart = (bands & -bands) > others || (others & -others) > bands;
    if (!(other == code) && 3 * its.count() > own.count() && (!are_apart || are_alike(code, other)))
      return false;
  }
  const bool is_checked = has_long_check(code.symbology);
  return own.zxing.any() && own.zbar.any() ? own.count() >= (is_checked ? 2 : 4)
                                           : is_checked && own.count() >= 3;
}

// ZXing knows the code sets, the parities and the check digits.
std::optional<Code> spell(const Layout& layout, const std::vector<int>& symbols) {
  const Eigen::ArrayXf ticks = draw(layout, symbols);
  Profile line = Profile::Constant(2 * (ticks.size() + 4 * Eigen::Index{kQuietTicks}), 255);
  line.segment(4 * Eigen::Index{kQuietTicks}, 2 * ticks.size()) =
      255 * (1 - ticks.transpose().replicate(2, 1).reshaped());
  const std::vector<Reading> readings = read_by_zxing(line);
  return readings.size() == 1 ? std::optional(readings[0].code) : std::nullopt;
}

}  // namespace

Ballot read_by_edges(const Strip& strip, bool is_hasty) {
  std::map<Code, Votes> votes;
  const auto count = [&] {
    Ballot ballot;
    for (const auto& [code, own] : votes)
      (is_sure(code, votes) ? ballot.sure : ballot.unsure).push_back({code, own.box});
    return ballot;
  };
  for (const int band : {1, 3, 5}) vote(strip, band, 2, votes);
  if (is_hasty) return count();
  for (int band = 0; band < Strip::kBands; ++band) vote(strip, band, 1, votes);
  return count();
}

std::vector<Reading> read_upright_bars(const GreyImage& image) {
  constexpr int kLines = 64;  // Each way.
  const auto pixels =
      Eigen::ArrayXX<std::uint8_t>::Map(image.cells().data(), image.width(), image.height());
  std::map<Code, std::vector<Rectangle>> lines;
  const auto read = [&](const Profile& line, const Rigid2& image_from_line) {
    for (const auto& [code, box] : read_by_zxing(line)) {
      if (std::ranges::count(read_by_zbar(line), code) > 0)
        lines[code].push_back({image_from_line * box.pose, box.size});
    }
  };
  for (int i = 1; i < 2 * kLines; i += 2) {
    const int row = i * image.height() / (2 * kLines);
    const int column = i * image.width() / (2 * kLines);
    read(pixels.col(row).cast<float>(), Rigid2(0, row, 0));
    read(pixels.row(column).cast<float>(), Rigid2(column, 0, kPi / 2));
  }
  std::vector<Reading> readings;
  for (const auto& [code, boxes] : lines) {
    if (boxes.size() > 1) readings.push_back({code, boxes[boxes.size() / 2]});
  }
  return readings;
}

std::optional<Code> fuse(std::span<const BarFit> fits, std::span<const Code> suggested) {
  struct Demands {
    double misfit;
    double evidence;
    double margin;  // Of the sum, as if its fits were only partly independent.
  };
  constexpr Demands kSeconded{0.4, 50, 5};
  constexpr Demands kChecked{0.25, 60, 15};
  constexpr Demands kUnchecked{0.17, 100, 50};
  if (fits.empty()) return std::nullopt;
  const BarFit& best = *std::ranges::max_element(fits, {}, &BarFit::evidence);
  BarFit sum = best;
  double count = 1;
  for (const BarFit& fit : fits) {
    if (&fit == &best || fit.layout != best.layout || fit.misfit > kSeconded.misfit) continue;
    for (size_t i = 0; i < sum.regrets.size(); ++i) sum.regrets[i] += fit.regrets[i];
    ++count;
  }
  const std::vector<int> symbols = sum.best_symbols();
  std::optional<Code> code = spell(*best.layout, symbols);
  if (!code) return std::nullopt;
  // Fits of two labels would add up to a third, which neither of them could bear.
  const auto bears_it = [&](const BarFit& fit) {
    for (size_t i = 0; i < symbols.size() && fit.layout == best.layout; ++i) {
      if (fit.regrets[i][symbols[i]] > kChecked.margin) return false;
    }
    return fit.layout == best.layout;
  };
  const bool is_seconded = std::ranges::count(suggested, *code) > 0;
  const Demands& demands = is_seconded ? kSeconded : best.layout->has_check ? kChecked : kUnchecked;
  const bool holds = bears_it(best) && std::ranges::count_if(fits, bears_it) + is_seconded >= 2 &&
                     best.misfit < demands.misfit && best.evidence > demands.evidence &&
                     sum.margin() / std::sqrt(count) > demands.margin;
  return holds ? code : std::nullopt;
}

}  // namespace onplan::barcode
