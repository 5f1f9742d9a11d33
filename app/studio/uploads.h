// The files that are dropped on the start page. They are kept in the result folder, under inputs/.
#pragma once

#include <filesystem>

namespace onplan {

class Uploads {
 public:
  /// `folder` must be new or empty. With none, the first free one of a series is taken.
  explicit Uploads(std::filesystem::path folder);

  /// Made when it is first asked for.
  const std::filesystem::path& folder();

  /// `role` is "plan", "capture" or "frames".
  void clear(const std::string& role);

  /// Where a file of that many bytes is to be written. `name` may lie in folders of its own.
  std::filesystem::path place_for(const std::string& role, const std::filesystem::path& name,
                                  std::uintmax_t bytes);

  /// What a user would name on the command line: the one file, the YAML file of a map, or the
  /// folder that holds them all. Empty if nothing was dropped.
  std::filesystem::path input(const std::string& role);

 private:
  std::filesystem::path folder_of(const std::string& role);

  std::filesystem::path folder_;
};

}  // namespace onplan
