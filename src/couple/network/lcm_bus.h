// One multicast port of LCM.
#pragma once

#include <poll.h>

#include <functional>
#include <memory>
#include <span>

#include "couple/network/link.h"

namespace onplan::couple {

class LcmAddress {
 public:
  /// Raises an error if it is no `udpm://` address.
  explicit LcmAddress(const std::string& url);

  /// Of the port that many after its own.
  std::string url(int later) const;
  /// Raises an error that says how to add one. It never changes the machine's routes.
  void require_route() const;

 private:
  std::string group_;
  int port_ = 0;
  std::string options_;
};

class LcmBus {
 public:
  using Handler = std::function<void(std::string_view channel, std::string_view bytes)>;

  virtual ~LcmBus() = default;
  /// `pattern` is a regular expression.
  virtual void subscribe(const std::string& pattern) = 0;
  virtual void publish(const std::string& channel, std::string_view bytes) = 0;
  /// After the first subscription. It can be read while a message waits.
  virtual int file() = 0;
  /// Takes one message, which must be waiting.
  virtual void take(const Handler& handler) = 0;
};

std::unique_ptr<LcmBus> open_lcm_bus(const LcmAddress& address, int port);

/// Whether any is ready. A signal ends the wait.
inline bool wait_for(std::span<pollfd> files, Duration longest) {
  const auto nanoseconds = std::chrono::nanoseconds(longest).count();
  const timespec span{nanoseconds / 1'000'000'000, nanoseconds % 1'000'000'000};
  return ppoll(files.data(), files.size(), &span, nullptr) > 0;
}

}  // namespace onplan::couple
