#include "core/interrupts.h"

#include <atomic>
#include <csignal>

namespace onplan {
namespace {

std::atomic<int> noted_signal = 0;

}  // namespace

void note_interrupts() {
  struct sigaction note {};
  note.sa_handler = [](int signal) { noted_signal = signal; };
  note.sa_flags = SA_RESETHAND;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction earlier {};
    sigaction(signal, nullptr, &earlier);
    if (earlier.sa_handler != SIG_IGN) sigaction(signal, &note, nullptr);
  }
}

void throw_if_interrupted() {
  if (const int signal = noted_signal) throw Interrupted{signal};
}

}  // namespace onplan
