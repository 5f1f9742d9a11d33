// The parts of `onplan couple` that have files of their own.
#pragma once

#include "console.h"
#include "couple/run.h"

namespace onplan {

/// With no --transport, the other flags say which is meant, or else it is `usual`.
void add_network_flags(CLI::App& command, couple::Network& network, couple::Transport usual);

/// Raises an error for flags that leave the network unclear. A guest joins or watches a run.
void require_network(const couple::Network& network, bool is_guest);

/// The content of `couple.json`, which is the same on every transport.
Json couple_json(const couple::Coupling& coupling, const couple::Recorder& recorder,
                 const std::vector<std::string>& overrides);

/// Opens a folder for a run's result, in which all of an earlier one is retired.
OutputFolder run_folder(const couple::Coupling& coupling, const std::filesystem::path& path);

/// Adds the tables, the graph, the page and `couple.json`, and commits them.
void write_run(const couple::Coupling& coupling, couple::Recorder& recorder, const Json& result,
               OutputFolder& folder);

/// Prints each message of those channels, or with none, a table of all once a second.
void show_traffic(const couple::Coupling& coupling, const couple::Network& network,
                  const std::vector<std::string>& channels, Console& console);

}  // namespace onplan
