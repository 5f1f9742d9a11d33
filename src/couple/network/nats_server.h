// A nats-server with JetStream for one run, on a free port of loopback.
#pragma once

#include "core/child.h"
#include "core/files.h"

namespace onplan::couple {

class NatsServer {
 public:
  /// Returns once it listens.
  NatsServer();

  const std::string& url() const { return url_; }
  void require_running();

 private:
  ScratchFolder folder_;
  Child child_;
  std::string url_;
};

}  // namespace onplan::couple
