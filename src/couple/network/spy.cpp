#include "core/interrupts.h"
#include "couple/network/link.h"

namespace onplan::couple {
namespace {

struct Spy : Listener {
  explicit Spy(const Lookout& own) : lookout(own) {}

  void on_message(size_t channel, std::string_view message) override {
    lookout.on_message(channel, message);
  }

  void on(const Beat& beat) override {
    if (run == 0 && !beat.is_last()) run = beat.run;
    is_over = is_over || (beat.run == run && beat.is_last());
  }

  const Lookout& lookout;
  std::int64_t run = 0;
  bool is_over = false;
};

}  // namespace

void spy(const Coupling& coupling, const Network& network, const Lookout& lookout) {
  const std::unique_ptr<Link> link = open_link(coupling, network, {});
  for (Spy listener(lookout); !listener.is_over; lookout.on_pause()) {
    throw_if_interrupted();
    link->wait(std::chrono::milliseconds(100), listener);
  }
}

}  // namespace onplan::couple
