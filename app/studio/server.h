// The studio's routes. They belong to its page, and are no interface for other programs.
#pragma once

#include "studio/session.h"

namespace onplan {

struct Address {
  std::string host = "127.0.0.1";
  int port = 0;  ///< 0 stands for any that is free.
};

/// Raises an error unless the host is one IP address. Returns whether that is on loopback.
bool check(const Address& address);

/// Tells `announce` the URL to open, and then serves until the program is stopped.
void serve(Session& session, const Address& address,
           const std::function<void(const std::string& url)>& announce);

}  // namespace onplan
