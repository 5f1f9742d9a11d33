#include "slam/visual/view_stream.h"

#include <fmt/core.h>

#include <utility>

#include "core/parallel.h"
#include "onplan/error.h"

namespace onplan::visual {

void for_each_view(const Footage& footage, const Rig& rig, Nanoseconds interval,
                   const std::function<bool(View, const std::optional<Rigid2>&)>& take,
                   Warnings& warnings, bool with_patches) {
  constexpr size_t kBatch = 12;
  struct Job {
    PendingShot shot;
    View view;
    std::string fault;
  };
  std::vector<Job> coming;
  std::vector<Job> ready;
  std::vector<std::string> faults;
  bool wanted = true;
  const auto develop = [&](Job& job) {
    try {
      Shot shot = job.shot.develop();
      if (!rig.has_depth) shot.depth = {};
      job.view = make_view(job.shot.time, std::move(shot), rig, with_patches);
    } catch (const InputError& error) {
      job.view.time = job.shot.time;
      job.fault = error.what();
    }
  };
  const auto work = [&] {
    parallel_for(coming.size() + 1, [&](size_t task) {
      if (task > 0) return develop(coming[task - 1]);
      for (Job& job : ready) {
        if (!job.fault.empty()) faults.push_back(job.fault);
        wanted = wanted && take(std::move(job.view), job.shot.odometry);
      }
    });
    ready = std::exchange(coming, {});
  };
  Nanoseconds due = std::numeric_limits<Nanoseconds>::min();
  footage.for_each_shot(
      [&](PendingShot shot) {
        if (shot.time < due) return true;
        due = shot.time + interval;
        coming.push_back({std::move(shot)});
        if (coming.size() == (interval > 0 ? 2 : kBatch)) work();
        return wanted;
      },
      warnings);
  for (int round = 0; round < 2 && wanted; ++round) work();
  if (!faults.empty())
    warnings.push_back(
        fmt::format("Pictures that cannot be used: {}, such as {}", faults.size(), faults[0]));
}

}  // namespace onplan::visual
