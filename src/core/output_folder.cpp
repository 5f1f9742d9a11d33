#include "core/output_folder.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <mutex>
#include <set>
#include <span>
#include <sstream>

#include "core/files.h"
#include "onplan/error.h"

namespace onplan {
namespace {

namespace fs = std::filesystem;

constexpr const char* kListFile = ".onplan-files";
constexpr std::string_view kListHead = "Written by onplan, format 1:";

std::optional<std::set<std::string>> read_list(const fs::path& file) {
  if (std::error_code absent; !fs::is_regular_file(file, absent)) return std::nullopt;
  std::istringstream lines(read_file(file));
  std::string line;
  if (!std::getline(lines, line) || line != kListHead) return std::nullopt;
  std::set<std::string> names;
  while (std::getline(lines, line)) names.insert(line);
  return names;
}

std::mutex deferral_mutex;
std::atomic<int> deferred_signal = 0;

// Holds Ctrl-C back for a scope. A signal mask would not do: any worker thread may take the signal.
class DeferredInterrupts {
 public:
  DeferredInterrupts() {
    struct sigaction defer {};
    defer.sa_handler = [](int signal) { deferred_signal = signal; };
    defer.sa_flags = SA_RESTART;
    for (size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], &defer, &earlier_[i]);
  }
  ~DeferredInterrupts() {
    for (size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], &earlier_[i], nullptr);
    if (const int signal = deferred_signal.exchange(0)) std::raise(signal);
  }
  DeferredInterrupts(const DeferredInterrupts&) = delete;
  DeferredInterrupts& operator=(const DeferredInterrupts&) = delete;

 private:
  static constexpr std::array kSignals{SIGINT, SIGTERM, SIGHUP};
  std::scoped_lock<std::mutex> lock_{deferral_mutex};
  std::array<struct sigaction, kSignals.size()> earlier_{};
};

bool write_durably(const fs::path& file, const std::string& content, const char* mode = "wb") {
  std::FILE* stream = std::fopen(file.c_str(), mode);
  if (stream == nullptr) return false;
  const bool written = std::fwrite(content.data(), 1, content.size(), stream) == content.size() &&
                       std::fflush(stream) == 0 && fsync(fileno(stream)) == 0;
  return std::fclose(stream) == 0 && written;
}

void make_copies(const std::vector<OutputFolder::Copy>& copies, const fs::path& folder) {
  for (const auto& [source, name, content] : copies) {
    fs::create_directories((folder / name).parent_path());
    if (source.empty()) {
      write_file(folder / name, content);
      continue;
    }
    std::error_code unlinked;
    fs::create_hard_link(fs::canonical(source), folder / name, unlinked);
    if (unlinked) fs::copy_file(source, folder / name);
  }
}

struct Move {
  fs::path from;
  fs::path to;
  bool was_exchanged = false;
};

// A file that is replaced changes places with the new one, so that a failure can be undone. Where
// the file system cannot do that, it is lost at once.
int move_or_undo(std::span<Move> moves) {
  const auto exchange = [](const Move& move) {
    return renameat2(AT_FDCWD, move.from.c_str(), AT_FDCWD, move.to.c_str(), RENAME_EXCHANGE) == 0;
  };
  for (size_t done = 0; done < moves.size(); ++done) {
    Move& move = moves[done];
    move.was_exchanged = exchange(move);
    if (move.was_exchanged || std::rename(move.from.c_str(), move.to.c_str()) == 0) continue;
    const int fault = errno;
    while (done-- > 0)
      moves[done].was_exchanged
          ? exchange(moves[done])
          : std::rename(moves[done].to.c_str(), moves[done].from.c_str()) == 0;
    return fault;
  }
  return 0;
}

// In a child, which goes on to the end if onplan is killed between two moves. Gives `errno`.
int move_together(std::span<Move> moves) {
  volatile int fault = EINTR;  // Shared with the child, for a program that ignores SIGCHLD.
  // NOLINTNEXTLINE(bugprone-unsafe-functions): the child only renames, and a fork could fail.
  const pid_t child = moves.size() > 1 ? vfork() : -1;
  if (child == 0) {
    setsid();
    fault = move_or_undo(moves);
    _exit(fault);
  }
  if (child < 0) return move_or_undo(moves);
  int status = 0;
  return waitpid(child, &status, 0) == child && WIFEXITED(status) ? WEXITSTATUS(status) : fault;
}

}  // namespace

bool holds_mark(const fs::path& folder, const std::string& mark) {
  std::error_code absent;
  if (!fs::is_regular_file(folder / mark, absent)) return false;
  if (!mark.ends_with(".json")) return fs::exists(folder / "map.yaml", absent);
  std::string head = read_file(folder / mark, 64);
  std::erase_if(head, [](unsigned char c) { return std::isspace(c) != 0; });
  constexpr std::string_view kOpening = R"({"format":)";
  return head.starts_with(kOpening) && head.find_first_of("0123456789") == kOpening.size();
}

OutputFolder::OutputFolder(fs::path folder, std::vector<fs::path> inputs,
                           std::initializer_list<const char*> marks)
    : folder_(std::move(folder)), inputs_(std::move(inputs)) {
  if (folder_.empty()) throw InputError("", "-o", "the name is empty", "Name a folder");
  std::error_code error;
  fs::path existing = fs::absolute(folder_);
  while (!fs::exists(existing, error)) existing = existing.parent_path();
  if (!fs::is_directory(existing)) {
    throw InputError(existing, "", "this is a file, and results go into a folder",
                     "Give -o another name");
  }
  if (is_input("."))
    throw InputError(folder_, "", "the results would mix with the pictures in this folder",
                     "Give -o another folder");
  if (access(existing.c_str(), W_OK) != 0) {
    throw InputError(existing, "", "this folder cannot be written", "Give -o another folder");
  }
  is_users_ = marks.size() > 0 && std::ranges::none_of(marks, [&](const char* mark) {
                return holds_mark(folder_, mark);
              });
  written_ = read_list(folder_ / kListFile);
}

bool OutputFolder::was_put_in(const std::string& name) const {
  return written_ && !written_->contains(name) && holds(name);
}

// Read anew, as another command may have written here in the meantime.
std::string OutputFolder::list_of_files() const {
  std::set<std::string> names = read_list(folder_ / kListFile).value_or(std::set<std::string>());
  for (const std::string& name : retired_) names.erase(name);
  for (const auto& [name, content] : files_) names.insert(name);
  for (const auto& [name, file] : adopted_) names.insert(name);
  for (const auto& [name, copies] : folders_) {
    names.erase(name);
    if (!copies.empty()) names.insert(name);
  }
  std::string list = std::string(kListHead) + "\n";
  for (const std::string& name : names) list += name + "\n";
  return list;
}

bool OutputFolder::is_input(const std::string& name) const {
  return std::ranges::any_of(inputs_, [&](const fs::path& input) {
    std::error_code absent;
    return fs::equivalent(input, folder_ / name, absent);
  });
}

bool OutputFolder::holds_input(const std::string& name) const {
  for (const fs::path& input : inputs_) {
    std::error_code absent;
    for (fs::path outer = fs::canonical(input, absent); outer.has_relative_path();
         outer = outer.parent_path()) {
      if (fs::equivalent(outer, folder_ / name, absent)) return true;
    }
  }
  return false;
}

void OutputFolder::check_place(const std::string& name) const {
  if (is_input(name)) {
    throw InputError(folder_ / name, "", "the result would replace this input",
                     "Give -o another folder");
  }
  if (fs::is_directory(folder_ / name)) {
    throw InputError(folder_ / name, "", "a folder stands where this result belongs",
                     "Move it, or give -o another folder");
  }
  check_owner(name);
}

void OutputFolder::check_owner(const std::string& name) const {
  if (is_users_ && holds(name)) {
    throw InputError(
        folder_ / name, "",
        "this is not of an earlier result of this command, and the new one needs its name",
        "Move it, or give -o another folder");
  }
}

void OutputFolder::add(const std::string& name, std::string content) {
  check_place(name);
  files_.emplace_back(name, std::move(content));
}

void OutputFolder::adopt(const std::string& name, fs::path file) {
  check_place(name);
  if (!write_durably(file, "", "ab"))
    throw std::system_error(errno, std::generic_category(),
                            "cannot write " + (folder_ / name).string());
  adopted_.emplace_back(name, std::move(file));
}

void OutputFolder::replace_folder(const std::string& name, std::vector<Copy> copies) {
  if (holds_input(name) || was_put_in(name)) {
    if (copies.empty()) return;
    throw InputError(folder_ / name, "", "the result would replace your files in this folder",
                     "Give -o another folder");
  }
  check_owner(name);
  folders_.emplace_back(name, std::move(copies));
}

void OutputFolder::retire(const std::string& name) {
  if (is_input(name) || fs::is_directory(folder_ / name)) return;
  check_owner(name);
  if (!was_put_in(name)) retired_.push_back(name);
}

void OutputFolder::commit() {
  const DeferredInterrupts uninterrupted;
  fs::create_directories(folder_);
  // A result that has lost its list gets no new one, which would disown the rest of it.
  if (is_users_ || written_) files_.emplace(files_.begin(), kListFile, list_of_files());
  ScratchFolder::sweep(folder_);
  const ScratchFolder aside(folder_);
  for (const auto& [name, content] : files_) {
    if (!write_durably(aside.path() / name, content)) {
      throw std::system_error(errno, std::generic_category(),
                              "cannot write " + (folder_ / name).string());
    }
  }
  for (const auto& [name, copies] : folders_) make_copies(copies, aside.path() / name);
  std::vector<Move> moves;
  const auto put_away = [&](const std::string& name) {
    if (fs::exists(fs::symlink_status(folder_ / name)))
      moves.push_back({folder_ / name, aside.path() / (name + ".earlier")});
  };
  for (const std::string& name : std::set(retired_.begin(), retired_.end())) put_away(name);
  for (const auto& [name, copies] : folders_) {
    put_away(name);
    if (!copies.empty()) moves.push_back({aside.path() / name, folder_ / name});
  }
  for (const auto& [name, file] : adopted_) moves.push_back({file, folder_ / name});
  for (const auto& [name, content] : files_) moves.push_back({aside.path() / name, folder_ / name});
  if (const int fault = move_together(moves))
    throw std::system_error(fault, std::generic_category(), "cannot write in " + folder_.string());
}

}  // namespace onplan
