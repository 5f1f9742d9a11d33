#include "slam/lidar/mapper.h"

#include <fmt/core.h>

#include <utility>

#include "onplan/error.h"
#include "slam/lidar/chain.h"
#include "slam/lidar/mirror_check.h"
#include "slam/lidar/scan_surface.h"

namespace onplan {
namespace {

struct ScanCounts {
  size_t scans = 0;
  size_t unmatched = 0;
  size_t without_odometry = 0;
  size_t breaks = 0;
};

void report(const ScanCounts& counts, const LidarMap& map, Warnings& warnings) {
  if (counts.unmatched > counts.scans / 100) {
    warnings.push_back(
        fmt::format("{} of {} scans matched nothing seen before; the path is a guess there.",
                    counts.unmatched, counts.scans));
  }
  if (counts.without_odometry > 0) {
    warnings.push_back(
        fmt::format("The odometry froze or jumped at {} of {} scans, which are tracked without it.",
                    counts.without_odometry, counts.scans));
  }
  if (counts.breaks > 0) {
    warnings.push_back(fmt::format(
        "The scans have {} that no odometry bridges and after which the place was not recognised. "
        "Only the longest stretch is used: {} of {} scans, from time {} to {}.",
        counts.breaks == 1 ? "a gap" : "gaps", map.path.size(), counts.scans,
        format_time(map.path.front().time), format_time(map.path.back().time)));
  }
}

}  // namespace

LidarMap map_recording(const Recording& recording, const LidarOptions& options, Warnings& warnings,
                       const Progress& progress) {
  const RecordingSummary& summary = recording.summary();
  Tracker tracker(options);
  std::optional<SubmapChain> chain(options);
  LidarMap longest;
  const auto end_stretch = [&] {
    if (LidarMap map = chain->finish(); map.path.size() > longest.path.size())
      longest = std::move(map);
  };
  MirrorCheck mirror_check;
  ScanCounts counts;
  size_t hits = 0;
  Nanoseconds last_time = 0;
  recording.for_each_scan([&](const Scan& scan) {
    const auto expected = static_cast<double>(summary.lasers[0].scans);
    const double pause = counts.scans > 0 ? to_seconds(scan.time - last_time) : 0;
    const double gap =
        pause > std::max(1.0, 5 * to_seconds(summary.end - summary.start) / expected) ? pause : 0;
    last_time = scan.time;
    const std::vector<Sweep> sweeps = thin_sweeps(scan.sweeps, options);
    const Surface surface = surface_of(sweeps);
    hits += surface.size();
    if (scan.odometry) mirror_check.add(surface, *scan.odometry);
    const Tracker::Step step = tracker.track(surface, scan.odometry, gap);
    if (step.lost) {
      end_stretch();
      tracker = Tracker(options);
      chain.emplace(options).add(scan.time, tracker.track(surface, scan.odometry), sweeps);
    } else {
      chain->add(scan.time, step, sweeps);
    }
    counts.unmatched += !step.matched;
    counts.without_odometry += step.odometry_failed;
    counts.breaks += step.lost;
    progress("Mapping", static_cast<double>(++counts.scans) / expected);
  });
  if (hits == 0) {
    throw InputError(summary.files.front(), summary.lasers.front().name, "no beam hit anything",
                     "Check that the laser was on and that its ranges are in metres");
  }
  if (mirror_check.fits_better_mirrored()) {
    warnings.push_back(std::string("The scans agree with the odometry far better when mirrored: ") +
                       (summary.is_flipped
                            ? "leave out --flip-laser."
                            : "the laser seems to hang upside down or to turn the other way. "
                              "--flip-laser applies that."));
  }
  end_stretch();
  report(counts, longest, warnings);
  return longest;
}

}  // namespace onplan
