#include "core/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

#include "core/files.h"
#include "core/text.h"

namespace onplan {

Finished run_program(const std::vector<std::string>& words, const std::filesystem::path& input,
                     const std::filesystem::path& output) {
  const std::filesystem::path errors = output.string() + ".errors";
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, input.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output.c_str(),
                                   O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, errors.c_str(),
                                   O_WRONLY | O_CREAT | O_TRUNC, 0600);
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (const std::string& word : words) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0)
    return {error == ENOENT ? Finished::kNotInstalled : Finished::kFailed,
            std::generic_category().message(error)};

  constexpr rlim_t kLargestOutput = 500 << 20;
  for (const auto& [resource, most] :
       {std::pair(RLIMIT_CPU, rlim_t{60}), std::pair(RLIMIT_DATA, rlim_t{2} << 30),
        std::pair(RLIMIT_FSIZE, kLargestOutput)}) {
    const rlimit limit{most, most};
    prlimit(child, resource, &limit, nullptr);
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (WIFSIGNALED(status) || std::filesystem::file_size(output) >= kLargestOutput)
    return {Finished::kPastLimit};
  const std::string said(trim(decode_text(read_file(errors, 1 << 16))));
  return {WEXITSTATUS(status) == 0 ? Finished::kDone : Finished::kFailed,
          said.substr(said.rfind('\n') + 1)};
}

}  // namespace onplan
