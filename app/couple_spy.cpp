// What `onplan couple spy` prints.
#include <fmt/format.h>

#include "core/bytes.h"
#include "core/text.h"
#include "couple.h"

namespace onplan {
namespace {

using couple::Coupling;

class Traffic {
 public:
  Traffic(const Coupling& coupling, const std::vector<std::string>& chosen, Console& console)
      : coupling_(coupling),
        chosen_(chosen),
        console_(console),
        tallies_(coupling.channels.size()) {}

  void take(size_t channel, std::string_view message) {
    Tally& tally = tallies_[channel];
    const couple::Step step =
        couple::step_of(*coupling_.channels[channel].type, message).value_or(tally.step + 1);
    ++(step > tally.step ? tally.fresh : tally.repeated);
    tally.bytes += message.size();
    if (step > tally.step) std::tie(tally.step, tally.latest) = std::pair(step, message);
    const std::string& name = coupling_.channels[channel].name;
    if (std::ranges::count(chosen_, name) == 0) return;
    const couple::Value value = value_of(channel, message);
    console_.print_record(fmt::format("{} {}\n", name, couple::text_of(value)),
                          Json{{"channel", name}, {"message", value}});
  }

  void show_table(double least_seconds) {
    const auto now = std::chrono::steady_clock::now();
    const double seconds = std::chrono::duration<double>(now - since_).count();
    if (seconds < least_seconds) return;
    since_ = now;
    std::fflush(stdout);
    if (!chosen_.empty() ||
        std::ranges::all_of(tallies_, [](const Tally& tally) { return tally.bytes == 0; }))
      return;
    std::string text = fmt::format("{:<20} {:>9} {:>9} {:>9}  latest\n", "channel", "a second",
                                   "repeated", "kB/s");
    Json rows = Json::array();
    for (size_t channel = 0; channel < tallies_.size(); ++channel) {
      Tally& tally = tallies_[channel];
      const std::string& name = coupling_.channels[channel].name;
      const couple::Value latest =
          tally.latest.empty() ? couple::Value() : value_of(channel, tally.latest);
      text += fmt::format("{:<20} {:>9.0f} {:>9} {:>9.1f}  {:.110}\n", name, tally.fresh / seconds,
                          tally.repeated, static_cast<double>(tally.bytes) / seconds / 1000,
                          couple::text_of(latest));
      rows.push_back({{"channel", name},
                      {"rate", tally.fresh / seconds},
                      {"repeated", tally.repeated},
                      {"message", latest}});
      tally = {.step = tally.step, .latest = tally.latest};
    }
    console_.print_record(text + "\n", rows);
  }

 private:
  struct Tally {
    int fresh = 0;
    int repeated = 0;
    size_t bytes = 0;
    couple::Step step = -1;
    std::string latest;
  };

  couple::Value value_of(size_t channel, std::string_view message) const {
    try {
      return couple::decode(*coupling_.channels[channel].type, message);
    } catch (const Malformed& fault) {
      return fmt::format("no {}: {}", coupling_.channels[channel].type->name, fault.what());
    }
  }

  const Coupling& coupling_;
  const std::vector<std::string>& chosen_;
  Console& console_;
  std::vector<Tally> tallies_;
  std::chrono::steady_clock::time_point since_ = std::chrono::steady_clock::now();
};

}  // namespace

void show_traffic(const Coupling& coupling, const couple::Network& network,
                  const std::vector<std::string>& channels, Console& console) {
  std::vector<std::string> names;
  for (const couple::Channel& channel : coupling.channels) names.push_back(channel.name);
  for (const std::string& name : channels) {
    if (std::ranges::count(names, name) == 0)
      throw InputError(coupling.folder, "--channel", "there is no channel " + excerpt(name),
                       fmt::format("Choose from {}", fmt::join(names, ", ")));
  }
  Traffic traffic(coupling, channels, console);
  couple::spy(coupling, network,
              {[&](size_t channel, std::string_view message) { traffic.take(channel, message); },
               [&] { traffic.show_table(1); }});
  traffic.show_table(0);
}

}  // namespace onplan
