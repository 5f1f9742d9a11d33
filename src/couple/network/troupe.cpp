#include "couple/network/troupe.h"

#include <fmt/core.h>

namespace onplan::couple {
namespace {

// A model that runs out of memory would be killed at the same step for ever.
constexpr int kMostRestarts = 5;

Launch own_launch(const Coupling& coupling, const Model& model, const Network& network) {
  return {.words = model.command,
          .if_absent = "Correct the `command` in " + model.file.string(),
          .environment = {"LCM_DEFAULT_URL=" + network.lcm},
          .folder = coupling.folder};
}

Launch join_launch(const Coupling& coupling, const Model& model, const RunOptions& options,
                   const Invitation& invitation) {
  const Network& network = options.network;
  Launch launch{.words = {own_program(), "couple", "join",
                          std::filesystem::absolute(coupling.folder), model.name, "--quiet"},
                .if_absent = "Do not replace onplan while it runs",
                .environment = {fmt::format("{}={}", kNatsVariable, network.nats)}};
  const auto add = [&](const char* flag, const std::string& value) {
    if (!value.empty()) launch.words.push_back(fmt::format("--{}={}", flag, value));
  };
  add("transport", kTransportNames.at(static_cast<size_t>(network.transport)));
  add("lcm", network.lcm);
  add("credentials", network.credentials);
  add("ca", network.authority);
  add("name", network.name);
  add("run", std::to_string(invitation.run));
  add("library", invitation.library);
  for (const std::string& each : options.overrides) add("set", each);
  return launch;
}

}  // namespace

Troupe::Troupe(const Coupling& coupling, const RunOptions& options, std::int64_t run)
    : coupling_(coupling), options_(options) {
  for (size_t index = 0; index < coupling.models.size(); ++index) {
    const Model& model = coupling.models[index];
    if (std::ranges::count(options.elsewhere, index) > 0) continue;
    options.progress("Preparing the models",
                     static_cast<double>(index) / static_cast<double>(coupling.models.size()));
    players_.push_back(
        {index, model.language == Language::kOwnProgram
                    ? own_launch(coupling, model, options.network)
                    : join_launch(coupling, model, options, {run, workshop_.library_of(model)})});
  }
}

void Troupe::start() {
  for (Player& player : players_) player.child = std::make_unique<Child>(player.launch);
}

std::vector<size_t> Troupe::restart(const std::function<bool(size_t)>& is_missed) {
  std::vector<size_t> restarted;
  for (Player& player : players_) {
    const std::optional<Ending> ending = player.child->ending();
    if (!ending || !is_missed(player.model)) continue;
    const Model& model = coupling_.models[player.model];
    const std::string news = fmt::format("`{}` {}", model.name, ending->text());
    if (model.language == Language::kOwnProgram)
      throw InputError(model.file, "", news + " before its last step was recorded",
                       "A program of its own must go on answering until onplan ends it");
    if (ending->signal == 0) throw std::runtime_error(news);
    if (++player.restarts > kMostRestarts)
      throw std::runtime_error(fmt::format(
          "{}, and was started again {} times already. It may be running out of memory.", news,
          kMostRestarts));
    restarted.push_back(player.model);
    options_.tell(news + ". It starts again, and catches up from the history.\n");
    player.child = std::make_unique<Child>(player.launch);
  }
  return restarted;
}

bool Troupe::has_left() {
  return std::ranges::all_of(players_, [&](Player& player) {
    return coupling_.models[player.model].language == Language::kOwnProgram ||
           player.child->ending();
  });
}

}  // namespace onplan::couple
