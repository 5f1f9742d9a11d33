// The one exception that onplan raises for bad input.
#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace onplan {

/// A file or an option that cannot be used. `what()` reads "file: place: cause. remedy."
class __attribute__((visibility("default"))) InputError : public std::runtime_error {
 public:
  /// `file` and `place` (a line, a byte, a field, a flag) are empty where they do not apply.
  InputError(std::filesystem::path file, std::string place, std::string cause, std::string remedy)
      : std::runtime_error((file.empty() ? "" : file.string() + ": ") +
                           (place.empty() ? "" : place + ": ") + cause + ". " + remedy + "."),
        file_(std::move(file)),
        place_(std::move(place)),
        cause_(std::move(cause)),
        remedy_(std::move(remedy)) {}

  const std::filesystem::path& file() const { return file_; }
  const std::string& place() const { return place_; }
  const std::string& cause() const { return cause_; }
  const std::string& remedy() const { return remedy_; }

 private:
  std::filesystem::path file_;
  std::string place_;
  std::string cause_;
  std::string remedy_;
};

}  // namespace onplan
