#include "studio/uploads.h"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "core/bytes.h"
#include "core/file_kind.h"
#include "core/files.h"
#include "core/output_folder.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {

namespace fs = std::filesystem;

Uploads::Uploads(fs::path folder) : folder_(std::move(folder)) {
  const OutputFolder writable(folder_.empty() ? "." : folder_, {});
  if (fs::exists(folder_) && !fs::is_empty(folder_))
    throw InputError(folder_, "-o", "this folder is not empty",
                     "Name a new one; or to open a result, leave out -o");
}

const fs::path& Uploads::folder() {
  for (int number = 1; folder_.empty(); ++number) {
    const fs::path name = fmt::format("onplan-survey-{}", number);
    if (!fs::exists(name) && fs::create_directory(name)) folder_ = name;
  }
  fs::create_directories(folder_);
  return folder_;
}

fs::path Uploads::folder_of(const std::string& role) {
  if (role != "plan" && role != "capture" && role != "frames")
    throw Malformed("there is no such input");
  return folder() / "inputs" / role;
}

void Uploads::clear(const std::string& role) { fs::remove_all(folder_of(role)); }

fs::path Uploads::place_for(const std::string& role, const fs::path& name, std::uintmax_t bytes) {
  if (!is_plain_name(name)) throw Malformed(excerpt(name.string()) + " is no name for a file");
  fs::path file = folder_of(role) / name;
  if (bytes > fs::space(folder_).available)
    throw InputError(name, "", "the disk has no room for it",
                     "Free some, or give -o a folder on another disk");
  fs::create_directories(file.parent_path());
  return file;
}

fs::path Uploads::input(const std::string& role) {
  fs::path within = folder_of(role);
  if (!fs::exists(within)) return {};
  std::vector<fs::path> entries;
  for (; fs::is_directory(within); within = entries.front()) {
    entries = {fs::directory_iterator(within), {}};
    if (entries.size() != 1 || (role == "frames" && !fs::is_directory(entries.front()))) break;
  }
  if (!fs::is_directory(within) || role == "frames") return within;
  // Beside a ROS map lies its picture. Any more files make a plan of several storeys.
  const bool has_several_storeys = role == "plan" && entries.size() > 2;
  std::erase_if(entries, [](const fs::path& file) {
    const std::string ending = lower_case(file.extension().string());
    return (ending != ".yaml" && ending != ".yml") || identify(file) != FileKind::kRosMap;
  });
  return entries.size() == 1 && !has_several_storeys ? entries.front() : within;
}

}  // namespace onplan
