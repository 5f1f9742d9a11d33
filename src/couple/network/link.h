// A process's connection to the others of a run. It may lose, repeat and reorder what it carries:
// member.cpp and conductor.cpp make up for that, in the same way on every transport.
#pragma once

#include <chrono>
#include <memory>

#include "couple/network/signals.h"
#include "couple/run.h"

namespace onplan::couple {

using Stopwatch = std::chrono::steady_clock;
using Duration = Stopwatch::duration;

class Listener {
 public:
  virtual ~Listener() = default;
  virtual void on_message(size_t channel, std::string_view message) = 0;
  virtual void on(const Beat& beat) = 0;
  virtual void on(const Report& /*report*/) {}
  virtual void on(const Want& /*want*/) {}

  void on_signal(std::string_view bytes) {
    if (const std::optional<Signal> signal = decode_signal(bytes))
      std::visit([&](const auto& each) { on(each); }, *signal);
  }
};

/// Reads one channel's past from the mediator.
class History {
 public:
  virtual ~History() = default;
  /// The steps rise, and none is before the first of the call before. Gives those that it found.
  virtual std::vector<std::string> recall(const std::vector<Step>& steps) = 0;
};

class Link {
 public:
  virtual ~Link() = default;

  /// Once the run is known. The conductor's link makes the place for its history.
  virtual void begin(std::int64_t /*run*/, Warnings& /*warnings*/) {}
  /// Null if the conductor keeps the history, and answers wants from it.
  virtual std::unique_ptr<History> history(size_t /*channel*/) { return nullptr; }

  virtual void publish(size_t channel, std::string_view message) = 0;
  /// To those that the want may have come from.
  virtual void resend(const Want& want, std::string_view message) {
    publish(want.channel, message);
  }
  virtual void send(const Signal& signal) = 0;
  /// Sends what was held back to go in one piece.
  virtual void flush() {}
  /// Returns as soon as it has given the listener anything.
  virtual void wait(Duration longest, Listener& listener) = 0;

  /// How long a message may take before it counts as lost.
  virtual Duration patience() const = 0;
};

/// The model whose inputs a link hears. With none, it hears every channel.
using Seat = std::optional<size_t>;

std::unique_ptr<Link> open_lcm_link(const Coupling& coupling, const Network& network, Seat seat);
std::unique_ptr<Link> open_nats_link(const Coupling& coupling, const Network& network, Seat seat);

inline std::unique_ptr<Link> open_link(const Coupling& coupling, const Network& network,
                                       Seat seat) {
  return (network.transport == Transport::kLcm ? open_lcm_link : open_nats_link)(coupling, network,
                                                                                 seat);
}

/// It grows with the number of models: they share the cores.
inline Duration usual_patience(const Coupling& coupling) {
  return std::chrono::microseconds(1000 + 400 * coupling.models.size());
}

/// When to ask again: ever more seldom while nothing comes of it.
class Backoff {
 public:
  explicit Backoff(Duration first)
      : first_(first), longest_(std::max<Duration>(8 * first, std::chrono::milliseconds(200))) {
    reset();
  }

  void reset() { start(first_); }
  Duration left() const { return std::max(due_ - Stopwatch::now(), Duration::zero()); }

  /// True once for each wait that has run out.
  bool is_due() {
    if (Stopwatch::now() < due_) return false;
    start(std::min(span_ * 3 / 2, longest_));
    return true;
  }

 private:
  void start(Duration span) {
    span_ = span;
    due_ = Stopwatch::now() + span;
  }

  Duration first_;
  Duration longest_;
  Duration span_{};
  Stopwatch::time_point due_;
};

}  // namespace onplan::couple
