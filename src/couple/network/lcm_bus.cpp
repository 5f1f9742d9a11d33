#include "couple/network/lcm_bus.h"

#include <fmt/core.h>
#include <lcm/lcm.h>

#include <fstream>

namespace onplan::couple {
namespace {

// As much as the kernel allows: LCM warns if it is asked for more.
std::string with_buffer(const std::string& url) {
  int most = 0;
  std::ifstream("/proc/sys/net/core/rmem_max") >> most;
  if (most == 0 || url.find("recv_buf_size") != std::string::npos) return url;
  return fmt::format("{}{}recv_buf_size={}", url, url.find('?') == std::string::npos ? '?' : '&',
                     std::min(most, 4 << 20));
}

class Bus : public LcmBus {
 public:
  explicit Bus(const std::string& url)
      : url_(url), lcm_(lcm_create(with_buffer(url).c_str()), lcm_destroy) {
    if (!lcm_) fail("LCM cannot open ");
  }

  void subscribe(const std::string& pattern) override {
    const auto keep = [](const lcm_recv_buf_t* buffer, const char* channel, void* self) {
      static_cast<Bus*>(self)->channel_ = channel;
      static_cast<Bus*>(self)->bytes_.assign(static_cast<const char*>(buffer->data),
                                             buffer->data_size);
    };
    lcm_subscription_t* subscription = lcm_subscribe(lcm_.get(), pattern.c_str(), keep, this);
    if (subscription == nullptr) fail("LCM does not hear itself on ");
    lcm_subscription_set_queue_capacity(subscription, 1 << 14);
  }

  // One that cannot be sent is lost like any other, and asked for again.
  void publish(const std::string& channel, std::string_view bytes) override {
    lcm_publish(lcm_.get(), channel.c_str(), bytes.data(), bytes.size());
  }

  int file() override { return lcm_get_fileno(lcm_.get()); }

  // The handler runs after `lcm_handle`, through which no exception may pass.
  void take(const Handler& handler) override {
    channel_.clear();
    lcm_handle(lcm_.get());
    if (!channel_.empty()) handler(channel_, bytes_);
  }

 private:
  [[noreturn]] void fail(const char* cause) const {
    throw InputError("", "--lcm", cause + url_,
                     "See that no firewall stops multicast and no other program holds the port");
  }

  std::string url_;
  std::unique_ptr<lcm_t, void (*)(lcm_t*)> lcm_;
  std::string channel_;
  std::string bytes_;
};

}  // namespace

std::unique_ptr<LcmBus> open_lcm_bus(const LcmAddress& address, int port) {
  address.require_route();
  return std::make_unique<Bus>(address.url(port));
}

}  // namespace onplan::couple
