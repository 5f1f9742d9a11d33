// The single loop, whose results every transport must match.
#include <fcntl.h>
#include <unistd.h>

#include <chrono>
#include <thread>

#include "core/interrupts.h"
#include "couple/run.h"
#include "couple/wrapper.h"

namespace onplan::couple {
namespace {

// What a function prints goes to standard error, as it does in a process of its own.
class DivertedOutput {
 public:
  DivertedOutput() { redirect(STDERR_FILENO); }
  ~DivertedOutput() {
    redirect(usual_);
    close(usual_);
  }
  DivertedOutput(const DivertedOutput&) = delete;
  DivertedOutput& operator=(const DivertedOutput&) = delete;

 private:
  static void redirect(int file) {
    std::fflush(stdout);
    dup2(file, STDOUT_FILENO);
  }

  int usual_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
};

}  // namespace

Outcome run_in_process(const Coupling& coupling, const RunOptions& options, Recorder& recorder) {
  using Seconds = std::chrono::duration<double>;
  const DivertedOutput diverted;
  Workshop workshop;
  std::vector<Wrapper> wrappers;
  wrappers.reserve(coupling.models.size());
  for (const Model& model : coupling.models) {
    options.progress("Preparing the models", static_cast<double>(wrappers.size()) /
                                                 static_cast<double>(coupling.models.size()));
    wrappers.emplace_back(coupling, model, workshop.load(model));
  }

  const auto start = std::chrono::steady_clock::now();
  const auto elapsed = [&] { return Seconds(std::chrono::steady_clock::now() - start).count(); };
  for (Tick tick = 0; tick < coupling.ticks;
       tick = std::ranges::min_element(wrappers, {}, &Wrapper::tick)->tick()) {
    throw_if_interrupted();
    for (; options.pace > 0 && elapsed() * options.pace < coupling.seconds(tick);
         throw_if_interrupted())
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    options.progress("Running", static_cast<double>(tick) / static_cast<double>(coupling.ticks));
    for (const size_t model : coupling.order) {
      if (wrappers[model].tick() != tick) continue;
      const Step step = wrappers[model].step();
      for (size_t output = 0; const std::string& message : wrappers[model].advance()) {
        const size_t channel = coupling.models[model].outputs[output++].channel;
        recorder.add(channel, message);
        for (const auto& [reader, input] : coupling.channels[channel].readers)
          wrappers[reader].receive(input, step, message);
      }
    }
  }
  return {.seconds = elapsed()};
}

}  // namespace onplan::couple
