// Runs a coupling: in this process, or as a process for each model, with this one as conductor.
#pragma once

#include "couple/recorder.h"

namespace onplan::couple {

enum class Transport { kInProcess, kLcm, kNats };

inline constexpr std::array kTransportNames{"inprocess", "lcm", "nats"};

/// It holds the servers' addresses, which may have a password, out of sight of `ps`.
inline constexpr const char* kNatsVariable = "ONPLAN_NATS_URL";

struct Network {
  Transport transport = Transport::kInProcess;
  /// With a time to live of 0, no message leaves this machine.
  std::string lcm = "udpm://239.255.76.67:7667?ttl=0";
  std::string nats;  ///< Addresses, between commas. With none, a run starts a server of its own.
  std::filesystem::path credentials;
  std::filesystem::path authority;  ///< The certificates that the servers' are checked with.
  std::string name;                 ///< Keeps apart the runs on one cluster.
};

using Teller = std::function<void(const std::string& news)>;

struct RunOptions {
  Network network;
  std::vector<std::string> overrides;  ///< Those that the coupling was read with.
  std::vector<size_t> elsewhere;       ///< The models that others start.
  double pace = 0;                     ///< Simulated seconds a second, at most. 0 is no limit.
  Progress progress = ignore_progress;
  Teller tell = [](const std::string&) {};
};

struct Outcome {
  double seconds = 0;  ///< From the first step to the last.
  int restarts = 0;
  std::int64_t recovered = 0;  ///< Messages that the recorder missed at first.
  Warnings warnings;
};

Outcome run_in_process(const Coupling& coupling, const RunOptions& options, Recorder& recorder);
Outcome conduct(const Coupling& coupling, RunOptions options, Recorder& recorder);

/// What a conductor tells the processes that it starts itself.
struct Invitation {
  std::int64_t run = 0;
  std::filesystem::path library;  ///< The function, compiled.
};

/// Runs one model of a run that another process conducts, from step 0, until that run ends.
void join(const Coupling& coupling, size_t model, const RunOptions& options,
          const Invitation& invitation);

struct Lookout {
  std::function<void(size_t channel, std::string_view message)> on_message;
  std::function<void()> on_pause;  ///< Several times a second.
};

/// Listens, and sends nothing, until a run that it has heard ends.
void spy(const Coupling& coupling, const Network& network, const Lookout& lookout);

}  // namespace onplan::couple
