// Lets work that has children or scratch files clean up after Ctrl-C.
#pragma once

namespace onplan {

/// `main` raises the signal again once the stack is unwound.
struct Interrupted {
  int signal;
};

/// From now on a first Ctrl-C, hang-up or request to end is only noted. A second acts at once.
void note_interrupts();

void throw_if_interrupted();

}  // namespace onplan
