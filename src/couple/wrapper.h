// Keeps one model's time and its inputs, and calls its function when they are there. It is the
// same on every transport.
#pragma once

#include "couple/functions/function.h"
#include "couple/inbox.h"

namespace onplan::couple {

class Wrapper {
 public:
  Wrapper(const Coupling& coupling, const Model& model, std::unique_ptr<Function> function);

  /// Of its next step.
  Step step() const { return step_; }
  Tick tick() const { return step_ * model_.every; }
  bool is_done() const { return tick() >= coupling_.ticks; }

  /// One that is far ahead of its time is dropped, so that a model that lags needs no more memory.
  void receive(size_t input, Step step, std::string_view message);

  /// The first step of that input that it would drop.
  Step horizon(size_t input) const;
  const Inbox& inbox(size_t input) const { return inboxes_[input]; }
  /// Whether the next step has all that it needs of that input.
  bool has(size_t input) const;
  bool is_ready() const;

  /// Gives a message for each output. They last until the next step.
  const std::vector<std::string>& advance();

 private:
  std::string_view call(bool is_step);

  const Coupling& coupling_;
  const Model& model_;
  Tick reach_;
  std::unique_ptr<Function> function_;
  std::vector<Inbox> inboxes_;
  Step step_ = 0;
  std::string request_;
  std::vector<std::string> outputs_;
};

}  // namespace onplan::couple
