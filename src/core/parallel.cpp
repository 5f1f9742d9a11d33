#include "core/parallel.h"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>

namespace onplan {

void parallel_for(size_t count, const std::function<void(size_t)>& work) {
  std::atomic<size_t> next = 0;
  const size_t workers = std::min<size_t>(tbb::this_task_arena::max_concurrency(), count);
  tbb::parallel_for(size_t{0}, workers, [&](size_t /*worker*/) {
    for (size_t i = next++; i < count; i = next++) work(i);
  });
}

int usable_cores(int threads) {
  const int cores = tbb::info::default_concurrency();
  return threads > 0 ? std::min(threads, cores) : cores;
}

void with_threads(int threads, const std::function<void()>& work) {
  tbb::task_arena(usable_cores(threads)).execute(work);
}

}  // namespace onplan
