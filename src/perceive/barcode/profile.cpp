#include "perceive/barcode/profile.h"

#include <span>
#include <utility>

#include "core/quantile.h"

namespace onplan::barcode {
namespace {

struct Valley {
  int left = 0;  // The peaks on either side.
  int right = 0;
  int bottom = 0;
};

std::vector<Valley> valleys_in(const Profile& profile, float depth) {
  std::vector<Valley> valleys;
  int peak = 0;
  int bottom = -1;
  for (int i = 1; i < profile.size(); ++i) {
    if (bottom < 0) {
      if (profile[i] > profile[peak]) peak = i;
      if (profile[i] < profile[peak] - depth) bottom = i;
    } else if (profile[i] < profile[bottom]) {
      bottom = i;
    } else if (profile[i] > profile[bottom] + depth) {
      if (!valleys.empty()) valleys.back().right = peak;
      valleys.push_back({peak, i, bottom});
      peak = i;
      bottom = -1;
    }
  }
  if (!valleys.empty()) valleys.back().right = peak;
  return valleys;
}

// Where the profile first falls to a level, on the way from a peak towards a valley's bottom.
float flank(const Profile& profile, int peak, int bottom, float level) {
  const int step = bottom > peak ? 1 : -1;
  int i = peak;
  if (peak == bottom) return static_cast<float>(peak);
  while (i + step != bottom && profile[i + step] > level) i += step;
  const float share = (profile[i] - level) / std::max(profile[i] - profile[i + step], 1e-3F);
  return static_cast<float>(i) + static_cast<float>(step) * std::clamp(share, 0.0F, 1.0F);
}

struct Bar {
  float left = 0;
  float right = 0;
};

// Going out from the middle: each bar that is followed by a wider blank than any so far, until one
// is surely a quiet zone. `usual` is the distance from bar to bar.
std::vector<int> ends_towards(const std::vector<Bar>& bars, int central, int step, float usual) {
  constexpr float kMaybeQuiet = 0.75F;
  constexpr float kSurelyQuiet = 2;
  constexpr float kWidestBar = 1.8F;
  std::vector<int> ends;
  float widest = kMaybeQuiet * usual;
  for (int i = central;; i += step) {
    const int next = i + step;
    const bool is_last = next < 0 || next == std::ssize(bars) ||
                         bars[next].right - bars[next].left > kWidestBar * usual;
    const float blank =
        is_last ? INFINITY : bars[std::max(i, next)].left - bars[std::min(i, next)].right;
    if (blank > widest) ends.push_back(i);
    widest = std::max(widest, blank);
    if (widest > kSurelyQuiet * usual) break;
  }
  if (ends.size() > 2) ends.erase(ends.begin(), ends.end() - 2);
  return ends;
}

float bulge_of(std::span<const Bar> bars) {
  float pull = 0;
  float information = 0;
  for (size_t i = 0; i < bars.size(); ++i) {
    const float share = static_cast<float>(i) / static_cast<float>(bars.size() - 1);
    const float arch = 4 * share * (1 - share);
    pull += arch * ((bars[i].left + bars[i].right) / 2 -
                    std::lerp(bars.front().left, bars.back().right, share));
    information += arch * arch;
  }
  return pull / information;
}

}  // namespace

// Three box filters are as good as a wide Gaussian (Wells, 1986), and take no longer than a narrow
// one.
Profile smoothed(const Profile& profile, double sigma) {
  constexpr double kWide = 4;
  const Eigen::Index size = profile.size();
  const Eigen::Index reach = 3 * static_cast<Eigen::Index>(sigma + 1);
  Profile padded = Profile::NullaryExpr(size + 2 * reach, [&](Eigen::Index i) {
    const Eigen::Index place = i < reach ? reach - 1 - i : i - reach;
    return profile[std::max<Eigen::Index>(std::min(place, 2 * size - 1 - place), 0)];
  });
  if (sigma > kWide) {
    const Eigen::Index width = 2 * static_cast<Eigen::Index>(sigma) + 1;
    for (int pass = 1; pass <= 3; ++pass) {
      double sum = padded.head(width - 1).sum();
      for (Eigen::Index i = 0; i + width <= padded.size(); ++i) {
        sum += padded[i + width - 1];
        sum -= std::exchange(padded[i], static_cast<float>(sum / static_cast<double>(width)));
      }
    }
    return padded.segment(reach - 3 * (width / 2), size);
  }
  const Profile taps =
      (-0.5F *
       (Profile::LinSpaced(2 * reach + 1, -1, 1) * (static_cast<double>(reach) / sigma)).square())
          .exp();
  Profile result = Profile::Zero(size);
  for (Eigen::Index i = 0; i < taps.size(); ++i) {
    if (taps[i] > 1e-3F) result += taps[i] * padded.segment(i, size);
  }
  return result / (taps > 1e-3F).select(taps, 0).sum();
}

float value_at(const Profile& profile, float place) {
  place = std::clamp(place, 0.0F, static_cast<float>(profile.size()) - 1.001F);
  const auto first = static_cast<int>(place);
  return profile[first] +
         (place - static_cast<float>(first)) * (profile[first + 1] - profile[first]);
}

std::vector<Run> runs_in(const Profile& profile) {
  constexpr int kFewestBars = 8;
  constexpr float kShallowest = 0.06F;  // Of the contrast.
  constexpr float kRinging =
      0.35F;  // The dip beside a crisp edge, which sharpening leaves, as a share of its step.
  const auto middle = profile.segment(profile.size() / 3, profile.size() / 3);
  const float steepest =
      (middle.tail(middle.size() - 1) - middle.head(middle.size() - 1)).abs().maxCoeff();
  const std::vector<Valley> valleys = valleys_in(
      profile,
      std::max({kShallowest * (middle.maxCoeff() - middle.minCoeff()), kRinging * steepest, 1.5F}));
  std::vector<Bar> bars;
  std::vector<double> distances;
  int central = 0;
  for (const Valley& valley : valleys) {
    const Eigen::Index off_centre = valley.bottom - profile.size() / 2;
    if (off_centre < 0) central = static_cast<int>(bars.size());
    if (!bars.empty() && std::abs(off_centre) < profile.size() / 4)
      distances.push_back(valley.bottom - (&valley - 1)->bottom);
    const auto half_way = [&](int peak) {
      return flank(profile, peak, valley.bottom, (profile[peak] + profile[valley.bottom]) / 2);
    };
    bars.push_back({half_way(valley.left), half_way(valley.right)});
  }
  if (bars.size() < kFewestBars || distances.size() < 4) return {};
  const auto usual = static_cast<float>(quantile_of(distances, 0.6));
  // Blur leaves a narrow first bar no valley of its own, only a shoulder.
  const auto outer_edge = [&](int peak, int bottom, float inwards) {
    const auto at = [&](float distance) {
      return value_at(profile, static_cast<float>(bottom) + inwards * distance * usual);
    };
    const float grey = Profile::LinSpaced(24, 0, 3).unaryExpr(at).mean();
    const float white = Profile::LinSpaced(8, -1.5F, -0.5F).unaryExpr(at).maxCoeff();
    const float level = std::max(0.4F * white + 0.6F * grey, (white + profile[bottom]) / 2);
    const int from = std::clamp(peak, bottom - static_cast<int>(2 * usual),
                                bottom + static_cast<int>(2 * usual));
    const auto outside = profile.segment(std::min(from, bottom), std::abs(from - bottom) + 1);
    int brightest = 0;
    outside.maxCoeff(&brightest);
    return flank(profile, std::min(from, bottom) + brightest, bottom, level);
  };
  std::vector<Run> runs;
  for (const int first : ends_towards(bars, central, -1, usual)) {
    for (const int last : ends_towards(bars, central, 1, usual)) {
      if (last - first + 1 < kFewestBars) continue;
      runs.push_back({outer_edge(valleys[first].left, valleys[first].bottom, 1),
                      outer_edge(valleys[last].right, valleys[last].bottom, -1), last - first + 1,
                      0, bulge_of(std::span(bars).subspan(first, last - first + 1))});
    }
  }
  // Few codes have fewer bars than this, so blur has hidden the rest.
  constexpr int kUsualBars = 27;
  constexpr float kModulesToABar = 3.5F;
  for (Run& run : runs)
    run.module = runs.back().length() /
                 (kModulesToABar * static_cast<float>(std::max(runs.back().bars, kUsualBars)));
  std::erase_if(runs, [](const Run& run) { return run.length() < 2 * kFewestBars; });
  return runs;
}

}  // namespace onplan::barcode
