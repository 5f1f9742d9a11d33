#include "core/parallel.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

namespace onplan {
namespace {

#ifdef __SANITIZE_THREAD__
// The sanitizer cannot see how oneTBB hands work over, and would take all of it for races. So our
// work gets plain threads, and that of Embree and OpenCV stays on the thread that asks for it.
const tbb::global_control no_tbb_workers(tbb::global_control::max_allowed_parallelism, 1);

void run_workers(size_t workers, const std::function<void()>& work) {
  std::vector<std::future<void>> others;
  for (size_t i = 1; i < workers; ++i) others.push_back(std::async(std::launch::async, work));
  work();
  for (std::future<void>& other : others) other.get();
}
#else
void run_workers(size_t workers, const std::function<void()>& work) {
  tbb::parallel_for(size_t{0}, workers, [&](size_t /*worker*/) { work(); });
}
#endif

}  // namespace

void parallel_for(size_t count, const std::function<void(size_t)>& work) {
  std::atomic<size_t> next = 0;
  run_workers(std::min<size_t>(tbb::this_task_arena::max_concurrency(), count), [&] {
    for (size_t i = next++; i < count; i = next++) work(i);
  });
}

void in_parallel(std::initializer_list<std::function<void()>> jobs) {
  parallel_for(jobs.size(), [&](size_t i) { jobs.begin()[i](); });
}

int usable_cores(int threads) {
  const int cores = tbb::info::default_concurrency();
  return threads > 0 ? std::min(threads, cores) : cores;
}

void with_threads(int threads, const std::function<void()>& work) {
  tbb::task_arena(usable_cores(threads)).execute(work);
}

}  // namespace onplan
