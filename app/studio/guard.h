// Decides, from its head alone, whether a request is heard. It keeps out other sites that the
// browser has open, and other users of the machine.
#pragma once

#include <optional>
#include <string>

namespace httplib {
struct Request;
}  // namespace httplib

namespace onplan {

struct Refusal {
  int status = 0;
  std::string reason;
};

class Guard {
 public:
  /// `host` is the address that the server listens on, as a URL has it.
  explicit Guard(std::string host);

  /// New for each run.
  const std::string& token() const { return token_; }

  std::optional<Refusal> check(const httplib::Request& request) const;

 private:
  bool is_own_host(std::string host) const;
  bool is_token(std::string_view given) const;

  std::string host_;
  std::string token_;
};

}  // namespace onplan
