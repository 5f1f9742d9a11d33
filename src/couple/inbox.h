// A channel's messages in the order of their steps, however they came.
#pragma once

#include <deque>

#include "couple/messages/codec.h"

namespace onplan::couple {

class Inbox {
 public:
  /// The oldest step that it keeps.
  Step first() const { return first_; }
  /// One after the newest step that it holds.
  Step end() const { return first_ + std::ssize(messages_); }

  /// A message that is too old, or there already, is dropped.
  void put(Step step, std::string_view message) {
    if (step < first_) return;
    if (step >= end()) messages_.resize(step - first_ + 1);
    if (messages_[step - first_].empty()) messages_[step - first_] = message;
  }

  /// Empty if it is not there.
  std::string_view at(Step step) const {
    return step >= first_ && step < end() ? messages_[step - first_] : std::string_view();
  }

  void drop_before(Step step) {
    for (; first_ < step && !messages_.empty(); ++first_) messages_.pop_front();
    first_ = std::max(first_, step);
  }

  /// The first few of those before `limit` that are not there.
  std::vector<Step> missing(Step limit) const {
    constexpr size_t kMost = 64;
    std::vector<Step> steps;
    for (Step step = first_; step < limit && steps.size() < kMost; ++step) {
      if (at(step).empty()) steps.push_back(step);
    }
    return steps;
  }

 private:
  Step first_ = 0;
  std::deque<std::string> messages_;
};

}  // namespace onplan::couple
