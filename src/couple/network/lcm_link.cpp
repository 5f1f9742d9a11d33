// A run on LCM alone.
//
// Every channel is on the given port under its own name, as `lcm-gen` has its messages. But a
// process receives all packets of its port, so with the models there, work would grow with the
// square of their number. Each has a port of its own for its inputs, and they share the next one
// for beats and for what many read. There, the run's number comes before a channel's name.
#include <fmt/core.h>

#include <set>

#include "couple/network/lcm_bus.h"

namespace onplan::couple {
namespace {

// No channel of a model has a full stop in its name.
const std::string kBeats = "onplan.beat";
const std::string kSignals = "onplan.signal";

constexpr int kOpenPort = 0;
constexpr int kSharedPort = 1;

int port_of(size_t model) { return kSharedPort + 1 + static_cast<int>(model); }

class LcmLink : public Link {
 public:
  LcmLink(const Coupling& coupling, const Network& network, Seat seat)
      : coupling_(coupling), address_(network.lcm), seat_(seat) {
    for (size_t index = 0; index < coupling.channels.size(); ++index) {
      if (!seat) channels_[coupling.channels[index].name] = index;
      readers_.push_back(ports_for(coupling.channels[index]));
    }
    listen(seat ? kSharedPort : kOpenPort, seat ? kBeats : ".*");
  }

  void begin(std::int64_t run, Warnings& /*warnings*/) override {
    prefix_ = fmt::format("{:x}.", run);
    if (!seat_) return;
    for (const Input& input : coupling_.models[*seat_].inputs) {
      if (!channels_.emplace(prefix_ + input.channel_name, input.channel).second) continue;
      listen(kSharedPort, prefix_ + input.channel_name);
      if (coupling_.source_of(input.channel).language != Language::kOwnProgram) continue;
      channels_[input.channel_name] = input.channel;
      listen(kOpenPort, input.channel_name);
    }
    listen(port_of(*seat_), prefix_ + ".*");
  }

  void publish(size_t channel, std::string_view message) override {
    static const std::set<int> kAll{kSharedPort};
    const std::string& name = coupling_.channels[channel].name;
    for (const int port : seat_ ? readers_[channel] : kAll)
      bus(port).publish(prefix_ + name, message);
    bus(kOpenPort).publish(name, message);
  }

  void send(const Signal& signal) override {
    const std::string bytes = encode(signal);
    if (std::holds_alternative<Beat>(signal)) {
      for (const int port : {kSharedPort, kOpenPort}) bus(port).publish(kBeats, bytes);
      return;
    }
    if (seat_) bus(kOpenPort).publish(prefix_ + kSignals, bytes);
    if (const Want* want = std::get_if<Want>(&signal))
      bus(port_of(coupling_.channels[want->channel].source)).publish(prefix_ + kSignals, bytes);
  }

  void wait(Duration longest, Listener& listener) override {
    if (!wait_for(files_, longest)) return;
    const LcmBus::Handler handler = [&](std::string_view name, std::string_view bytes) {
      if (const auto channel = channels_.find(name); channel != channels_.end())
        return listener.on_message(channel->second, bytes);
      if (name == kBeats || name == prefix_ + kSignals) listener.on_signal(bytes);
    };
    for (size_t i = 0; i < files_.size(); ++i) {
      if (files_[i].revents != 0) heard_[i]->take(handler);
    }
  }

  Duration patience() const override { return usual_patience(coupling_); }

 private:
  std::set<int> ports_for(const Channel& channel) const {
    constexpr size_t kMostCopies = 8;
    std::set<int> ports;
    for (const Channel::Reader& reader : channel.readers) {
      if (coupling_.models[reader.model].language != Language::kOwnProgram)
        ports.insert(port_of(reader.model));
    }
    return ports.size() > kMostCopies ? std::set{kSharedPort} : ports;
  }

  LcmBus& bus(int port) {
    std::unique_ptr<LcmBus>& own = buses_[port];
    if (!own) own = open_lcm_bus(address_, port);
    return *own;
  }

  void listen(int port, const std::string& pattern) {
    bus(port).subscribe(pattern);
    if (std::ranges::count(heard_, &bus(port)) > 0) return;
    heard_.push_back(&bus(port));
    files_.push_back({.fd = bus(port).file(), .events = POLLIN});
  }

  const Coupling& coupling_;
  LcmAddress address_;
  Seat seat_;
  std::string prefix_;
  std::vector<std::set<int>> readers_;  // The ports, for each channel.
  std::map<std::string, size_t, std::less<>> channels_;
  std::map<int, std::unique_ptr<LcmBus>> buses_;
  std::vector<LcmBus*> heard_;
  std::vector<pollfd> files_;
};

}  // namespace

std::unique_ptr<Link> open_lcm_link(const Coupling& coupling, const Network& network, Seat seat) {
  return std::make_unique<LcmLink>(coupling, network, seat);
}

}  // namespace onplan::couple
