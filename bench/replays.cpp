// Starts the localizer at places spread evenly over a real log. Some metres after it is located,
// the log is spliced to another place, with no jump in the odometry.
// Usage: replays RAW CORRECTED COUNT OFFSET
// A row for each: the first scan; metres until located; the worst error in metres while located;
// metres from the splice until that was noticed, and until located anew; the worst error then.
// What never happened is `inf`.
#include <fmt/core.h>

#include "core/parallel.h"
#include "core/random.h"
#include "place/live/estimator.h"
#include "real_log.h"

namespace onplan {
namespace {

constexpr double kLongestRun = 40;  // Metres.
constexpr double kFollowed = 5;

struct Stretch {
  double noticed = INFINITY;
  double located = INFINITY;
  double worst_error = 0;
  Rigid2 last_odometry;
  Nanoseconds last_time = 0;
};

// It goes on from where `before` ended.
Stretch play(const RealLog& log, size_t first, const Stretch& before, Estimator& estimator) {
  Stretch stretch;
  for (size_t i = first; i < log.scans.size(); ++i) {
    const double metres = log.metres[i] - log.metres[first];
    if (metres > std::min(kLongestRun, stretch.located) + kFollowed) break;
    Scan scan = log.scans[i];
    scan.odometry = stretch.last_odometry =
        before.last_odometry * log.wheels_at(first).inverse() * log.wheels_at(i);
    scan.time = stretch.last_time =
        before.last_time + kSecond / 5 + scan.time - log.scans[first].time;
    const Belief& belief = estimator.update(scan, {});
    const auto truth = log.truth.find(i);
    if (!belief.is_located() || before.last_time == 0)
      stretch.noticed = std::min(stretch.noticed, metres);
    if (!belief.is_located() || metres < stretch.noticed) continue;
    stretch.located = std::min(stretch.located, metres);
    if (truth != log.truth.end())
      stretch.worst_error =
          std::max(stretch.worst_error,
                   (truth->second.translation() - belief.rivals[0].pose.translation()).norm());
  }
  return stretch;
}

void replay(const RealLog& log, size_t count, double offset) {
  const Chart chart(log.plan, {});
  const double span = log.metres[log.truth.rbegin()->first] - 15;
  const auto scan_at = [&](double share) -> size_t {
    return std::ranges::lower_bound(log.metres, share * span) - log.metres.begin();
  };
  const auto place_of = [&](size_t scan) {
    return log.truth.lower_bound(scan)->second.translation();
  };
  std::vector<std::string> rows(count);
  parallel_for(count, [&](size_t i) {
    const size_t first = scan_at((static_cast<double>(i) + offset) / static_cast<double>(count));
    Random random(first);
    const auto estimator = make_estimator(Method::kJoint, chart, 1);
    const Stretch start = play(log, first, {}, *estimator);
    const size_t left =
        scan_at(std::min(1.0, (log.metres[first] + start.located + kFollowed) / span));
    size_t spliced = left;
    while ((place_of(spliced) - place_of(left)).norm() < 3) spliced = scan_at(random.uniform());
    const Stretch after = play(log, spliced, start, *estimator);
    rows[i] = fmt::format("{} {:.2f} {:.3f} {:.2f} {:.2f} {:.3f}\n", first, start.located,
                          start.worst_error, after.noticed, after.located, after.worst_error);
  });
  for (const std::string& row : rows) fmt::print("{}", row);
}

}  // namespace
}  // namespace onplan

int main(int count, char** arguments) try {
  if (count != 5)
    throw std::runtime_error(
        "give the raw log, the corrected log, a count, and an offset from 0 to 1");
  onplan::replay({arguments[1], arguments[2]}, std::stoul(arguments[3]), std::stod(arguments[4]));
} catch (const std::exception& error) {
  std::fprintf(stderr, "replays: %s\n", error.what());
  return 1;
}
