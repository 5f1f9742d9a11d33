#include "core/child.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>

#include "core/interrupts.h"
#include "onplan/error.h"

namespace onplan {
namespace {

std::vector<char*> pointers_to(const std::vector<std::string>& texts, char* const* more) {
  std::vector<char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(const_cast<char*>(text.c_str()));
  for (; more != nullptr && *more != nullptr; ++more) {
    const std::string_view name(*more, std::strcspn(*more, "=") + 1);
    if (std::ranges::none_of(texts, [&](const auto& text) { return text.starts_with(name); }))
      pointers.push_back(*more);
  }
  pointers.push_back(nullptr);
  return pointers;
}

// Between fork and exec, where nothing may allocate. Returns only if it fails.
void become(const Launch& launch, char* const* words, char* const* environment, pid_t parent) {
  constexpr int kLine = 3;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) return;
  setpgid(0, 0);
  const int log = launch.log.empty()
                      ? STDERR_FILENO
                      : open(launch.log.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (dup2(log, STDOUT_FILENO) < 0 || dup2(log, STDERR_FILENO) < 0) return;
  dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  if (launch.line >= 0) fcntl(dup2(launch.line, kLine), F_SETFD, 0);
  close_range(launch.line >= 0 ? kLine + 1 : kLine, ~0U, CLOSE_RANGE_CLOEXEC);
  if (launch.folder.empty() || chdir(launch.folder.c_str()) == 0)
    execvpe(words[0], words, environment);
}

}  // namespace

std::string Ending::text() const {
  return signal != 0 ? fmt::format("was stopped by signal {} ({})", signal, strsignal(signal))
                     : fmt::format("ended with status {}", status);
}

Child::Child(const Launch& launch) {
  const std::vector<char*> words = pointers_to(launch.words, nullptr);
  const std::vector<char*> environment = pointers_to(launch.environment, environ);
  const pid_t parent = getpid();
  std::array<int, 2> news{};
  if (pipe2(news.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category());
  process_ = fork();
  int fault = process_ < 0 ? errno : 0;
  if (process_ == 0) {
    become(launch, words.data(), environment.data(), parent);
    _exit(write(news[1], &errno, sizeof fault) < 0 ? 126 : 127);
  }
  close(news[1]);
  if (process_ > 0 && read(news[0], &fault, sizeof fault) > 0) reap(0);
  close(news[0]);
  if (fault != 0)
    throw InputError(launch.words.front(), "",
                     "cannot be started: " + std::generic_category().message(fault),
                     launch.if_absent);
}

Child::~Child() {
  if (ending_) return;
  kill(-process_, SIGKILL);
  kill(process_, SIGKILL);
  while (waitpid(process_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

void Child::reap(int options) {
  int status = 0;
  if (ending_ || waitpid(process_, &status, options) <= 0) return;
  ending_ = WIFSIGNALED(status) ? Ending{.signal = WTERMSIG(status)} : Ending{WEXITSTATUS(status)};
}

std::optional<Ending> Child::ending() {
  reap(WNOHANG);
  return ending_;
}

Ending Child::wait() {
  for (;; reap(0)) {
    if (ending_) return *ending_;
    throw_if_interrupted();
  }
}

std::filesystem::path own_program() { return std::filesystem::read_symlink("/proc/self/exe"); }

}  // namespace onplan
