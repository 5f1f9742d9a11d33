// Work on several cores, done by oneTBB. Its headers are heavy, so they stay behind this one.
#pragma once

#include <cstddef>
#include <functional>

namespace onplan {

/// Calls `work(i)` for every i below `count`, starting them in ascending order.
void parallel_for(size_t count, const std::function<void(size_t)>& work);

/// Does jobs that have nothing to do with each other, starting them in this order.
void in_parallel(std::initializer_list<std::function<void()>> jobs);

/// The cores that this process may use, or `threads` if that is fewer and not 0.
int usable_cores(int threads);

/// Runs `work` with at most `threads` threads; 0 stands for all cores.
void with_threads(int threads, const std::function<void()>& work);

}  // namespace onplan
