#include "studio/guard.h"

#include <fmt/format.h>
#include <httplib.h>
#include <sys/random.h>

#include <array>

#include "core/text.h"

namespace onplan {
namespace {

constexpr double kMegabyte = 1 << 20;

std::optional<Refusal> check_body(const httplib::Request& request) {
  const double limit = request.method == "PUT"    ? 32'768 * kMegabyte
                       : request.method == "POST" ? 16 * kMegabyte
                                                  : 0;
  const std::string length = request.get_header_value("Content-Length");
  if (request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding") ||
      length.find_first_not_of("0123456789") != std::string::npos || (limit > 0 && length.empty()))
    return Refusal{411, "The request must state its length, and not be compressed."};
  if (!length.empty() && parse_number(length).value_or(limit + 1) > limit)
    return Refusal{413, fmt::format("The request is larger than {} MB.", limit / kMegabyte)};
  return std::nullopt;
}

}  // namespace

Guard::Guard(std::string host) : host_(std::move(host)) {
  std::array<std::uint8_t, 16> bytes{};
  if (getentropy(bytes.data(), bytes.size()) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot make a token");
  token_ = fmt::format("{:02x}", fmt::join(bytes, ""));
}

// Any port will do, as a tunnel may change it. It is the name that a rebinding site cannot fake.
bool Guard::is_own_host(std::string host) const {
  if (const size_t colon = host.find_last_not_of("0123456789");
      colon != std::string::npos && host[colon] == ':')
    host.resize(colon);
  return host == host_ || host == "127.0.0.1" || host == "[::1]" || lower_case(host) == "localhost";
}

// In the same time, however much of it is right.
bool Guard::is_token(std::string_view given) const {
  if (given.size() != token_.size()) return false;
  int differences = 0;
  for (size_t i = 0; i < given.size(); ++i) differences |= given[i] ^ token_[i];
  return differences == 0;
}

std::optional<Refusal> Guard::check(const httplib::Request& request) const {
  const std::string host = request.get_header_value("Host");
  if (!is_own_host(host)) return Refusal{403, "The studio answers only at its own address."};
  if (request.has_header("Origin") && request.get_header_value("Origin") != "http://" + host)
    return Refusal{403, "The studio answers only its own page."};
  const bool reads = request.method == "GET" || request.method == "HEAD";
  const bool is_page = reads && (request.path == "/" || request.path.starts_with("/web/"));
  // A picture or a link can carry the token only in its address.
  if (!is_page && !is_token(request.get_header_value("X-Token")) &&
      !(reads && is_token(request.get_param_value("token"))))
    return Refusal{403, "Open the whole address that `onplan studio` printed, with its token."};
  return check_body(request);
}

}  // namespace onplan
