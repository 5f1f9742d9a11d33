#include "slam/saved_file.h"

#include <fmt/core.h>

#include "core/compression.h"
#include "core/files.h"
#include "onplan/error.h"

namespace onplan {

std::string SavedFormat::pack(const SavedWriter& body) const {
  return ByteWriter{std::string(magic)}.write<std::uint32_t>(version).bytes +
         compress_zstd(body.bytes);
}

void SavedFormat::unpack(const std::filesystem::path& file,
                         const std::function<void(SavedReader&)>& decode) const {
  const std::string bytes = read_file(file);
  if (!bytes.starts_with(magic)) {
    throw InputError(file, "", "this is not a saved map of this kind of sensor",
                     "Give the map.onplan that `onplan map` wrote");
  }
  try {
    ByteReader in(std::string_view(bytes).substr(magic.size()));
    const auto given = in.read<std::uint32_t>();
    if (given > version) {
      throw InputError(file, "",
                       fmt::format("the map has format version {}, and this onplan reads up to {}",
                                   given, version),
                       "Update onplan");
    }
    const Decompressed body = decompress(Codec::kZstd, in.take(in.remaining()));
    if (!body.whole || given == 0) throw Malformed("it is cut off or fails its checksum");
    SavedReader reader(body.bytes);
    decode(reader);
    if (reader.remaining() > 0) throw Malformed("its lists do not fill it");
  } catch (const Malformed& fault) {
    throw InputError(file, "", std::string("the saved map is damaged: ") + fault.what(),
                     "Copy it again, or map the recording again");
  }
}

}  // namespace onplan
