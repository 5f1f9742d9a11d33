// A raw laser log, with a map and some true poses that come from its corrected form.
#pragma once

#include <map>

#include "capture/recording.h"
#include "core/files.h"
#include "core/ros_map.h"
#include "plan/plan.h"
#include "slam/occupancy.h"

namespace onplan {

struct RealLog {
  RealLog(const std::filesystem::path& raw, const std::filesystem::path& corrected) {
    Warnings warnings;
    // The corrected logs have lost their stamps, so a scan is known by its ranges.
    const auto mark_of = [](const Scan& scan) {
      std::vector<long> centimetres;
      for (const Vec2& hit : scan.sweeps[0].hits)
        centimetres.push_back(std::lround(100 * (hit - scan.sweeps[0].origin).norm()));
      return centimetres;
    };
    std::map<std::vector<long>, size_t> indices;
    const auto recording = open_recording(raw, {}, warnings);
    shape = recording->summary().lasers.front().first_scan;
    recording->for_each_scan([&](const Scan& scan) {
      if (!scan.odometry) return;
      indices.emplace(mark_of(scan), scans.size());
      const Rigid2 step =
          scans.empty() ? Rigid2() : wheels_at(scans.size() - 1).inverse() * *scan.odometry;
      metres.push_back(step.translation().norm() + (scans.empty() ? 0 : metres.back()));
      scans.push_back(scan);
    });
    std::vector<Sweep> sweeps;
    open_recording(corrected, {}, warnings)->for_each_scan([&](const Scan& scan) {
      append(sweeps, scan.odometry.value(), scan.sweeps);
      if (const auto found = indices.find(mark_of(scan)); found != indices.end())
        truth[found->second] =
            *scan.odometry *
            Rigid2(scan.sweeps[0].origin - scans[found->second].sweeps[0].origin, 0);
    });
    map = draw_occupancy(sweeps, 0.05);
    const ScratchFolder scratch;
    OutputFolder folder(scratch.path(), {});
    write_ros_map(map, folder);
    folder.commit();
    plan = read_plan(scratch.path() / "map.yaml", {}, warnings);
  }

  Rigid2 wheels_at(size_t index) const { return scans[index].odometry.value_or(Rigid2()); }

  RangeScan shape;
  std::vector<Scan> scans;
  std::vector<double> metres;      ///< Driven by each scan.
  std::map<size_t, Rigid2> truth;  ///< Of some of the scans.
  OccupancyMap map;
  Plan plan;
};

}  // namespace onplan
