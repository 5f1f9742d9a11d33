// A run on LCM alone. A channel has its own name there, and its messages are as `lcm-gen` has them.
#include <set>

#include "couple/network/lcm_bus.h"

namespace onplan::couple {
namespace {

// No channel of a model has a full stop in its name.
const std::string kSignals = "onplan.";

class LcmLink : public Link {
 public:
  LcmLink(const Coupling& coupling, const Network& network, Seat seat)
      : coupling_(coupling), address_(network.lcm), routes_(coupling.channels.size()) {
    std::map<std::string, int> ports{{"", 0}};
    for (const Model& model : coupling.models) {
      if (!ports.contains(model.group)) ports[model.group] = lcm_port_of(coupling, model.group);
    }
    for (size_t index = 0; index < routes_.size(); ++index) {
      const Channel& channel = coupling.channels[index];
      channels_[channel.name] = index;
      Route& route = routes_[index];
      route.source = ports[coupling.source_of(index).group];
      route.all = {route.source};
      for (const Channel::Reader& reader : channel.readers)
        route.all.insert(ports[coupling.models[reader.model].group]);
    }
    for (const auto& [group, port] : ports) group_ports_.push_back(port);
    if (seat) {
      listen(ports[coupling.models[*seat].group], pattern_for(coupling.models[*seat]));
    } else {
      for (const int port : group_ports_) listen(port, ".*");
      listen(kReportPort, ".*");
    }
  }

  void publish(size_t channel, std::string_view message) override {
    for (const int port : routes_[channel].all)
      bus(port).publish(coupling_.channels[channel].name, message);
  }

  void send(const Signal& signal) override {
    const std::string bytes = encode(signal);
    if (const Want* want = std::get_if<Want>(&signal)) {
      bus(routes_[want->channel].source)
          .publish(kSignals + "want." + coupling_.channels[want->channel].name, bytes);
    } else if (std::holds_alternative<Report>(signal)) {
      bus(kReportPort).publish(kSignals + "report", bytes);
    } else {
      for (const int port : group_ports_) bus(port).publish(kSignals + "beat", bytes);
    }
  }

  void wait(Duration longest, Listener& listener) override {
    if (!wait_for(files_, longest)) return;
    const LcmBus::Handler handler = [&](std::string_view name, std::string_view bytes) {
      if (name.starts_with(kSignals)) return listener.on_signal(bytes);
      if (const auto channel = channels_.find(name); channel != channels_.end())
        listener.on_message(channel->second, bytes);
    };
    for (size_t i = 0; i < files_.size(); ++i) {
      if (files_[i].revents != 0) heard_[i]->take(handler);
    }
  }

  Duration patience() const override { return usual_patience(coupling_); }

 private:
  struct Route {
    int source = 0;
    std::set<int> all;
  };

  static std::string pattern_for(const Model& model) {
    std::string pattern = "(" + kSignals + "beat";
    for (const Input& input : model.inputs) pattern += "|" + input.channel_name;
    for (const Output& output : model.outputs)
      pattern += "|" + kSignals + "want." + output.channel_name;
    return pattern + ")";
  }

  LcmBus& bus(int port) {
    std::unique_ptr<LcmBus>& own = buses_[port];
    if (!own) own = open_lcm_bus(address_, port);
    return *own;
  }

  void listen(int port, const std::string& pattern) {
    bus(port).subscribe(pattern);
    heard_.push_back(&bus(port));
    files_.push_back({.fd = bus(port).file(), .events = POLLIN});
  }

  const Coupling& coupling_;
  LcmAddress address_;
  std::vector<Route> routes_;
  std::vector<int> group_ports_;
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
