#include "survey/plan_shelf.h"

#include <algorithm>

namespace onplan {

Plan PlanShelf::take(const std::filesystem::path& file, const PlanOptions& options,
                     Warnings& warnings) {
  std::unique_lock lock(mutex_);
  const auto found = std::ranges::find_if(
      plans_, [&](const Shelved& each) { return each.file == file && each.options == options; });
  if (found != plans_.end()) {
    plans_.splice(plans_.begin(), plans_, found);
  } else {
    const auto read = [file, options] {
      Warnings own;
      Plan plan = read_plan(file, options, own);
      return std::pair(std::move(plan), std::move(own));
    };
    plans_.push_front({file, options, std::async(std::launch::deferred, read)});
    if (plans_.size() > capacity_) plans_.pop_back();
  }
  const auto reading = plans_.front().reading;
  lock.unlock();
  const auto& [plan, own] = reading.get();
  warnings.insert(warnings.end(), own.begin(), own.end());
  return plan;
}

}  // namespace onplan
