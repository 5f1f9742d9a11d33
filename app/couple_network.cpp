// The flags of `onplan couple` that choose how messages travel.
#include <fmt/core.h>

#include "core/text.h"
#include "couple.h"
#include "couple/network/lcm_bus.h"
#include "flags.h"

namespace onplan {

using couple::Transport;

void add_network_flags(CLI::App& command, couple::Network& network, Transport usual) {
  const std::string group = "Network";
  const auto transport = std::make_shared<std::string>();
  command
      .add_option("--transport", *transport,
                  fmt::format("How messages travel (default {})",
                              couple::kTransportNames.at(static_cast<size_t>(usual))))
      ->type_name("inprocess|lcm|nats")
      ->transform(CLI::IsMember(couple::kTransportNames, CLI::ignore_case).description(""))
      ->group(group);
  command
      .add_option(
          "--lcm", network.lcm,
          "The multicast address; ttl=1 reaches the local network (default " + network.lcm + ")")
      ->type_name("URL")
      ->group(group);
  command
      .add_option("--nats", network.nats,
                  fmt::format("A cluster's servers (default {}, or a server of the run's own)",
                              couple::kNatsVariable))
      ->type_name("URL,URL")
      ->group(group);
  add_path(command, "--credentials", network.credentials, "A NATS user's .creds file")
      ->type_name("FILE")
      ->group(group);
  add_path(command, "--ca", network.authority, "The certificate authority of the NATS servers")
      ->type_name("FILE")
      ->group(group);
  command.add_option("--name", network.name, "Of the run, on NATS")
      ->type_name("NAME")
      ->group(group);
  command.parse_complete_callback([&command, &network, transport, usual] {
    const bool means_nats = command.count("--nats") + command.count("--credentials") +
                                command.count("--ca") + command.count("--name") >
                            0;
    const bool means_lcm = command.count("--lcm") > 0;
    network.transport = means_nats ? Transport::kNats : means_lcm ? Transport::kLcm : usual;
    if (!transport->empty())
      network.transport = static_cast<Transport>(
          std::ranges::find(couple::kTransportNames, *transport) - couple::kTransportNames.begin());
    if ((means_nats && network.transport != Transport::kNats) ||
        (means_lcm && network.transport == Transport::kInProcess))
      throw InputError("", "--transport", *transport + " has no use for the other network flags",
                       "Leave them out, or change it");
    if (const char* servers = std::getenv(couple::kNatsVariable);
        servers != nullptr && network.nats.empty())
      network.nats = servers;
  });
}

void require_network(const couple::Network& network, bool is_guest) {
  const auto refuse = [](const char* flag, const std::string& cause, const char* remedy) {
    throw InputError("", flag, cause, remedy);
  };
  const couple::LcmAddress address(network.lcm);
  if (!network.name.empty() && !couple::is_wire_name(network.name))
    refuse("--name", excerpt(network.name) + " cannot name a run", couple::kWireNameRemedy);
  if (is_guest && network.transport == Transport::kInProcess)
    refuse("--transport", "a run in one process has no traffic",
           "Give the run and this command --transport lcm or nats");
  if (network.transport == Transport::kNats && network.nats.empty() &&
      (is_guest || !network.credentials.empty() || !network.authority.empty()))
    refuse("--nats", "no server is named",
           "Give the cluster's address, or the one that `onplan couple run` has printed");
}

}  // namespace onplan
