#include <csignal>

#include "program.h"

int main(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is then an error like a full disk.
  return onplan::run_command_line(argc, argv);
}
