#include "couple/wrapper.h"

#include <fmt/core.h>

#include "core/bytes.h"

namespace onplan::couple {

Wrapper::Wrapper(const Coupling& coupling, const Model& model, std::unique_ptr<Function> function)
    : coupling_(coupling),
      model_(model),
      reach_(2 * coupling.lead()),
      function_(std::move(function)),
      inboxes_(model.inputs.size()),
      request_(encode(model.parameter_type, model.parameters)),
      outputs_(model.outputs.size()) {
  for (const Output& output : model.outputs) request_ += output.initial;
  call(false);
}

std::string_view Wrapper::call(bool is_step) {
  const auto [is_done, bytes] = function_->call(request_);
  if (!is_done)
    throw InputError(model_.function,
                     is_step ? fmt::format("step {} of `{}`", step_, model_.name) : "",
                     std::string(bytes), "Correct the function, or what it is given");
  return bytes;
}

void Wrapper::receive(size_t input, Step step, std::string_view message) {
  if (step < horizon(input)) inboxes_[input].put(step, message);
}

Step Wrapper::horizon(size_t input) const {
  return coupling_.source_of(model_.inputs[input].channel).steps_before(tick() + reach_);
}

bool Wrapper::has(size_t input) const {
  const Inbox& inbox = inboxes_[input];
  for (Step step = coupling_.latest(model_.inputs[input], tick()); step >= inbox.first(); --step) {
    if (inbox.at(step).empty()) return false;
  }
  return true;
}

bool Wrapper::is_ready() const {
  for (size_t input = 0; input < inboxes_.size(); ++input) {
    if (!has(input)) return false;
  }
  return !is_done();
}

const std::vector<std::string>& Wrapper::advance() {
  request_.clear();
  put(request_, step_);
  put(request_, coupling_.seconds(tick()));
  put(request_, coupling_.seconds(model_.every));
  for (size_t i = 0; i < inboxes_.size(); ++i) {
    const Input& input = model_.inputs[i];
    const Step latest = coupling_.latest(input, tick());
    for (Step step = latest; step > latest - input.history; --step) {
      if (step < 0) request_ += coupling_.initial(input.channel, step);
      request_ += inboxes_[i].at(step);
    }
    inboxes_[i].drop_before(coupling_.latest(input, tick() + model_.every) - input.history + 1);
  }
  ByteReader reply(call(true));
  for (std::string& message : outputs_) {
    message = reply.sized();
    set_step(message, step_);
  }
  ++step_;
  return outputs_;
}

}  // namespace onplan::couple
