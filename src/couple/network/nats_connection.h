// A connection to a NATS cluster. It moves to another server by itself when its own fails.
#pragma once

#include <nats/nats.h>
#include <poll.h>

#include <atomic>

#include "couple/network/link.h"

namespace onplan::couple {

template <typename T>
using NatsOwned = std::unique_ptr<T, void (*)(T*)>;

inline std::string_view bytes_of(natsMsg& message) {
  return {natsMsg_GetData(&message), static_cast<size_t>(natsMsg_GetDataLength(&message))};
}

class NatsConnection {
 public:
  /// The library's own threads would cost each message two more wake-ups, so a connection for
  /// live traffic is polled by its owner. One for requests is not.
  enum class Driver { kOwner, kLibrary };

  NatsConnection(const Network& network, Driver driver);

  natsConnection* get() const { return connection_.get(); }

  void subscribe(const std::string& subject);
  void publish(const std::string& subject, std::string_view bytes) const;

  /// Writes what it can, and gives what to wait for. Raises an error if the servers refuse it.
  pollfd prepare();
  /// After the wait.
  void take(const pollfd& file,
            const std::function<void(std::string_view subject, std::string_view bytes)>& handler);

 private:
  void poll_by_owner(natsOptions& options);

  std::string servers_;  // With no passwords.
  std::atomic<int> socket_ = -1;
  std::atomic<bool> wants_to_write_ = false;
  NatsOwned<natsConnection> connection_{nullptr, natsConnection_Destroy};
  std::vector<NatsOwned<natsSubscription>> subscriptions_;
  Stopwatch::time_point next_check_;
};

}  // namespace onplan::couple
