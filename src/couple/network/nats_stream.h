// A run's history in JetStream. Each entry is a batch of one channel's messages, each after its
// size.
#pragma once

#include "couple/network/nats_connection.h"

namespace onplan::couple {

class NatsStream {
 public:
  NatsStream(const Network& network, std::int64_t run);
  /// Deletes the stream if it has made it.
  ~NatsStream();
  NatsStream(const NatsStream&) = delete;
  NatsStream& operator=(const NatsStream&) = delete;

  /// It stores what comes on `log` + CHANNEL, and then sends that on `stored` + CHANNEL. A cluster
  /// keeps three copies.
  void create(const std::string& log, const std::string& stored, Warnings& warnings);

  std::unique_ptr<History> history(const Coupling& coupling, size_t channel, std::string subject);

 private:
  NatsConnection connection_;
  NatsOwned<jsCtx> context_{nullptr, jsCtx_Destroy};
  std::string name_;
  bool is_own_ = false;
};

}  // namespace onplan::couple
