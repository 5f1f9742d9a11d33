// Writes a set of result files so that an interruption or a full disk leaves the earlier set whole.
#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace onplan {

/// Whether the folder holds this file as onplan leaves it with a result, and not a user's of the
/// same name: JSON that opens with its format, or a saved map beside its grid.
bool holds_mark(const std::filesystem::path& folder, const std::string& mark);

class OutputFolder {
 public:
  /// Checks at once that `folder` can be written, so that no long work ends in that error.
  /// `inputs` are files that must not be replaced. `marks` name the files by which an earlier
  /// result is known: a folder that holds none of them is the user's, and there it is an error to
  /// add or retire a name that is taken.
  OutputFolder(std::filesystem::path folder, std::vector<std::filesystem::path> inputs,
               std::initializer_list<const char*> marks = {});

  /// Files appear in the order of adding: add last the one that marks a complete result.
  void add(const std::string& name, std::string content);

  /// The same for content too large for memory: `file` is in a `ScratchFolder` inside this one.
  void adopt(const std::string& name, std::filesystem::path file);

  struct Copy {
    std::filesystem::path source;
    std::string name;
    std::string content;  ///< Written if there is no source.
  };

  /// Makes a folder of copies, which are hard links where they can be. With none, it is removed.
  void replace_folder(const std::string& name, std::vector<Copy> copies);

  /// Removes a file that an earlier result may have and that this one would contradict. One of that
  /// name which the user has put there since is left.
  void retire(const std::string& name);

  /// Whether an earlier result left this file.
  bool holds(const std::string& name) const { return std::filesystem::exists(folder_ / name); }

  /// Writes everything aside and only then moves it in, all or none, even if onplan is killed.
  /// Other files in the folder are left alone.
  void commit();

 private:
  bool is_input(const std::string& name) const;
  bool holds_input(const std::string& name) const;
  bool was_put_in(const std::string& name) const;
  std::string list_of_files() const;
  void check_place(const std::string& name) const;
  void check_owner(const std::string& name) const;

  std::filesystem::path folder_;
  std::vector<std::filesystem::path> inputs_;
  bool is_users_ = false;
  std::optional<std::set<std::string>>
      written_;  // By earlier runs, if the folder has kept its list.
  std::vector<std::pair<std::string, std::string>> files_;
  std::vector<std::pair<std::string, std::filesystem::path>> adopted_;
  std::vector<std::pair<std::string, std::vector<Copy>>> folders_;
  std::vector<std::string> retired_;
};

}  // namespace onplan
