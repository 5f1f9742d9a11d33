// The Point Cloud Library's format: text, binary, or columns compressed by LZF.
#include <lzf.h>

#include <map>

#include "capture/cloud/formats.h"
#include "core/text.h"

namespace onplan {
namespace {

using PcdHeader = std::map<std::string, std::vector<std::string>>;

PointLayout layout_of(PcdHeader& header, bool is_text, const CloudInput& input) {
  const std::vector<std::string>& names = header["FIELDS"];
  header.try_emplace("COUNT", names.size(), "1");
  for (const char* key : {"SIZE", "TYPE", "COUNT"}) {
    if (header[key].size() != names.size())
      throw Malformed(std::string(key) + " does not have an entry for each of the FIELDS");
  }
  std::vector<PointField> fields;
  size_t length = 0;
  for (size_t i = 0; i < names.size(); ++i) {
    const size_t size = input.count(header["SIZE"][i]);
    const size_t count = input.count(header["COUNT"][i]);
    if (size > 8 || count == 0 || count > 1 << 16)
      throw Malformed("a field's SIZE or COUNT is impossible");
    fields.push_back({lower_case(names[i]), header["TYPE"][i][0], size, length});
    length += count * (is_text ? 1 : size);
  }
  return {fields, length};
}

void read_compressed(std::istream& stream, std::uint64_t count, PointLayout layout,
                     const std::function<void(const Vec3&)>& visit) {
  constexpr std::uint64_t kBestRatio = 90;  // LZF makes at most 264 bytes of 3.
  const std::string rest(std::istreambuf_iterator<char>(stream), {});
  ByteReader reader(rest);
  const auto packed_size = reader.read<std::uint32_t>();
  const auto size = reader.read<std::uint32_t>();
  if (packed_size > reader.remaining()) throw Malformed("the compressed points are cut off");
  if (size / layout.length < count || size > kBestRatio * packed_size)
    throw Malformed("the compressed points are not as many as the header says");
  std::string columns(size, '\0');
  if (lzf_decompress(reader.take(packed_size).data(), packed_size, columns.data(), size) != size)
    throw Malformed("the compressed points are damaged");
  for (PointField& axis : layout.axes) axis.offset *= count;
  for (std::uint64_t i = 0; i < count; ++i) {
    visit(layout.read(columns.data()));
    for (PointField& axis : layout.axes) axis.offset += axis.size;
  }
}

}  // namespace

PointStream open_pcd(CloudInput& input) {
  PcdHeader header;
  while (header["DATA"].empty()) {
    const auto line = input.next_line();
    if (!line) input.fail("the file ends within its header", "Copy it again");
    const std::vector<std::string_view> words = split_words(*line);
    header[std::string(words[0])].assign(words.begin() + 1, words.end());
  }
  const std::string encoding = header["DATA"][0];
  if (encoding != "ascii" && encoding != "binary" && encoding != "binary_compressed")
    input.fail(excerpt(encoding) + " is no kind of DATA");
  const auto stated = [&](const char* key) {
    return header[key].empty() ? 1 : input.count(header[key][0]);
  };
  const std::uint64_t count =
      header["POINTS"].empty() ? stated("WIDTH") * stated("HEIGHT") : stated("POINTS");
  return {.format = "PCD",
          .promised = count,
          .read = [&input, layout = layout_of(header, encoding == "ascii", input), encoding,
                   count](const auto& visit) {
            if (encoding == "ascii") return input.read_text_points(count, layout, visit);
            if (encoding != "binary") return read_compressed(input.stream(), count, layout, visit);
            input.read_records(count, layout.length,
                               [&](const char* record) { visit(layout.read(record)); });
          }};
}

}  // namespace onplan
