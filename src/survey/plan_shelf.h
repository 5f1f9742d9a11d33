// Reads a plan once for all the surveys that use it, in however many threads.
#pragma once

#include <future>
#include <list>
#include <mutex>

#include "plan/plan.h"

namespace onplan {

class PlanShelf {
 public:
  /// It keeps the plans that were last asked for.
  explicit PlanShelf(size_t capacity) : capacity_(capacity) {}

  /// As `read_plan`. The file is read again for other options, such as another laser's height.
  Plan take(const std::filesystem::path& file, const PlanOptions& options, Warnings& warnings);

 private:
  struct Shelved {
    std::filesystem::path file;
    PlanOptions options;
    std::shared_future<std::pair<Plan, Warnings>> reading;
  };

  size_t capacity_;
  std::mutex mutex_;
  std::list<Shelved> plans_;
};

}  // namespace onplan
