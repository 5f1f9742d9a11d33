// A program that works beside onplan and never outlives it, even if onplan is killed.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace onplan {

struct Launch {
  std::vector<std::string> words;        ///< No shell reads them.
  std::string if_absent;                 ///< The remedy.
  std::vector<std::string> environment;  ///< NAME=VALUE, besides onplan's own.
  std::filesystem::path folder;          ///< In which it starts.
  std::filesystem::path log;             ///< For all that it prints. Else onplan's standard error.
  int line = -1;                         ///< An open file, which it gets as number 3.
};

struct Ending {
  int status = 0;
  int signal = 0;  ///< That killed it.

  bool is_clean() const { return status == 0 && signal == 0; }
  /// Such as "ended with status 2".
  std::string text() const;
};

/// It must be made by a thread that lives as long as it does.
class Child {
 public:
  explicit Child(const Launch& launch);
  /// Kills it, and whatever it has started.
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  /// None while it runs.
  std::optional<Ending> ending();
  Ending wait();

 private:
  void reap(int options);

  int process_ = 0;
  std::optional<Ending> ending_;
};

/// The file of the running program.
std::filesystem::path own_program();

}  // namespace onplan
