#include "core/file_kind.h"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "core/files.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

using namespace std::string_view_literals;

// Long enough to get past the comments and parameters that open a CARMEN log.
constexpr unsigned kHeadSize = 1 << 16;

struct Signature {
  std::string_view magic;
  FileKind kind;
};

constexpr std::array<Signature, 15> kSignatures{{
    {"\x89PNG", FileKind::kPicture},
    {"\xFF\xD8\xFF", FileKind::kPicture},
    {"#ROSBAG V", FileKind::kBag},
    {"#ROSRECORD", FileKind::kBag},
    {"\x89MCAP", FileKind::kBag},
    {"SQLite format 3", FileKind::kBag},
    {"\x28\xB5\x2F\xFD", FileKind::kBag},  // zstd, as `ros2 bag record` compresses whole files
    {"\x89ONPLANMAP", FileKind::kSavedMap},
    {"ply\n", FileKind::kPly},
    {"ply\r", FileKind::kPly},
    {"# .PCD", FileKind::kPcd},
    {"LASF", FileKind::kLas},
    {"%PDF", FileKind::kPdf},
    {"AutoCAD Binary DXF", FileKind::kDxf},
    {"PK\3\4", FileKind::kIfc},  // Its reader says so if the archive holds no model.
}};

struct Foreign {
  std::string_view magic;
  const char* name;
  const char* remedy;
};

constexpr const char* kSaveAsPng = "Save it as PNG";
constexpr const char* kUnpack = "Unpack it first";
constexpr std::array<Foreign, 9> kForeign{{
    {"AC10", "a DWG drawing", "Save it as DXF"},
    {"\xD0\xCF\x11\xE0", "a Revit or Office document",
     "From Revit, export IFC, or a floor plan as DXF"},
    {"II*\0"sv, "a TIFF picture", kSaveAsPng},
    {"MM\0*"sv, "a TIFF picture", kSaveAsPng},
    {"BM", "a BMP picture", kSaveAsPng},
    {"GIF8", "a GIF picture", kSaveAsPng},
    {"ASTM-E57", "an E57 cloud", "Save it as LAS or PLY, for instance with CloudCompare"},
    {"BZh", "a bzip2 archive", kUnpack},
    {"\xFD"
     "7zXZ",
     "an xz archive", kUnpack},
}};

std::string gunzipped_head(const std::filesystem::path& file) {
  std::string head(kHeadSize, '\0');
  gzFile stream = gzopen(file.c_str(), "rb");
  head.resize(std::max(gzread(stream, head.data(), kHeadSize), 0));
  gzclose(stream);
  return head;
}

bool has_line_starting(const std::string& text, std::initializer_list<std::string> words) {
  for (const std::string& word : words) {
    if (text.starts_with(word) || text.find("\n" + word) != std::string::npos) return true;
  }
  return false;
}

bool is_carmen(const std::string& text) {
  return has_line_starting(
      text, {"FLASER ", "RLASER ", "ROBOTLASER1 ", "RAWLASER1 ", "ODOM ", "PARAM ", "# CARMEN"});
}

bool is_text_dxf(const std::string& text) {
  const std::vector<std::string_view> words = split_words(text);
  constexpr std::array kOpening{"0"sv, "SECTION"sv, "2"sv};
  return std::search(words.begin(), words.end(), kOpening.begin(), kOpening.end()) != words.end();
}

// Many rows of numbers. A path has them too, but its first column, the time, only rises.
bool is_rows_of_points(std::string_view text) {
  constexpr size_t kFewestRows = 100;
  size_t lines = 0;
  std::vector<double> firsts;
  bool is_headed = false;
  for (size_t start = 0, end = 0; (end = text.find('\n', start)) != std::string_view::npos;
       start = end + 1) {
    const std::vector<std::string> cells = split_cells(lower_case(text.substr(start, end - start)));
    const auto numbers = std::ranges::count_if(
        cells, [](const std::string& cell) { return parse_number(cell).has_value(); });
    lines += !cells.empty();
    if (numbers >= 3) firsts.push_back(parse_number(cells[0]).value_or(0));
    is_headed |= firsts.empty() &&
                 std::ranges::count(cells, std::optional<size_t>(2), axis_headed) > 0 &&
                 !cells[0].starts_with('t') && cells[0] != "#";
  }
  return firsts.size() >= kFewestRows && 10 * firsts.size() > 9 * lines &&
         (is_headed || std::ranges::adjacent_find(firsts, std::greater_equal()) != firsts.end());
}

bool is_netpbm(std::string_view head) {
  return head.size() > 2 && head[0] == 'P' && head[1] >= '1' && head[1] <= '6' &&
         " \t\r\n#"sv.find(head[2]) != std::string_view::npos;
}

}  // namespace

FileKind identify(const std::filesystem::path& file) {
  if (std::filesystem::is_directory(file)) return FileKind::kBag;
  const std::string head = read_file(file, kHeadSize);
  if (head.empty()) throw InputError(file, "", "the file is empty", "Copy or record it again");
  for (const auto& [magic, kind] : kSignatures) {
    if (head.starts_with(magic)) return kind;
  }
  if (is_netpbm(head)) return FileKind::kPicture;
  if (head.starts_with("\x1F\x8B")) {
    if (is_carmen(gunzipped_head(file))) return FileKind::kCarmenLog;
    throw InputError(file, "", "this gzip archive is not a CARMEN log", kUnpack);
  }
  for (const auto& [magic, name, remedy] : kForeign) {
    if (head.starts_with(magic)) {
      throw InputError(file, "", std::string("this is ") + name + ", which is not read", remedy);
    }
  }
  const std::string text = decode_text(head);
  const auto mentions = [lower = lower_case(text)](const char* word) {
    return lower.find(word) != std::string::npos;
  };
  if (mentions("rosbag2_bagfile_information")) return FileKind::kBag;
  if (is_carmen(text)) return FileKind::kCarmenLog;
  if (mentions("iso-10303-21;")) return FileKind::kIfc;
  if (mentions("<svg")) return FileKind::kSvg;
  if (mentions("<ifcxml") || mentions("iso_10303_28"))
    throw InputError(file, "", "this is ifcXML, which is not read", "Export the model as .ifc");
  if (is_text_dxf(text)) return FileKind::kDxf;
  if (head.find("%PDF-") < 1024) return FileKind::kPdf;
  if (has_line_starting(text, {"FIELDS "})) return FileKind::kPcd;
  if (is_rows_of_points(text)) return FileKind::kXyz;
  if (mentions("_thresh") ||
      (mentions("image") && (mentions("resolution") || mentions("origin")))) {
    return FileKind::kRosMap;
  }
  throw InputError(file, "", "the content is of no known kind",
                   "Give IFC, DXF, PDF or SVG, a PNG, JPEG or PGM picture, a ROS map's YAML file, "
                   "a ROS bag, a CARMEN log, or a PLY, PCD, LAS or XYZ cloud");
}

std::string describe(FileKind kind) {
  constexpr std::array kNames{"a picture",     "a ROS map",    "a ROS bag",     "a CARMEN log",
                              "a saved map",   "a PLY cloud",  "a PCD cloud",   "a LAS cloud",
                              "an XYZ cloud",  "an IFC model", "a DXF drawing", "a PDF document",
                              "an SVG drawing"};
  return kNames.at(static_cast<size_t>(kind));
}

}  // namespace onplan
