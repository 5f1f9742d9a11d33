#include "capture/bag/bag.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "core/bytes.h"
#include "core/compression.h"
#include "core/text.h"
#include "core/yaml.h"
#include "onplan/error.h"

namespace onplan {
namespace {

namespace fs = std::filesystem;

struct Container {
  std::string_view magic;
  const char* name;
  void (*read)(const BagFile&, const MessageVisitor&, Warnings&);
};

constexpr std::array<Container, 3> kContainers{{
    {"#ROS", "ROS 1 bag", read_ros1_bag},
    {"\x89MCAP", "ROS 2 bag (MCAP)", read_mcap},
    {"SQLite format 3", "ROS 2 bag (SQLite)", read_sqlite_bag},
}};

const Container* container_of(const fs::path& file) {
  const std::string head = read_file(file, 16);
  const auto* found = std::ranges::find_if(
      kContainers, [&](const Container& container) { return head.starts_with(container.magic); });
  return found != kContainers.end() ? found : nullptr;
}

bool is_packed(const fs::path& file) { return read_file(file, kZstdMagic.size()) == kZstdMagic; }
bool is_part(const fs::path& file) { return container_of(file) != nullptr || is_packed(file); }

// "walk_2.db3" before "walk_10.db3". Where a part lies both packed and unpacked, one is taken.
std::vector<fs::path> parts_in(const fs::path& folder) {
  std::vector<fs::path> parts;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const fs::path& file = entry.path();
    const bool twin = file.extension() == ".zstd" && fs::exists(folder / file.stem());
    if (entry.is_regular_file() && !twin && is_part(file)) parts.push_back(file);
  }
  std::ranges::sort(parts, [](const fs::path& a, const fs::path& b) {
    return strverscmp(a.c_str(), b.c_str()) < 0;
  });
  return parts;
}

// A part's name ends in "_" and its number, and ROS 1 also puts the time of its start before that.
bool are_parts_of_one(const fs::path& a, const fs::path& b) {
  const auto family = [](const fs::path& part) {
    const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
    std::string name = part.filename();
    name.resize(
        std::min({name.rfind(".bag"), name.rfind(".db3"), name.rfind(".mcap"), name.size()}));
    while (!name.empty() && is_digit(name.back())) name.pop_back();
    const bool numbered = name.ends_with('_');
    std::erase_if(name, is_digit);
    return numbered ? name : part.filename().string();
  };
  return family(a) == family(b);
}

void require_one_recording(const std::vector<fs::path>& parts, const fs::path& folder) {
  if (parts.empty()) {
    throw InputError(folder, "",
                     "the folder holds no .bag, .db3 or .mcap data, nor a camera's frames",
                     "Name the very folder that holds them, or a file");
  }
  for (const fs::path& part : parts) {
    if (are_parts_of_one(part, parts.front())) continue;
    throw InputError(folder, "",
                     fmt::format("{} and {} are different recordings",
                                 parts.front().filename().string(), part.filename().string()),
                     "Name one of them");
  }
}

// The files on disk decide what is read. The metadata only tells what ought to be there.
void check_metadata(const fs::path& folder, const std::vector<fs::path>& parts,
                    Warnings& warnings) {
  const fs::path metadata = folder / "metadata.yaml";
  if (!fs::exists(metadata)) {
    if (read_file(parts.front(), 4) == "#ROS") return;
    warnings.push_back("There is no metadata.yaml; the folder's files are read in order of name.");
    return;
  }
  try {
    const YAML::Node root = read_yaml(metadata);
    for (const YAML::Node& listed : root["rosbag2_bagfile_information"]["relative_file_paths"]) {
      const fs::path name = fs::path(listed.as<std::string>()).filename();
      if (std::ranges::none_of(parts, [&](const fs::path& part) {
            return part.filename() == name || part.filename() == name.stem() || part.stem() == name;
          })) {
        warnings.push_back(fmt::format(
            "metadata.yaml lists {}, which is missing or unreadable; its messages are lost.",
            excerpt(name.string())));
      }
    }
  } catch (const std::runtime_error&) {  // Of the reader, or of yaml-cpp at a missing field.
    warnings.push_back("metadata.yaml is damaged; the folder's files are read in order of name.");
  }
}

// Returns whether the packed file was whole.
bool unpack(const fs::path& packed, const fs::path& plain) {
  RecordFile input(packed);
  std::ofstream output(plain, std::ios::binary);
  std::string block;
  std::uintmax_t room = most_unpacked(fs::file_size(packed));
  return decompress(
      Codec::kZstd, [&]() -> std::string_view { return block = input.take(1 << 20); },
      [&](std::string_view bytes) {
        if (bytes.size() > room)
          throw InputError(packed, "", kSwollen, "Unpack it with `zstd -d`, if it is sound");
        room -= bytes.size();
        if (!(output << bytes).flush()) {
          throw InputError(packed, "",
                           "there is no room to unpack it in " + plain.parent_path().string(),
                           "Point TMPDIR at a larger disk");
        }
      });
}

}  // namespace

Bag::Bag(const fs::path& path, Warnings& warnings) {
  if (!fs::is_directory(path) && is_part(path)) {
    add_part(path, warnings);
    const fs::path folder = fs::absolute(path).parent_path();
    if (fs::exists(folder / "metadata.yaml") &&
        std::ranges::count_if(parts_in(folder), std::bind_front(are_parts_of_one, path)) > 1) {
      warnings.push_back(
          path.filename().string() +
          " is one part of a split bag, and only it is read. Give the folder to read them all.");
    }
    return;
  }
  const fs::path folder = fs::is_directory(path) ? path : fs::absolute(path).parent_path();
  const std::vector<fs::path> parts = parts_in(folder);
  require_one_recording(parts, folder);
  check_metadata(folder, parts, warnings);
  for (const fs::path& part : parts) add_part(part, warnings);
}

void Bag::add_part(const fs::path& file, Warnings& warnings) {
  BagFile part{file, file};
  if (is_packed(file)) {
    if (!unpacked_) unpacked_.emplace();
    part.plain = unpacked_->path() / std::to_string(parts_.size());
    if (!unpack(file, part.plain)) {
      warnings.push_back(file.filename().string() + ": the zstd data is cut off or damaged.");
    }
  }
  const Container* container = container_of(part.plain);
  if (container == nullptr) {
    throw InputError(file, "", "this zstd archive holds no bag", "Unpack it, or copy it again");
  }
  format_ = container->name;
  parts_.push_back({part, container->read});
}

std::vector<fs::path> Bag::files() const {
  std::vector<fs::path> files;
  files.reserve(parts_.size());
  for (const Part& part : parts_) files.push_back(part.file.named);
  return files;
}

void Bag::read(const MessageVisitor& visit, Warnings& losses) const {
  // rosbag2 can also compress each message. No CDR message starts as a zstd frame does.
  const MessageVisitor unpacking = [&](const BagMessage& message) {
    if (message.channel.encoding != Encoding::kCdr || !message.data.starts_with(kZstdMagic)) {
      return visit(message);
    }
    Decompressed plain;
    try {
      plain = decompress(Codec::kZstd, message.data);
    } catch (const Malformed&) {
      plain.whole = false;
    }
    visit({message.channel, message.recorded, plain.whole ? plain.bytes : std::string_view()});
  };
  constexpr Nanoseconds kLongestPause = 600 * kSecond;  // Between two parts, with some missing.
  constexpr Nanoseconds kLongestOverlap = 5 * kSecond;
  std::optional<Nanoseconds> last;
  for (const Part& part : parts_) {
    std::optional<Nanoseconds> before = last;
    const auto follow = [&](const BagMessage& message) {
      if (const Nanoseconds pause =
              message.recorded - std::exchange(before, {}).value_or(message.recorded);
          pause > kLongestPause || pause < -kLongestOverlap) {
        throw InputError(
            part.file.named, "",
            fmt::format(
                "this starts {:.0f} s {} the end of the file before it, so it is another recording",
                std::abs(to_seconds(pause)), pause > 0 ? "after" : "before"),
            "Name one file");
      }
      last = message.recorded;
      unpacking(message);
    };
    part.read(part.file, follow, losses);
  }
}

}  // namespace onplan
