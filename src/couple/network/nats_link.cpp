// A run with NATS as its mediator.
//
// A message goes straight to its readers: on LCM within a named group, and else on `live`. It also
// goes into JetStream, in batches, since a wait for the disk at every step would set the pace. The
// conductor hears only what is stored, so all before the watermark outlives any one server.
#include <fmt/format.h>

#include <set>

#include "core/bytes.h"
#include "couple/network/lcm_bus.h"
#include "couple/network/nats_stream.h"

namespace onplan::couple {
namespace {

class NatsLink : public Link {
 public:
  NatsLink(const Coupling& coupling, const Network& network, Seat seat)
      : coupling_(coupling),
        network_(network),
        seat_(seat),
        root_("onplan." + (network.name.empty() ? "*" : network.name) + "."),
        connection_(network, NatsConnection::Driver::kOwner),
        longest_hold_(
            std::max<Duration>(std::chrono::milliseconds(20), 2 * usual_patience(coupling))),
        largest_batch_(
            std::min<size_t>(natsConnection_GetMaxPayload(connection_.get()) / 2, 1 << 18)) {
    for (size_t index = 0; index < coupling.channels.size(); ++index)
      channels_[coupling.channels[index].name] = index;
    connection_.subscribe(root_ + "beat");
    if (seat) {
      take_seat(coupling.models[*seat]);
    } else {
      connection_.subscribe(root_ + "stored.*");
      connection_.subscribe(root_ + "report");
    }
  }

  void begin(std::int64_t run, Warnings& warnings) override {
    run_ = run;
    log_ = fmt::format("{}log.{:x}.", root_, run);
    if (!seat_) stream_.emplace(network_, run).create(log_, root_ + "stored.", warnings);
    if (!bus_) return;
    // Other runs may use the same port.
    group_prefix_ = fmt::format("{:x}.", run);
    bus_->subscribe(fmt::format("{}({})", group_prefix_, fmt::join(from_group_, "|")));
  }

  std::unique_ptr<History> history(size_t channel) override {
    if (!stream_) stream_.emplace(network_, run_);
    return stream_->history(coupling_, channel, log_ + coupling_.channels[channel].name);
  }

  void publish(size_t channel, std::string_view message) override {
    deliver(channel, message);
    store(channel, message);
  }

  void resend(const Want& want, std::string_view message) override {
    want.is_for_record ? store(want.channel, message) : deliver(want.channel, message);
  }

  void send(const Signal& signal) override {
    const Want* want = std::get_if<Want>(&signal);
    connection_.publish(root_ + (want != nullptr ? "want." + coupling_.channels[want->channel].name
                                 : std::holds_alternative<Beat>(signal) ? "beat"
                                                                        : "report"),
                        encode(signal));
  }

  void flush() override {
    for (auto& [channel, outlet] : outlets_) {
      if (std::exchange(outlet.count, 0) > 0)
        connection_.publish(log_ + coupling_.channels[channel].name, outlet.batch.bytes);
      outlet.batch.bytes.clear();
    }
    due_.reset();
  }

  void wait(Duration longest, Listener& listener) override {
    if (due_ && *due_ <= Stopwatch::now()) flush();
    if (due_) longest = std::clamp(*due_ - Stopwatch::now(), Duration::zero(), longest);
    std::array files{connection_.prepare(),
                     pollfd{.fd = group_prefix_.empty() ? -1 : bus_->file(), .events = POLLIN}};
    if (!wait_for(files, longest)) return;
    const auto channel_of = [&](std::string_view subject) {
      return channels_.find(subject.substr(subject.rfind('.') + 1));
    };
    const auto take_message = [&](std::string_view subject, std::string_view message) {
      if (const auto channel = channel_of(subject); channel != channels_.end())
        listener.on_message(channel->second, message);
    };
    if (files[1].revents != 0) bus_->take(take_message);
    connection_.take(files[0], [&](std::string_view subject, std::string_view bytes) {
      const std::string_view rest = subject.substr(subject.find('.', subject.find('.') + 1) + 1);
      if (rest.starts_with("live.")) return take_message(subject, bytes);
      if (!rest.starts_with("stored.")) return listener.on_signal(bytes);
      for (ByteReader batch(bytes); batch.remaining() > 0;) take_message(subject, batch.sized());
    });
  }

  Duration patience() const override {
    return seat_ ? 4 * usual_patience(coupling_) : 5 * longest_hold_;
  }

 private:
  struct Outlet {
    std::string live;  // The subject, if it has a reader outside its group.
    bool is_for_group = false;
    ByteWriter batch;
    int count = 0;
  };

  void deliver(size_t channel, std::string_view message) {
    const Outlet& outlet = outlets_.at(channel);
    if (!outlet.live.empty()) connection_.publish(outlet.live, message);
    if (outlet.is_for_group)
      bus_->publish(group_prefix_ + coupling_.channels[channel].name, message);
  }

  void store(size_t channel, std::string_view message) {
    constexpr int kMostInBatch = 64;
    Outlet& outlet = outlets_.at(channel);
    if (outlet.batch.bytes.size() + message.size() > largest_batch_) flush();
    if (!due_) due_ = Stopwatch::now() + longest_hold_;
    outlet.batch.sized(message);
    if (++outlet.count >= kMostInBatch) flush();
  }

  void take_seat(const Model& model) {
    const auto is_in_group = [&](const Model& other) {
      return !model.group.empty() && other.group == model.group;
    };
    std::set<std::string> from_outside;
    for (const Input& input : model.inputs)
      (is_in_group(coupling_.source_of(input.channel)) ? from_group_ : from_outside)
          .insert(input.channel_name);
    for (const std::string& name : from_outside) connection_.subscribe(root_ + "live." + name);
    bool needs_bus = !from_group_.empty();
    for (const Output& output : model.outputs) {
      connection_.subscribe(root_ + "want." + output.channel_name);
      Outlet& outlet = outlets_[output.channel];
      for (const Channel::Reader& reader : coupling_.channels[output.channel].readers) {
        if (is_in_group(coupling_.models[reader.model])) {
          needs_bus = outlet.is_for_group = true;
        } else {
          outlet.live = root_ + "live." + output.channel_name;
        }
      }
    }
    // A group's port is numbered by its first model.
    const auto first =
        std::ranges::find(coupling_.models, model.group, &Model::group) - coupling_.models.begin();
    if (needs_bus) bus_ = open_lcm_bus(LcmAddress(network_.lcm), 1 + static_cast<int>(first));
  }

  const Coupling& coupling_;
  Network network_;
  Seat seat_;
  std::string root_;
  NatsConnection connection_;
  Duration longest_hold_;
  size_t largest_batch_;
  std::map<std::string, size_t, std::less<>> channels_;
  std::map<size_t, Outlet> outlets_;
  std::optional<Stopwatch::time_point> due_;  // For the oldest batch.
  std::int64_t run_ = 0;
  std::string log_;
  std::optional<NatsStream> stream_;
  std::set<std::string> from_group_;
  std::unique_ptr<LcmBus> bus_;
  std::string group_prefix_;
};

}  // namespace

std::unique_ptr<Link> open_nats_link(const Coupling& coupling, const Network& network, Seat seat) {
  return std::make_unique<NatsLink>(coupling, network, seat);
}

}  // namespace onplan::couple
