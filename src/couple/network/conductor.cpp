// The process that starts a run over a network, records it, and keeps its time.
//
// The models pace each other through their inputs. The conductor only holds back those that would
// run far ahead: its beats give the tick before which all is recorded, and the tick they may reach.
#include <fmt/format.h>

#include <random>
#include <thread>

#include "core/interrupts.h"
#include "couple/inbox.h"
#include "couple/network/archive.h"
#include "couple/network/link.h"
#include "couple/network/nats_server.h"
#include "couple/network/troupe.h"

namespace onplan::couple {
namespace {

using std::chrono::milliseconds;

class Conductor : public Listener {
 public:
  Conductor(const Coupling& coupling, const RunOptions& options, Recorder& recorder,
            std::int64_t run, NatsServer* server)
      : coupling_(coupling),
        options_(options),
        recorder_(recorder),
        server_(server),
        link_(open_link(coupling, options.network, {})),
        troupe_(coupling, options, run),
        beat_{.run = run, .digest = digest_of(coupling, options.overrides)},
        lead_(coupling.lead()),
        beat_span_(std::max<Duration>(milliseconds(50), 2 * usual_patience(coupling))),
        backoff_(link_->patience()),
        inboxes_(coupling.channels.size()),
        reports_(coupling.models.size()) {
    if (options.network.transport == Transport::kLcm) archive_.emplace(coupling.channels.size());
  }

  Outcome run() {
    link_->begin(beat_.run, outcome_.warnings);
    try {
      gather();
      play();
    } catch (...) {
      troupe_.kill();
      end(Beat::State::kGivenUp);
      throw;
    }
    end(Beat::State::kComplete);
    return outcome_;
  }

 private:
  bool is_own_program(size_t model) const {
    return coupling_.models[model].language == Language::kOwnProgram;
  }
  Tick next_tick(size_t channel) const {
    return std::min(recorder_[channel].steps * coupling_.source_of(channel).every, coupling_.ticks);
  }
  double elapsed() const {
    return std::chrono::duration<double>(Stopwatch::now() - start_).count();
  }

  bool is_needed(size_t model) const {
    const auto is_open = [&](const Output& output) {
      return next_tick(output.channel) < coupling_.ticks;
    };
    return std::ranges::any_of(coupling_.models[model].outputs, is_open) ||
           !(is_own_program(model) || (reports_[model] && reports_[model]->is_done));
  }

  template <typename Test>
  std::vector<std::string> models_that(Test test) const {
    std::vector<std::string> names;
    for (size_t model = 0; model < reports_.size(); ++model) {
      if (test(model)) names.push_back(coupling_.models[model].name);
    }
    return names;
  }

  // It lasts a few beats at least, in which another run on the same network would be heard.
  void gather() {
    troupe_.start();
    start_ = Stopwatch::now();
    for (bool has_told = false;;) {
      const auto absent =
          models_that([&](size_t model) { return !reports_[model] && !is_own_program(model); });
      if (absent.empty() && elapsed() > 0.15) break;
      options_.progress("Waiting for the models", 1 - static_cast<double>(absent.size()) /
                                                          static_cast<double>(reports_.size()));
      if (!options_.elsewhere.empty() && elapsed() > 2 && !std::exchange(has_told, true))
        options_.tell(fmt::format("Waiting for {}.\n", fmt::join(absent, ", ")));
      turn(beat_span_);
    }
    start_ = last_progress_ = Stopwatch::now();
  }

  void play() {
    for (Tick announced = -lead_; beat_.watermark < coupling_.ticks;) {
      Tick watermark = coupling_.ticks;
      for (size_t channel = 0; channel < inboxes_.size(); ++channel)
        watermark = std::min(watermark, next_tick(channel));
      if (watermark > beat_.watermark) last_progress_ = Stopwatch::now();
      beat_.watermark = watermark;
      const double paced =
          options_.pace > 0 ? 1 + elapsed() * options_.pace / coupling_.tick : HUGE_VAL;
      beat_.until = static_cast<Tick>(std::min(static_cast<double>(watermark + lead_), paced));
      if (watermark - announced >= lead_ / 4) {
        announced = watermark;
        link_->send(beat_);
      }
      if (backoff_.is_due()) ask();
      options_.progress("Running",
                        static_cast<double>(watermark) / static_cast<double>(coupling_.ticks));
      if (watermark < coupling_.ticks) turn(backoff_.left());
    }
    outcome_.seconds = elapsed();
    while (!models_that([&](size_t model) { return is_needed(model); }).empty()) turn(beat_span_);
    for (size_t model = 0; model < reports_.size(); ++model) require_repeatable(model);
  }

  void turn(Duration longest) {
    throw_if_interrupted();
    if (const auto now = Stopwatch::now(); now >= next_beat_) {
      next_beat_ = now + beat_span_;
      link_->send(beat_);
      watch();
      if (beat_.until > 0 && now - last_progress_ > std::chrono::seconds(10)) tell_of_delay();
    }
    link_->wait(std::clamp(next_beat_ - Stopwatch::now(), Duration::zero(), longest), *this);
  }

  // A model that is done still answers for its last messages, until the watermark has passed them.
  void watch() {
    if (server_ != nullptr) server_->require_running();
    const auto is_missed = [&](size_t model) {
      return is_needed(model) || (beat_.watermark < coupling_.ticks && !is_own_program(model));
    };
    for (const size_t model : troupe_.restart(is_missed)) {
      ++outcome_.restarts;
      reports_[model].reset();
    }
  }

  void tell_of_delay() {
    if (std::exchange(told_at_, beat_.watermark) == beat_.watermark ||
        beat_.until <= beat_.watermark)
      return;
    for (const size_t model : coupling_.order) {
      const auto is_late = [&](const Output& output) {
        return next_tick(output.channel) == beat_.watermark;
      };
      if (is_needed(model) && (beat_.watermark == coupling_.ticks ||
                               std::ranges::any_of(coupling_.models[model].outputs, is_late)))
        return options_.tell(fmt::format("Still waiting for `{}`, at {} s.\n",
                                         coupling_.models[model].name,
                                         coupling_.seconds(beat_.watermark)));
    }
  }

  // For gaps, and if all is quiet, for what comes next: the last message may be the lost one.
  void ask() {
    const bool is_quiet = !std::exchange(has_recorded_, false);
    if (!is_quiet) backoff_.reset();
    for (size_t channel = 0; channel < inboxes_.size(); ++channel) {
      const Inbox& inbox = inboxes_[channel];
      const size_t source = coupling_.channels[channel].source;
      const Step allowed =
          coupling_.models[source].steps_before(std::min(beat_.until, coupling_.ticks));
      const Want want{channel, inbox.missing(is_quiet ? allowed : inbox.end()), true};
      if (want.steps.empty()) continue;
      if (is_own_program(source)) {
        prompt(coupling_.models[source], want.steps.front());
      } else {
        link_->send(want);
      }
    }
  }

  // A program of its own knows no wants. It answers again when it hears the step's inputs again.
  void prompt(const Model& model, Step step) {
    for (const Input& input : model.inputs) repeat(input.channel, step);
  }

  void repeat(size_t channel, Step step) {
    std::string message(inboxes_[channel].at(step));
    if (message.empty() && archive_) message = archive_->at(channel, step);
    if (!message.empty()) link_->publish(channel, message);
  }

  void require_repeatable(size_t index) const {
    const Model& model = coupling_.models[index];
    std::uint64_t digest = 0;
    for (const Output& output : model.outputs) digest += recorder_[output.channel].digest.value;
    if (const std::optional<Report>& report = reports_[index]; report && report->digest != digest)
      throw InputError(
          model.function, "",
          fmt::format("`{}` gave other results when it was started again, so the run is void",
                      model.name),
          "A function may depend on its inputs and parameters alone: seed its random numbers, and "
          "read no clock");
  }

  // Often enough that a model on another machine hears it.
  void end(Beat::State state) {
    constexpr int kLeast = 12;
    constexpr int kMost = 500;
    beat_.state = state;
    for (int count = 0; count < kMost &&
                        !(troupe_.has_left() && count >= (options_.elsewhere.empty() ? 1 : kLeast));
         ++count) {
      link_->send(beat_);
      link_->wait(Duration::zero(), *this);
      std::this_thread::sleep_for(beat_span_ / 5);
    }
  }

  void on_message(size_t channel, std::string_view message) override {
    if (beat_.until == 0 || beat_.is_last()) return;
    const Step step = step_on(coupling_, channel, message);
    Inbox& inbox = inboxes_[channel];
    if (step >= coupling_.source_of(channel).steps_before(
                    std::min(beat_.watermark + 2 * lead_, coupling_.ticks)))
      return;
    if (step >= inbox.first() && step < inbox.end() && inbox.at(step).empty()) ++outcome_.recovered;
    inbox.put(step, message);
    for (std::string_view next; !(next = inbox.at(inbox.first())).empty();
         inbox.drop_before(inbox.first() + 1)) {
      recorder_.add(channel, next);
      if (archive_) archive_->add(channel, next);
      has_recorded_ = true;
    }
  }

  void on(const Beat& other) override {
    if (other.run != beat_.run && !other.is_last() && !beat_.is_last() &&
        (beat_.until == 0 || other.until > 0))
      throw InputError(
          "", archive_ ? "--lcm" : "--name", "another run is using it",
          archive_ ? "Wait for that to end, or give another port" : "Give another name");
  }

  void on(const Report& report) override {
    if (report.run != beat_.run || report.model >= reports_.size() || beat_.is_last()) return;
    if (report.fault) throw InputError(*report.fault);
    if (!reports_[report.model] || report.is_done) reports_[report.model] = report;
  }

  // The source answers for what is after the watermark.
  void on(const Want& want) override {
    if (!archive_ || want.channel >= inboxes_.size() || beat_.is_last()) return;
    const size_t source = coupling_.channels[want.channel].source;

    for (const Step step : want.steps) {
      if (is_own_program(source) || step < coupling_.models[source].steps_before(beat_.watermark))
        repeat(want.channel, step);
    }
  }

  const Coupling& coupling_;
  const RunOptions& options_;
  Recorder& recorder_;
  NatsServer* server_;  // If it is the run's own.
  std::unique_ptr<Link> link_;
  Troupe troupe_;
  Beat beat_;
  Tick lead_;
  Duration beat_span_;
  Backoff backoff_;
  std::vector<Inbox> inboxes_;
  std::vector<std::optional<Report>> reports_;
  std::optional<Archive> archive_;
  Outcome outcome_;
  Stopwatch::time_point start_;
  Stopwatch::time_point next_beat_;
  Stopwatch::time_point last_progress_;
  Tick told_at_ = -1;
  bool has_recorded_ = false;
};

}  // namespace

Outcome conduct(const Coupling& coupling, RunOptions options, Recorder& recorder) {
  std::random_device chance;
  const auto run = std::uniform_int_distribution<std::int64_t>(1)(chance);
  Network& network = options.network;
  std::optional<NatsServer> server;
  if (network.transport == Transport::kNats) {
    if (network.name.empty()) network.name = fmt::format("run-{:08x}", chance());
    if (network.nats.empty()) {
      network.nats = server.emplace().url();
      options.tell(
          fmt::format("The mediator is at --nats {} --name {}\n", network.nats, network.name));
    }
  }
  return Conductor(coupling, options, recorder, run, server ? &*server : nullptr).run();
}

}  // namespace onplan::couple
