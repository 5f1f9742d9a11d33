// One model's side of a run over a network.
//
// It keeps what it has sent until the watermark passes it, and sends it again on request. What it
// misses from before the watermark comes from the run's history. So a model that starts anew needs
// no saved state: it takes all its steps again, in silence, until it has caught up.
#include <fmt/core.h>

#include "core/interrupts.h"
#include "couple/network/link.h"
#include "couple/wrapper.h"

namespace onplan::couple {
namespace {

// Long enough for a cluster to elect a leader, or for a conductor to wait on its disk.
constexpr std::chrono::seconds kLongestSilence(60);

class Member : public Listener {
 public:
  Member(const Coupling& coupling, size_t model, Link& link, const Beat& expected)
      : coupling_(coupling),
        model_(coupling.models[model]),
        link_(link),
        backoff_(link.patience()),
        beat_(expected),
        report_{.model = model},
        sent_(model_.outputs.size()),
        digests_(model_.outputs.size()),
        sources_(model_.inputs.size()) {}

  void run(const std::function<std::unique_ptr<Function>()>& load) {
    try {
      wrapper_.emplace(coupling_, model_, load());
      while (!beat_.is_last() && !wrapper_->is_done()) turn();
      report_.is_done = wrapper_->is_done();
    } catch (const InputError& fault) {
      if (is_stranger_ || beat_.run == 0) throw;
      report_.fault = fault;
    }
    for (const Digest& each : digests_) report_.digest += each.value;
    for (report(); !beat_.is_last();) idle(std::chrono::milliseconds(100));
    if (report_.fault) throw InputError(*report_.fault);
    if (beat_.state == Beat::State::kGivenUp)
      throw std::runtime_error("the run was given up; `onplan couple run` says why");
  }

 private:
  struct Source {
    std::unique_ptr<History> history;
    Step asked_until = 0;
  };

  void turn() {
    const bool may_step = wrapper_->tick() < beat_.until;
    if (may_step && wrapper_->is_ready()) return step();
    const bool is_overdue = backoff_.is_due();
    for (size_t input = 0; may_step && input < sources_.size(); ++input) {
      if (!wrapper_->has(input)) ask(input, is_overdue);
    }
    if (!may_step) link_.flush();
    if (!may_step || !wrapper_->is_ready()) idle(backoff_.left());
  }

  void step() {
    const bool is_news = wrapper_->tick() >= beat_.watermark;
    const Step number = wrapper_->step();
    for (size_t output = 0; const std::string& message : wrapper_->advance()) {
      digests_[output].add(message);
      sent_[output].drop_before(std::min(number, model_.steps_before(beat_.watermark)));
      sent_[output].put(number, message);
      if (is_news) link_.publish(model_.outputs[output].channel, message);
      ++output;
    }
    backoff_.reset();
    throw_if_interrupted();
    if (wrapper_->is_ready()) link_.wait(Duration::zero(), *this);
  }

  // What is recorded was sent long ago, so there is no use in waiting for it.
  void ask(size_t input, bool is_overdue) {
    const Input& port = model_.inputs[input];
    Source& source = sources_[input];
    const Inbox& inbox = wrapper_->inbox(input);
    const Step needed = coupling_.latest(port, wrapper_->tick()) + 1;
    const Step recorded = std::min(coupling_.source_of(port.channel).steps_before(beat_.watermark),
                                   wrapper_->horizon(input));
    Want want{port.channel,
              inbox.missing(is_overdue ? std::max({needed, recorded, inbox.end()}) : recorded)};
    if (want.steps.empty() || (!is_overdue && want.steps.front() < source.asked_until)) return;
    source.asked_until = want.steps.back() + 1;
    if (!source.history) source.history = link_.history(port.channel);
    if (!source.history || want.steps.front() >= recorded) return link_.send(want);
    std::erase_if(want.steps, [&](Step each) { return each >= recorded; });
    for (const std::string& message : source.history->recall(want.steps))
      wrapper_->receive(input, step_on(coupling_, port.channel, message), message);
  }

  void idle(Duration longest) {
    throw_if_interrupted();
    const Stopwatch::time_point start = Stopwatch::now();
    link_.wait(longest, *this);
    if (has_heard_) silence_ += std::min(Stopwatch::now() - start, longest);
    if (silence_ > kLongestSilence)
      throw std::runtime_error(
          "nothing has come from `onplan couple run` for a minute: it was killed, or the network "
          "is down");
  }

  void report() {
    report_.run = beat_.run;
    link_.flush();
    if (has_heard_) link_.send(report_);
  }

  void on_message(size_t channel, std::string_view message) override {
    for (size_t input = 0; has_heard_ && wrapper_ && input < sources_.size(); ++input) {
      if (model_.inputs[input].channel == channel)
        wrapper_->receive(input, step_on(coupling_, channel, message), message);
    }
  }

  void on(const Beat& beat) override {
    if (beat_.run == 0 ? beat.is_last() : beat.run != beat_.run) return;
    is_stranger_ = beat.digest != beat_.digest;
    if (is_stranger_)
      throw InputError(coupling_.folder, "",
                       "these files, or the values of --set, are not those of the run",
                       "Copy the folder from where the run was started, and give the same --set");
    Warnings none;
    if (!std::exchange(has_heard_, true)) link_.begin(beat.run, none);
    silence_ = Duration::zero();
    if (beat.is_last() || (!beat_.is_last() && beat.until >= beat_.until)) beat_ = beat;
    if (!beat.is_last() && (beat.until == 0 || report_.is_done || report_.fault)) report();
  }

  void on(const Want& want) override {
    for (size_t output = 0; output < sent_.size(); ++output) {
      if (model_.outputs[output].channel != want.channel) continue;
      for (const Step each : want.steps) {
        if (const std::string_view message = sent_[output].at(each); !message.empty())
          link_.resend(want, message);
      }
    }
  }

  const Coupling& coupling_;
  const Model& model_;
  Link& link_;
  Backoff backoff_;
  Beat beat_;
  Report report_;
  std::optional<Wrapper> wrapper_;
  std::vector<Inbox> sent_;
  std::vector<Digest> digests_;
  std::vector<Source> sources_;
  bool has_heard_ = false;
  bool is_stranger_ = false;
  Duration silence_{};
};

}  // namespace

void join(const Coupling& coupling, size_t model, const RunOptions& options,
          const Invitation& invitation) {
  const Model& own = coupling.models[model];
  if (own.language == Language::kOwnProgram)
    throw InputError(own.file, "",
                     "this model is a program of its own, with no function for onplan to run",
                     "Start that program, with LCM_DEFAULT_URL set to the run's --lcm");
  const std::unique_ptr<Link> link = open_link(coupling, options.network, model);
  Workshop workshop;
  Member(coupling, model, *link, {invitation.run, digest_of(coupling, options.overrides)}).run([&] {
    return invitation.library.empty() ? workshop.load(own) : load_library(own, invitation.library);
  });
}

}  // namespace onplan::couple
