// Writes every channel to a CSV file as its messages come, and keeps a summary of it for plotting.
#pragma once

#include "core/feedback.h"
#include "core/files.h"
#include "core/output_folder.h"
#include "couple/coupling.h"

namespace onplan::couple {

/// A column of numbers, as the least and the greatest in each of some hundred spans of time.
struct Trace {
  std::string name;
  size_t column = 0;
  std::vector<std::pair<double, double>> spans;  ///< Not numbers where it had no finite value.
  double last = 0;
};

struct Recording {
  Step steps = 0;
  Digest digest;
  std::vector<Trace> traces;  ///< Of its first few columns.
  size_t columns = 0;         ///< Of numbers.
};

class Recorder {
 public:
  /// Until `hand_over`, the files lie aside within `folder`.
  Recorder(const Coupling& coupling, const std::filesystem::path& folder);

  /// Of the channel's next step.
  void add(size_t channel, std::string_view message);

  const Recording& operator[](size_t channel) const { return recordings_[channel]; }
  const Warnings& warnings() const { return warnings_; }

  void hand_over(OutputFolder& folder);

 private:
  struct Sheet {
    std::vector<std::string> headings;
    std::string unwritten;
    bool has_warned = false;
  };

  std::filesystem::path file_of(size_t channel) const;
  void write_out(size_t channel);
  void trace(size_t channel);

  const Coupling& coupling_;
  ScratchFolder aside_;
  std::vector<Recording> recordings_;
  std::vector<Sheet> sheets_;
  std::vector<const Value*> cells_;  // Of the message at hand.
  Warnings warnings_;
};

/// On one line, much as JSON, and with `nan` and `inf` as they are.
std::string text_of(const Value& value);

}  // namespace onplan::couple
