#include "core/zip.h"

#include <fmt/core.h>
#include <zip.h>

#include <memory>
#include <vector>

#include "core/files.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {

std::string unzip_member(const std::filesystem::path& archive, std::string_view ending) {
  // Text shrinks some twenty times at best. Far more is padding that is meant to fill the memory.
  constexpr zip_uint64_t kHighestRatio = 200;
  constexpr zip_uint64_t kHarmless = 50 << 20;
  constexpr const char* kCopyAgain = "Copy or export it again";
  const std::unique_ptr<zip_t, decltype(&zip_discard)> zip(
      zip_open(archive.c_str(), ZIP_RDONLY, nullptr), zip_discard);
  if (!zip) throw InputError(archive, "", "this ZIP archive is cut off or damaged", kCopyAgain);
  std::vector<zip_stat_t> members;
  zip_stat_t member;
  for (zip_uint64_t i = 0; zip_stat_index(zip.get(), i, 0, &member) == 0; ++i) {
    const std::string name = lower_case(member.name);
    if (name.ends_with(ending) && !name.starts_with("__macosx/")) members.push_back(member);
  }
  if (members.size() != 1) {
    throw InputError(archive, "",
                     fmt::format("this ZIP archive holds {} {} files", members.size(), ending),
                     "Unpack it, and give the file that is meant");
  }
  member = members.front();
  if (member.size > kLargestWholeFile ||
      member.size > kHarmless + kHighestRatio * std::filesystem::file_size(archive)) {
    throw InputError(
        archive, excerpt(member.name),
        fmt::format("this would unpack to {} MB, which is past the limit", member.size >> 20),
        "Export a storey or a part of the model");
  }
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> stream(
      zip_fopen_index(zip.get(), member.index, 0), zip_fclose);
  if (!stream)
    throw InputError(archive, excerpt(member.name), zip_strerror(zip.get()), "Unpack it first");
  // Asking for one byte more makes libzip check the sum, and shows a size that was understated.
  std::string bytes(member.size + 1, '\0');
  if (zip_fread(stream.get(), bytes.data(), bytes.size()) != std::ssize(bytes) - 1 ||
      zip_fread(stream.get(), &bytes.back(), 1) != 0) {
    throw InputError(archive, excerpt(member.name), "this member of the archive is damaged",
                     kCopyAgain);
  }
  bytes.pop_back();
  return bytes;
}

std::string zipped(std::span<const ZipMember> members) {
  constexpr zip_uint16_t kFirstDayOf1980 = 0x21;
  const std::unique_ptr<zip_source_t, decltype(&zip_source_free)> buffer(
      zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
  zip_t* zip = zip_open_from_source(buffer.get(), ZIP_TRUNCATE, nullptr);
  if (zip == nullptr) throw std::bad_alloc();
  zip_source_keep(buffer.get());
  for (const auto& [name, content] : members) {
    const zip_int64_t index =
        zip_file_add(zip, name.c_str(), zip_source_buffer(zip, content.data(), content.size(), 0),
                     ZIP_FL_ENC_UTF_8);
    if (index < 0)
      throw std::runtime_error(fmt::format("cannot archive {}: {}", name, zip_strerror(zip)));
    zip_file_set_dostime(zip, index, 0, kFirstDayOf1980, 0);
  }
  zip_stat_t whole;
  if (zip_close(zip) != 0 || zip_source_stat(buffer.get(), &whole) != 0) throw std::bad_alloc();
  std::string bytes(whole.size, '\0');
  zip_source_open(buffer.get());
  zip_source_read(buffer.get(), bytes.data(), bytes.size());
  zip_source_close(buffer.get());
  return bytes;
}

}  // namespace onplan
