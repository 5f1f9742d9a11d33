#include "core/file_kind.h"

#include <zlib.h>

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

constexpr std::array<Signature, 8> kSignatures{{
    {"\x89PNG", FileKind::kPicture},
    {"\xFF\xD8\xFF", FileKind::kPicture},
    {"#ROSBAG V", FileKind::kBag},
    {"#ROSRECORD", FileKind::kBag},
    {"\x89MCAP", FileKind::kBag},
    {"SQLite format 3", FileKind::kBag},
    {"\x28\xB5\x2F\xFD", FileKind::kBag},  // zstd, as `ros2 bag record` compresses whole files
    {"\x89ONPLANMAP", FileKind::kSavedMap},
}};

struct Foreign {
  std::string_view magic;
  const char* name;
  const char* remedy;
};

constexpr const char* kExportPicture = "Export the floor plan as a PNG picture";
constexpr const char* kSaveAsPng = "Save it as PNG";
constexpr const char* kUnpack = "Unpack it first";
constexpr std::array<Foreign, 15> kForeign{{
    {"AC10", "a DWG drawing", kExportPicture},
    {"\xD0\xCF\x11\xE0", "a Revit or Office document", kExportPicture},
    {"ISO-10303-21", "an IFC model", kExportPicture},
    {"AutoCAD Binary DXF", "a DXF drawing", kExportPicture},
    {"%PDF", "a PDF document", "Render the page as a picture, as with `pdftoppm -r 200 -png`"},
    {"<?xml", "an SVG or XML document", kExportPicture},
    {"<svg", "an SVG drawing", kExportPicture},
    {"II*\0"sv, "a TIFF picture", kSaveAsPng},
    {"MM\0*"sv, "a TIFF picture", kSaveAsPng},
    {"BM", "a BMP picture", kSaveAsPng},
    {"GIF8", "a GIF picture", kSaveAsPng},
    {"# .PCD", "a point cloud", "Give a 2D laser recording or map"},
    {"PK\3\4", "a ZIP archive", kUnpack},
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
  if (mentions("\nsection\n")) {
    throw InputError(file, "", "this is a DXF drawing, which is not read", kExportPicture);
  }
  if (mentions("_thresh") ||
      (mentions("image") && (mentions("resolution") || mentions("origin")))) {
    return FileKind::kRosMap;
  }
  throw InputError(file, "", "the content is of no known kind",
                   "Give a PNG, JPEG or PGM picture, a ROS map's YAML file, a ROS 1 or ROS 2 bag, "
                   "or a CARMEN log");
}

std::string describe(FileKind kind) {
  constexpr std::array kNames{"a picture", "a ROS map", "a ROS bag", "a CARMEN log", "a saved map"};
  return kNames.at(static_cast<size_t>(kind));
}

}  // namespace onplan
