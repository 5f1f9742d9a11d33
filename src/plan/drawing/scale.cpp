#include "plan/drawing/scale.h"

#include <algorithm>
#include <regex>

#include "core/text.h"
#include "plan/drawing/parallels.h"
#include "plan/drawing/swings.h"
#include "plan/vocabulary.h"

namespace onplan {
namespace {

using Weighted = std::vector<std::pair<double, double>>;

double quantile(Weighted values, double share) {
  std::ranges::sort(values);
  double left = 0;
  for (const auto& [value, weight] : values) left += share * weight;
  for (const auto& [value, weight] : values) {
    if ((left -= weight) <= 0) return value;
  }
  return 0;
}

// Those of the walls, if any layer is named so. Pens that seldom draw walls count only if there are
// no others, as on a sheet that is all in colour.
std::vector<Segment> telling_lines(const Drawing& drawing) {
  std::array<std::vector<Segment>, 2> others_and_walls;
  for (const bool takes_any : {false, true}) {
    for (const Pen& pen : drawing.pens) {
      if (!takes_any &&
          (pen.hidden || pen.dashed || pen.pale || speaks_of(pen.name, Subject::kNote)))
        continue;
      std::vector<Segment>& lines = others_and_walls[speaks_of(pen.name, Subject::kWall)];
      std::ranges::copy(segments_of(pen.strokes), std::back_inserter(lines));
      for (const Region& fill : pen.fills)
        std::ranges::copy(edges_of(fill), std::back_inserter(lines));
    }
    if (!others_and_walls[0].empty() || !others_and_walls[1].empty()) break;
  }
  return others_and_walls[others_and_walls[1].size() >= 8];
}

// Student's, with two degrees of freedom, in the logarithm: now and then a gauge is quite wrong.
double log_likelihood(double value, double usual, double spread) {
  return -1.5 * std::log1p(square(std::log(value / usual) / spread) / 2);
}

}  // namespace

Gauges::Gauges(const Drawing& drawing) {
  const SegmentIndex lines(telling_lines(drawing));
  for (const int axis : {0, 1}) {
    Weighted ends;
    for (const Segment& line : lines.segments())
      ends.insert(ends.end(), {{line.from[axis], line.length()}, {line.to[axis], line.length()}});
    size = std::max(size, quantile(ends, 0.95) - quantile(ends, 0.05));
  }
  Weighted gaps;
  const size_t stride = 1 + lines.segments().size() / 5000;
  for (size_t i = 0; i < lines.segments().size(); i += stride) {
    const Segment& line = lines.segments()[i];
    for (const Segment& face : {line, Segment{line.to, line.from}}) {
      const double thickest = std::min(line.length() / 4, size / 15);
      for (const Strip& strip : strips_beside(face, lines, size / 4000, thickest))
        gaps.emplace_back(strip.thickness(), strip.face.length());
    }
  }
  wall = quantile(gaps, 0.5);
  // Chairs and basins have arcs too, but no door is under a thousandth or over a quarter of its
  // building.
  for (const Swing& swing : find_swings(drawing)) {
    if (swing.radius() > size / 400 && swing.radius() < size / 4) doors.push_back(swing.radius());
  }
}

double Gauges::likelihood(double metres) const {
  constexpr double kDoorsThatCount = 4;  // The doors of one building are no independent witnesses.
  double sum = -square(std::log(metres * size / 25)) / 2;
  if (wall > 0) sum += log_likelihood(metres * wall, 0.18, 0.5);
  const auto count = static_cast<double>(doors.size());
  for (const double door : doors)
    sum += std::min(kDoorsThatCount / count, 1.0) * log_likelihood(metres * door, 0.85, 0.12);
  return sum;
}

double Gauges::likeliest() const {
  std::vector<double> tried(1200);
  for (size_t i = 0; i < tried.size(); ++i) tried[i] = 2 / size * std::pow(1.005, i);
  return std::ranges::max(tried, {}, [&](double metres) { return likelihood(metres); });
}

std::vector<double> printed_scales(const std::string& text) {
  static const std::regex kRatio(R"((?:^|[^\d.:/])1 ?(:|/) ?(\d{2,4})(?![\d:/"]))");
  static const std::regex kImperial(
      R"((?:(\d) )?(\d{1,2})(?:/(\d{1,2}))? ?(?:"|''|”|″) ?= ?(\d{1,3}) ?(?:'|’|′))");
  static const std::regex kScaleWord("scal|chelle|stab|schaal|skala|масштаб", std::regex::icase);
  constexpr size_t kLongestLine = 300;
  std::vector<double> scales;
  for (size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find('\n', start), text.size());
    const std::string line = text.substr(start, std::min(end - start, kLongestLine));
    const auto number = [](const std::ssub_match& digits, double absent) {
      return parse_number(digits.str()).value_or(absent);
    };
    for (std::sregex_iterator found(line.begin(), line.end(), kImperial), none; found != none;
         ++found) {
      const std::smatch& match = *found;
      scales.push_back(12 * number(match[4], 1) /
                       (number(match[1], 0) + number(match[2], 1) / number(match[3], 1)));
    }
    for (std::sregex_iterator found(line.begin(), line.end(), kRatio), none; found != none;
         ++found) {
      // A time of day or a ramp's slope is seldom so round.
      const double scale = number((*found)[2], 1);
      const bool round = std::fmod(scale, 25) == 0 || scale == 20;
      if (((*found)[1] == ":" && round) || std::regex_search(line, kScaleWord))
        scales.push_back(scale);
    }
  }
  std::erase_if(scales, [](double scale) { return !(scale >= 5 && scale <= 5000); });
  std::vector<double> distinct;
  for (const double scale : scales) {
    if (std::ranges::count(distinct, scale) == 0) distinct.push_back(scale);
  }
  std::ranges::stable_sort(distinct, std::greater(),
                           [&](double scale) { return std::ranges::count(scales, scale); });
  return distinct;
}

}  // namespace onplan
