// The models' processes on the conductor's machine. One that is killed is started again.
#pragma once

#include "core/child.h"
#include "couple/functions/function.h"
#include "couple/run.h"

namespace onplan::couple {

class Troupe {
 public:
  /// Compiles the functions, and starts nothing yet.
  Troupe(const Coupling& coupling, const RunOptions& options, std::int64_t run);

  void start();
  /// Starts again those that were killed and are missed, and gives them. Raises an error if such a
  /// model has ended by itself, or was killed too often.
  std::vector<size_t> restart(const std::function<bool(size_t model)>& is_missed);
  /// Whether all that run a function have ended.
  bool has_left();
  void kill() { players_.clear(); }

 private:
  struct Player {
    size_t model;
    Launch launch;
    std::unique_ptr<Child> child;
    int restarts = 0;
  };

  const Coupling& coupling_;
  const RunOptions& options_;
  Workshop workshop_;
  std::vector<Player> players_;
};

}  // namespace onplan::couple
