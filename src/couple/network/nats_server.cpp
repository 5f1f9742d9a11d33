#include "couple/network/nats_server.h"

#include <fmt/core.h>
#include <unistd.h>

#include <nlohmann/json.hpp>
#include <thread>

#include "core/interrupts.h"
#include "core/text.h"

namespace onplan::couple {
namespace {

Launch server_launch(const std::filesystem::path& folder) {
  // Debian puts it where only root's PATH looks.
  const char* const debians = "/usr/sbin/nats-server";
  write_file(folder / "settings",
             "host: 127.0.0.1\nport: -1\nmax_payload: 8MB\nports_file_dir: \".\"\njetstream { "
             "store_dir: \"store\" }\n");
  return {.words = {access(debians, X_OK) == 0 ? debians : "nats-server", "--config", "settings"},
          .if_absent = "Install nats-server 2.9 or later, or name a running one with --nats",
          .folder = folder,
          .log = folder / "log"};
}

}  // namespace

void NatsServer::require_running() {
  const std::optional<Ending> ending = child_.ending();
  if (!ending) return;
  const std::string log(trim(read_text(folder_.path() / "log")));
  throw std::runtime_error(fmt::format("the run's nats-server {}. Its last words: {}",
                                       ending->text(), log.substr(log.rfind('\n') + 1)));
}

NatsServer::NatsServer() : child_(server_launch(folder_.path())) {
  while (url_.empty()) {
    throw_if_interrupted();
    require_running();
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
    for (const auto& file : std::filesystem::directory_iterator(folder_.path())) {
      if (file.path().extension() != ".ports") continue;
      const auto ports = nlohmann::json::parse(read_file(file), nullptr, false);
      if (ports.is_object()) url_ = ports.at("nats").at(0);
    }
  }
}

}  // namespace onplan::couple
