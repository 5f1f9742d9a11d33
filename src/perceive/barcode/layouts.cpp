// The widths are those of ISO/IEC 15420 (EAN), 15417 (Code 128), 16388 (Code 39) and 16390 (ITF).
#include "perceive/barcode/layouts.h"

#include <algorithm>
#include <array>
#include <deque>
#include <numeric>

#include "core/text.h"

namespace onplan::barcode {
namespace {

// Modules, of bars and spaces in turn. Q is a quiet zone, and W a wide element.
using Widths = std::vector<std::string>;

constexpr std::string_view kEanDigits = "3211 2221 2122 1411 1132 1231 1114 1312 1213 3112";
constexpr std::string_view kCode128Values =
    "212222 222122 222221 121223 121322 131222 122213 122312 132212 221213 221312 231212 112232 "
    "122132 122231 113222 123122 123221 223211 221132 221231 213212 223112 312131 311222 321122 "
    "321221 312212 322112 322211 212123 212321 232121 111323 131123 131321 112313 132113 132311 "
    "211313 231113 231311 112133 112331 132131 113123 113321 133121 313121 211331 231131 213113 "
    "213311 213131 311123 311321 331121 312113 312311 332111 314111 221411 431111 111224 111422 "
    "121124 121421 141122 141221 112214 112412 122114 122411 142112 142211 241211 221114 413111 "
    "241112 134111 111242 121142 121241 114212 124112 124211 411212 421112 421211 212141 214121 "
    "412121 111143 111341 131141 114113 114311 411113 411311 113141 114131 311141 411131";
constexpr std::string_view kTwoOfFive =
    "11WW1 W111W 1W11W WW111 11W1W W1W11 1WW11 111WW W11W1 1W1W1";

Widths listed(std::string_view list) {
  const std::vector<std::string_view> words = split_words(list);
  return {words.begin(), words.end()};
}

// Every row of bars with every row of spaces between them.
Widths interleaved(const Widths& bars, const Widths& spaces) {
  Widths symbols;
  for (const std::string& dark : bars) {
    for (const std::string& light : spaces) {
      std::string& symbol = symbols.emplace_back();
      for (size_t i = 0; i < dark.size(); ++i) symbol += {dark[i], light[i]};
    }
  }
  return symbols;
}

class Catalogue {
 public:
  Catalogue() {
    constexpr int kMostSymbols = 40;
    add_ean();
    const auto add_lengths = [&](const Alphabet* start, const Alphabet* data, const Alphabet* stop,
                                 int fewest, int most, bool has_check) {
      for (int count = fewest; count <= most; ++count)
        add({{start, 1}, {data, count}, {stop, 1}}, has_check);
    };
    add_lengths(alphabet(listed("Q211412 Q211214 Q211232"), false),
                alphabet(listed(kCode128Values), true), alphabet({"2331112Q"}, true), 3,
                kMostSymbols, true);
    Widths code39 = interleaved(listed(kTwoOfFive), listed("W1111 1W111 11W11 111W1"));
    for (const std::string& sign : interleaved({"11111"}, listed("WWW11 WW1W1 W1WW1 1WWW1")))
      code39.push_back(sign);
    std::erase(code39, "1W11W1W111");  // The asterisk, which starts and stops.
    for (const int wide : {2 * kTicks, 5 * kTicks / 2, 3 * kTicks}) {
      add_lengths(alphabet({"Q1W11W1W111"}, false, wide), alphabet(code39, true, wide),
                  alphabet({"1W11W1W11Q"}, true, wide), 3, kMostSymbols / 2, false);
      add_lengths(alphabet({"Q1111"}, false),
                  alphabet(interleaved(listed(kTwoOfFive), listed(kTwoOfFive)), true, wide),
                  alphabet({"W11Q"}, true, wide), 3, kMostSymbols / 4, false);
    }
  }

  std::vector<Layout> layouts;

 private:
  const Alphabet* alphabet(const Widths& symbols, bool starts_dark, int wide = 0) {
    std::vector<float> ticks;
    for (const std::string& symbol : symbols) {
      bool is_dark = starts_dark;
      for (const char width : symbol) {
        ticks.insert(ticks.end(),
                     width == 'Q'   ? kQuietTicks
                     : width == 'W' ? wide
                                    : kTicks * (width - '0'),
                     is_dark ? 1 : 0);
        is_dark = !is_dark;
      }
    }
    return &alphabets_.emplace_back(
        Alphabet::Map(ticks.data(), std::ssize(ticks) / std::ssize(symbols), std::ssize(symbols)));
  }

  void add(std::initializer_list<std::pair<const Alphabet*, int>> stretches, bool has_check) {
    Layout& layout = layouts.emplace_back(Layout{.has_check = has_check});
    for (const auto& [symbols, count] : stretches) {
      layout.slots.insert(layout.slots.end(), count, symbols);
      layout.choice += count * std::log(static_cast<double>(symbols->cols()));
      layout.ticks += count * static_cast<int>(symbols->rows());
    }
    const Eigen::ArrayXf ticks = draw(layout, std::vector<int>(layout.slots.size()));
    layout.bars =
        static_cast<int>((ticks.tail(layout.ticks - 1) > ticks.head(layout.ticks - 1)).count());
  }

  void add_ean() {
    Widths either = listed(kEanDigits);
    for (const std::string& digit : listed(kEanDigits))
      either.emplace_back(digit.rbegin(), digit.rend());
    const Alphabet* start = alphabet({"Q111"}, false);
    const Alphabet* odd = alphabet(listed(kEanDigits), false);
    const Alphabet* middle = alphabet({"11111"}, false);
    const Alphabet* right = alphabet(listed(kEanDigits), true);
    const Alphabet* stop = alphabet({"111Q"}, true);
    add({{start, 1}, {odd, 1}, {alphabet(either, false), 5}, {middle, 1}, {right, 6}, {stop, 1}},
        true);
    add({{start, 1}, {odd, 4}, {middle, 1}, {right, 4}, {stop, 1}}, true);
  }

  std::deque<Alphabet> alphabets_;
};

}  // namespace

const std::vector<Layout>& all_layouts() {
  static const Catalogue catalogue;
  return catalogue.layouts;
}

Eigen::ArrayXf draw(const Layout& layout, const std::vector<int>& symbols) {
  Eigen::ArrayXf ticks(layout.ticks);
  Eigen::Index next = 0;
  for (size_t i = 0; i < symbols.size(); ++i) {
    ticks.segment(next, layout.slots[i]->rows()) = layout.slots[i]->col(symbols[i]);
    next += layout.slots[i]->rows();
  }
  return ticks;
}

}  // namespace onplan::barcode
