// Every message of a run, in a scratch file, for a transport that keeps no history itself.
#pragma once

#include "core/files.h"
#include "couple/coupling.h"

namespace onplan::couple {

class Archive {
 public:
  explicit Archive(size_t channels)
      : file_(folder_.path() / "messages",
              std::ios::in | std::ios::out | std::ios::trunc | std::ios::binary),
        places_(channels) {}

  /// Of the channel's next step.
  void add(size_t channel, std::string_view message) {
    if (std::exchange(has_read_, false)) file_.seekp(size_);
    places_[channel].push_back({size_, std::ssize(message)});
    size_ += std::ssize(message);
    check(file_.write(message.data(), std::ssize(message)));
  }

  /// Empty if it is not there.
  std::string at(size_t channel, Step step) {
    if (step < 0 || step >= std::ssize(places_[channel])) return {};
    const auto [start, size] = places_[channel][step];
    std::string message(size, '\0');
    has_read_ = true;
    check(file_.seekg(start).read(message.data(), size));
    return message;
  }

 private:
  struct Place {
    std::streamoff start;
    std::streamsize size;
  };

  void check(const std::ios& stream) const {
    if (!stream)
      throw std::system_error(errno, std::generic_category(),
                              "cannot keep the run's history in " + folder_.path().string());
  }

  ScratchFolder folder_;
  std::fstream file_;
  std::vector<std::vector<Place>> places_;
  std::streamoff size_ = 0;
  bool has_read_ = false;
};

}  // namespace onplan::couple
