#include "core/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <utility>

#include "core/files.h"
#include "core/text.h"

namespace onplan {
namespace {

// Gives an `errno`, or 0. `output` is an open file.
int spawn(const std::vector<std::string>& words, const std::filesystem::path& input, int output,
          const std::filesystem::path& errors, pid_t& child) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, input.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, errors.c_str(),
                                   O_WRONLY | O_CREAT | O_TRUNC, 0600);
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (const std::string& word : words) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  const int fault =
      posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(output);
  return fault;
}

Finished unstarted(int fault) {
  return {fault == ENOENT ? Finished::kNotInstalled : Finished::kFailed,
          std::generic_category().message(fault)};
}

Finished wait_for(pid_t child, const std::filesystem::path& errors) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (WIFSIGNALED(status)) return {Finished::kPastLimit};
  const std::string said(trim(decode_text(read_file(errors, 1 << 16))));
  return {WEXITSTATUS(status) == 0 ? Finished::kDone : Finished::kFailed,
          said.substr(said.rfind('\n') + 1)};
}

}  // namespace

Finished run_program(const std::vector<std::string>& words, const std::filesystem::path& input,
                     const std::filesystem::path& output) {
  const std::filesystem::path errors = output.string() + ".errors";
  pid_t child = 0;
  const int file = open(output.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
  if (const int fault = spawn(words, input, file, errors, child); fault != 0)
    return unstarted(fault);

  constexpr rlim_t kLargestOutput = 500 << 20;
  for (const auto& [resource, most] :
       {std::pair(RLIMIT_CPU, rlim_t{60}), std::pair(RLIMIT_DATA, rlim_t{2} << 30),
        std::pair(RLIMIT_FSIZE, kLargestOutput)}) {
    const rlimit limit{most, most};
    prlimit(child, resource, &limit, nullptr);
  }
  const Finished finished = wait_for(child, errors);
  return std::filesystem::file_size(output) >= kLargestOutput ? Finished{Finished::kPastLimit}
                                                              : finished;
}

RunningProgram::RunningProgram(const std::vector<std::string>& words, std::filesystem::path errors)
    : errors_(std::move(errors)) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category());
  output_ = ends[0];
  fcntl(output_, F_SETPIPE_SZ, 1 << 20);
  fault_ = spawn(words, "/dev/null", ends[1], errors_, child_);
}

RunningProgram::~RunningProgram() {
  if (fault_ == 0 && child_ != 0) {
    kill(child_, SIGKILL);
    waitpid(child_, nullptr, 0);
  }
  close(output_);
}

bool RunningProgram::read(std::span<std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = ::read(output_, bytes.data(), bytes.size());
    if (count == 0 || (count < 0 && errno != EINTR)) return false;
    bytes = bytes.subspan(std::max<ssize_t>(count, 0));
  }
  return true;
}

Finished RunningProgram::finish() {
  return fault_ != 0 ? unstarted(fault_) : wait_for(std::exchange(child_, 0), errors_);
}

}  // namespace onplan
