#include <arpa/inet.h>
#include <fmt/core.h>
#include <unistd.h>

#include "core/text.h"
#include "couple/network/lcm_bus.h"

namespace onplan::couple {

LcmAddress::LcmAddress(const std::string& url) {
  constexpr std::string_view kScheme = "udpm://";
  const size_t mark = std::min(url.find('?'), url.size());
  const size_t colon = url.rfind(':', mark);
  in_addr address{};
  if (url.starts_with(kScheme) && colon > kScheme.size() && colon < mark) {
    group_ = url.substr(kScheme.size(), colon - kScheme.size());
    const double port = parse_number(url.substr(colon + 1, mark - colon - 1)).value_or(0);
    port_ = port >= 1 && port <= 63'000 && port == std::floor(port) ? static_cast<int>(port) : 0;
    options_ = url.substr(mark);
  }
  if (port_ == 0 || inet_pton(AF_INET, group_.c_str(), &address) != 1 ||
      !IN_MULTICAST(ntohl(address.s_addr)))
    throw InputError("", "--lcm", excerpt(url) + " is no multicast address with a port up to 63000",
                     "Write it as udpm://239.255.76.67:7667?ttl=1, where ttl=0 keeps the messages "
                     "on this machine");
}

std::string LcmAddress::url(int later) const {
  return fmt::format("udpm://{}:{}{}", group_, port_ + later, options_);
}

void LcmAddress::require_route() const {
  sockaddr_in address{.sin_family = AF_INET, .sin_port = htons(port_)};
  inet_pton(AF_INET, group_.c_str(), &address.sin_addr);
  const int probe = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  // Connecting a datagram socket looks the route up, and sends nothing.
  const bool has_route = probe >= 0 && connect(probe, reinterpret_cast<const sockaddr*>(&address),
                                               sizeof address) == 0;
  if (probe >= 0) close(probe);
  if (!has_route)
    throw InputError("", "--lcm", "this machine has no route for multicast to " + group_,
                     "Use --transport inprocess, or as root give it one: `ip link set lo up "
                     "multicast on; ip route add 224.0.0.0/4 dev lo`");
}

}  // namespace onplan::couple
