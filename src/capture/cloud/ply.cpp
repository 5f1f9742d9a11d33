// The vertices of a PLY file, in text or in either byte order.
#include <map>

#include "capture/cloud/formats.h"
#include "core/text.h"

namespace onplan {
namespace {

struct PlyElement {
  std::string name;
  std::uint64_t count = 0;
  std::vector<PointField> fields;
  size_t length = 0;
  bool has_list = false;
};

void add_property(std::span<const std::string_view> words, bool is_text, const CloudInput& input,
                  PlyElement& element) {
  static const std::map<std::string_view, std::pair<char, size_t>> types{
      {"char", {'I', 1}},  {"int8", {'I', 1}},    {"uchar", {'U', 1}},  {"uint8", {'U', 1}},
      {"short", {'I', 2}}, {"int16", {'I', 2}},   {"ushort", {'U', 2}}, {"uint16", {'U', 2}},
      {"int", {'I', 4}},   {"int32", {'I', 4}},   {"uint", {'U', 4}},   {"uint32", {'U', 4}},
      {"float", {'F', 4}}, {"float32", {'F', 4}}, {"double", {'F', 8}}, {"float64", {'F', 8}},
      {"int64", {'I', 8}}, {"uint64", {'U', 8}}};
  if (words[1] == "list") {
    element.has_list = true;
    return;
  }
  const auto found = types.find(words[1]);
  if (found == types.end()) input.fail(excerpt(words[1]) + " is no type of PLY");
  const auto [type, size] = found->second;
  element.fields.push_back({lower_case(words[2]), type, size, element.length});
  element.length += is_text ? 1 : size;
}

}  // namespace

PointStream open_ply(CloudInput& input) {
  std::string encoding;
  std::vector<PlyElement> elements;
  for (auto line = input.next_line(); line != "end_header"; line = input.next_line()) {
    if (!line) input.fail("the file ends within its header", "Copy it again");
    const std::vector<std::string_view> words = split_words(*line);
    if (words.size() < 3) continue;
    if (words[0] == "format") encoding = words[1];
    if (words[0] == "element") elements.push_back({std::string(words[1]), input.count(words[2])});
    if (words[0] == "property" && !elements.empty())
      add_property(words, encoding == "ascii", input, elements.back());
  }
  const bool is_text = encoding == "ascii";
  if (!is_text && encoding != "binary_little_endian" && encoding != "binary_big_endian")
    throw Malformed(excerpt(encoding) + " is no format of PLY");
  for (const PlyElement& element : elements) {
    if (element.has_list && element.count > 0 && (!is_text || element.name == "vertex"))
      throw Malformed("lists come before or among the vertices");
    if (element.name == "vertex") {
      const PointLayout layout(
          element.fields, element.length,
          encoding == "binary_big_endian" ? std::endian::big : std::endian::little);
      return {.format = "PLY",
              .promised = element.count,
              .read = [&input, layout, is_text, count = element.count](const auto& visit) {
                if (is_text) return input.read_text_points(count, layout, visit);
                input.read_records(count, layout.length,
                                   [&](const char* record) { visit(layout.read(record)); });
              }};
    }
    if (!is_text)
      input.stream().ignore(static_cast<std::streamsize>(element.count * element.length));
    for (std::uint64_t left = element.count; is_text && left > 0 && input.next_line();) --left;
  }
  throw Malformed("there are no vertices");
}

}  // namespace onplan
