#include "core/file_kind.h"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <string_view>

#include "core/files.h"
#include "core/headings.h"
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

constexpr std::array<Signature, 16> kSignatures{{
    {"\x89PNG", FileKind::kPicture},
    {"\xFF\xD8\xFF", FileKind::kPicture},
    {"#ROSBAG V", FileKind::kBag},
    {"#ROSRECORD", FileKind::kBag},
    {"\x89MCAP", FileKind::kBag},
    {"SQLite format 3", FileKind::kBag},
    {"\x28\xB5\x2F\xFD", FileKind::kBag},  // zstd, as `ros2 bag record` compresses whole files
    {"\x89ONPLANMAP", FileKind::kSavedMap},
    {"\x89ONPLANCAM", FileKind::kSavedMap},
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

// What the headings above rows of numbers tell of them.
struct RowHeadings {
  bool names_height = false;
  bool starts_with_axis = false;
  bool is_of_path = false;
  std::optional<size_t> time;  // A path has it before the position, and a cloud after.

  void read(std::vector<std::string> cells) {
    std::erase(cells, "#");
    if (cells.size() < 3) return;
    is_of_path |= std::ranges::count(cells, "time") > 0 && cells.size() == 4;
    bool is_past_axis = false;
    for (size_t i = 0; i < cells.size(); ++i) {
      const Heading heading(cells[i]);
      names_height |= heading.axis() == 2;
      starts_with_axis |= i == 0 && heading.axis();
      is_past_axis |= heading.axis().has_value();
      if (is_past_axis || heading.has({"id"})) continue;
      if (heading.is_time() || heading.has({"frame", "nanosec", "nsec"})) time = i;
    }
  }
};

// Many rows of numbers. A path has them too, but its time rises.
bool is_rows_of_points(std::string_view text) {
  constexpr size_t kFewestRows = 100;
  size_t lines = 0;
  RowHeadings headings;
  std::vector<double> firsts;  // Or the times, if a heading names them.
  for (size_t start = 0, end = 0; (end = text.find('\n', start)) != std::string_view::npos;
       start = end + 1) {
    const std::vector<std::string> cells = split_cells(lower_case(text.substr(start, end - start)));
    const auto numbers = std::ranges::count_if(
        cells, [](const std::string& cell) { return parse_number(cell).has_value(); });
    lines += !cells.empty();
    if (numbers >= 3)
      firsts.push_back(
          parse_number(cells[std::min(headings.time.value_or(0), cells.size() - 1)]).value_or(0));
    if (firsts.empty()) headings.read(cells);
  }
  if (headings.is_of_path || firsts.size() < kFewestRows || 10 * firsts.size() <= 9 * lines)
    return false;
  size_t repeats = 0;
  for (size_t i = 1; i < firsts.size(); ++i) repeats += firsts[i] == firsts[i - 1];
  if (headings.time) return 2 * repeats > firsts.size();  // A lidar stamps many points alike.
  const bool counts =
      std::ranges::all_of(firsts, [](double first) { return first == std::floor(first); });
  return (headings.names_height && (counts || headings.starts_with_axis)) ||
         !std::ranges::is_sorted(firsts) || 50 * repeats > firsts.size();
}

// Of the lines of the head, and of those that have two numbers or more, and that hold a rotation.
struct Lines {
  size_t all = 0;
  size_t numeric = 0;
  size_t poses = 0;
  bool names_quaternion = false;

  explicit Lines(std::string_view text) {
    for (size_t start = 0, end = 0; (end = text.find('\n', start)) != std::string_view::npos;
         start = end + 1) {
      const std::vector<std::string> cells =
          split_cells(lower_case(text.substr(start, end - start)));
      std::vector<double> numbers;
      for (const std::string& cell : cells) {
        if (const auto number = parse_number(cell)) numbers.push_back(*number);
      }
      const auto is_unit = [&](size_t first, size_t count) {
        const auto begin = numbers.begin() + static_cast<int>(first);
        return numbers.size() >= 8 &&
               std::abs(std::inner_product(begin, begin + static_cast<int>(count), begin, 0.0) -
                        1) < 0.01;
      };
      names_quaternion |= numeric == 0 && std::ranges::count(cells, "qw") > 0;
      all += !cells.empty() && !cells[0].starts_with('#');
      numeric += numbers.size() >= 2;
      poses += numbers.size() >= 8 && (numbers.size() / 2 == 6 ? is_unit(numbers.size() - 12, 3) &&
                                                                     is_unit(numbers.size() - 8, 3)
                                                               : is_unit(4, 4));
    }
  }

  bool are_table() const { return numeric >= 3 && 10 * numeric + 30 > 9 * all; }
  bool are_poses() const { return are_table() && (names_quaternion || 2 * poses > numeric); }
};

bool is_stella_map(std::string_view head) {
  return (head[0] & 0xF0) == 0x80 && head.substr(1).starts_with(
                                         "\xA7"
                                         "cameras");
}

// MP4 and QuickTime, Matroska and WebM, AVI, or an MPEG transport stream.
bool is_video(std::string_view head) {
  constexpr size_t kPacket = 188;
  if (head.size() < 4 * kPacket) return false;
  constexpr std::array kBoxes{"ftyp"sv, "moov"sv, "mdat"sv, "wide"sv};
  const auto has_packets = [&](size_t prefix) {
    return std::ranges::all_of(std::array<size_t, 4>{0, 1, 2, 3}, [&](size_t i) {
      return head[i * (prefix + kPacket) + prefix] == 0x47;
    });
  };
  return std::ranges::count(kBoxes, head.substr(4, 4)) > 0 ||
         head.starts_with("\x1A\x45\xDF\xA3") ||
         (head.starts_with("RIFF") && head.substr(8, 4) == "AVI ") || has_packets(0) ||
         has_packets(4);
}

bool is_sequence(const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  if (first_pictures_in(folder) != folder) return true;
  std::error_code fault;
  size_t pictures = 0;
  for (const auto& entry : fs::directory_iterator(folder, fault)) {
    const std::string ending = entry.path().extension();
    if (ending == ".bag" || ending == ".mcap" || ending == ".db3" ||
        entry.path().filename() == "metadata.yaml")
      return false;
    pictures += is_picture_file(entry.path());
  }
  return pictures > 0;
}

}  // namespace

bool is_netpbm(std::string_view head) {
  return head.size() > 2 && head[0] == 'P' && head[1] >= '1' && head[1] <= '6' &&
         " \t\r\n#"sv.find(head[2]) != std::string_view::npos;
}

bool is_picture_file(const std::filesystem::path& file) {
  const std::string ending = lower_case(file.extension().string());
  return (ending == ".jpg" || ending == ".jpeg" || ending == ".png") &&
         !file.filename().string().starts_with('.') && std::filesystem::is_regular_file(file);
}

std::filesystem::path first_pictures_in(const std::filesystem::path& folder) {
  for (const char* name : {"rgb.txt", "rgb", "color", "colour", "left", "image_0", "image_2",
                           "cam0/data", "mav0/cam0/data", "images"}) {
    if (std::error_code fault; std::filesystem::exists(folder / name, fault)) return folder / name;
  }
  return folder;
}

std::vector<std::filesystem::path> colmap_image_lists(const std::filesystem::path& file_or_folder) {
  namespace fs = std::filesystem;
  std::vector<fs::path> lists;
  const auto look_in = [&](const fs::path& folder) {
    for (const char* name : {"images.bin", "images.txt"}) {
      if (std::error_code fault; fs::is_regular_file(folder / name, fault))
        return lists.push_back(folder / name);
    }
  };
  if (!fs::is_directory(file_or_folder)) {
    const std::string stem = file_or_folder.stem();
    if (stem == "images" || stem == "cameras" || stem == "points3D")
      look_in(file_or_folder.parent_path());
    return lists;
  }
  for (const fs::path& folder : {file_or_folder, file_or_folder / "sparse"}) {
    look_in(folder);
    for (int i = 0; fs::is_directory(folder / std::to_string(i)); ++i)
      look_in(folder / std::to_string(i));
    if (!lists.empty()) break;
  }
  return lists;
}

FileKind identify(const std::filesystem::path& file) {
  std::error_code unreachable;  // Opening it then says why.
  if (std::filesystem::exists(file, unreachable) && !colmap_image_lists(file).empty())
    return FileKind::kColmap;
  if (std::filesystem::is_directory(file, unreachable))
    return is_sequence(file) ? FileKind::kSequence : FileKind::kBag;
  const std::string head = read_file(file, kHeadSize);
  if (head.empty()) throw InputError(file, "", "the file is empty", "Copy or record it again");
  for (const auto& [magic, kind] : kSignatures) {
    if (head.starts_with(magic)) return kind;
  }
  if (is_video(head)) return FileKind::kVideo;
  if (is_netpbm(head)) return FileKind::kPicture;
  if (is_stella_map(head)) return FileKind::kStellaMap;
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
  const Lines lines(text);
  if (!lines.are_poses() && is_rows_of_points(text)) return FileKind::kXyz;
  if (lines.are_table()) return FileKind::kPathTable;
  if (mentions("_thresh") ||
      (mentions("image") && (mentions("resolution") || mentions("origin")))) {
    return FileKind::kRosMap;
  }
  throw InputError(file, "", "the content is of no known kind",
                   "Give IFC, DXF, PDF or SVG, a PNG, JPEG or PGM picture, a ROS map's YAML file, "
                   "a video, a ROS bag, a CARMEN log, a PLY, PCD, LAS or XYZ cloud, or a path");
}

std::string describe(FileKind kind) {
  constexpr std::array kNames{"a picture",      "a ROS map",
                              "a ROS bag",      "a CARMEN log",
                              "a saved map",    "a PLY cloud",
                              "a PCD cloud",    "a LAS cloud",
                              "an XYZ cloud",   "a path",
                              "a COLMAP model", "a stella_vslam map",
                              "a video",        "a folder of pictures",
                              "an IFC model",   "a DXF drawing",
                              "a PDF document", "an SVG drawing"};
  return kNames.at(static_cast<size_t>(kind));
}

}  // namespace onplan
