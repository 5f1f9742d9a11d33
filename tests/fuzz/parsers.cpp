#include "fuzz/parsers.h"

#include "arm/description.h"
#include "capture/bag/bag.h"
#include "capture/cloud/point_cloud.h"
#include "capture/footage/calibration.h"
#include "capture/footage/footage.h"
#include "capture/path/camera_path.h"
#include "capture/recording.h"
#include "core/bytes.h"
#include "core/compression.h"
#include "core/file_kind.h"
#include "core/files.h"
#include "core/picture.h"
#include "core/ros_map.h"
#include "core/trajectory_error.h"
#include "couple/functions/function.h"
#include "couple/model_file.h"
#include "couple/network/signals.h"
#include "fuzz/program_parsers.h"
#include "inspect/tag_test.h"
#include "perceive/onnx_facts.h"
#include "plan/dxf/dxf_plan.h"
#include "plan/ifc/ifc_plan.h"
#include "plan/sheet/pdf_pages.h"
#include "report/points.h"
#include "report/stock_list.h"
#include "report/visits.h"
#include "robot/mission.h"
#include "robot/recorded_glimpses.h"
#include "slam/saved_map.h"
#include "slam/visual/saved_camera_map.h"
#include "survey/recipe.h"
#include "survey/survey_labels.h"

namespace onplan {
namespace {

using Path = const std::filesystem::path&;

Warnings warnings;

void refusing(const std::function<void()>& read) {
  try {
    read();
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch)
  }
}

void read_as_laser(Path file) {
  if (const FileKind kind = identify(file); kind != FileKind::kBag && kind != FileKind::kCarmenLog)
    return;
  const auto recording = open_recording(file, {}, warnings);
  recording->summary().is_3d() ? recording->for_each_cloud([](const CloudScan&) {})
                               : recording->for_each_scan([](const Scan&) {});
}

void read_as_footage(Path file) {
  const auto develop = [](const PendingShot& shot) {
    shot.develop();
    return true;
  };
  open_footage(file, {}, warnings)->for_each_shot(develop, warnings);
}

void read_as_bag(Path file) {
  refusing([&] { read_as_laser(file); });
  if (identify(file) == FileKind::kBag) read_as_footage(file);
}

void read_as_cloud(Path file) {
  if (is_cloud(identify(file))) read_point_cloud(file, {}, warnings);
}

void read_as_tables(Path file) {
  refusing([&] { PointTable(file).carried(std::identity()); });
  refusing([&] { read_stock_rules(file, {}); });
  refusing([&] { read_tum(file); });
  refusing([&] { read_relations(file); });
  refusing([&] { read_surveyed_tags(file); });
  read_glimpses(file, nullptr, warnings);
}

// No mutation would pass the checksum, so the file is taken as unpacked.
void read_as_saved_map(Path file) {
  constexpr size_t kHeader = 14;
  const std::string bytes = read_file(file);
  if (bytes.size() > kHeader)
    write_file(file, bytes.substr(0, kHeader) + compress_zstd(bytes.substr(kHeader)));
  refusing([&] { visual::read_camera_map(file); });
  read_saved_map(file, {});
}

// Types, and after a zero byte, a message for each of them.
void read_as_messages(Path file) {
  const std::string bytes = read_file(file);
  const size_t end = std::min(bytes.find('\0'), bytes.size());
  couple::decode_signal(bytes);
  couple::Types types;
  types.read(bytes.substr(0, end), file);
  types.link();
  for (const std::string& name : types.names()) {
    const couple::Type& type = *types.find(name);
    std::string message;
    couple::put(message, type.fingerprint);
    try {
      couple::encode(type,
                     couple::decode(type, message + bytes.substr(std::min(end + 1, bytes.size()))));
    } catch (const Malformed&) {  // NOLINT(bugprone-empty-catch)
    }
  }
}

void read_as_model(Path file) {
  for (const couple::Model& model : couple::read_coupling(file.parent_path()).models)
    couple::cpp_header(model);
}

void read_as_network(Path file) {
  try {
    read_onnx_facts(read_file(file));
  } catch (const Malformed&) {  // NOLINT(bugprone-empty-catch)
  }
}

const std::filesystem::path& folder_with_companions() {
  static const ScratchFolder kFolder;
  if (!std::filesystem::is_empty(kFolder.path())) return kFolder.path();
  const std::string picture = encode_pgm(Grid<std::uint8_t>(40, 30, 254));
  const std::string png = encode_png(Grid<std::uint8_t>(64, 48), std::array<Rgba, 1>{});
  for (const auto& [name, content] :
       std::initializer_list<std::pair<const char*, std::string_view>>{
           {"map.pgm", picture},
           {"map.yaml", "image: map.pgm\nresolution: 0.05\norigin: [0, 0, 0]\n"},
           {"bag/bag_0.mcap", "\x89MCAP0\r\n"},
           {"sequence/rgb/0.png", png},
           {"sequence/rgb/1.png", png},
           {"sequence/camera.txt", "64 48 50 50 32 24"},
           {"sparse/images.txt", "1 1 0 0 0 0 0 0 1 1.png\n\n2 1 0 0 0 1 0 0 1 2.png\n"},
           {"coupling/tank.model.yaml", "function: tank.py\noutputs:\n  level: level_t\n"},
           {"coupling/couple.yaml", "tick: 1\nduration: 2\n"},
           {"coupling/types.lcm",
            "struct level_t { int64_t step; double value; int8_t n; string tags[n][2]; }"}})
    write_file(kFolder.path() / name, content);
  return kFolder.path();
}

}  // namespace

const std::vector<Parser>& parsers() {
  static const std::vector<Parser> kParsers{
      {"ifc", "model.ifc", [](Path file) { read_ifc_plan(file, {}, warnings); }},
      {"dxf", "drawing.dxf", [](Path file) { read_dxf_plan(file, {}, warnings); }},
      {"svg", "page.svg", [](Path file) { read_cairo_svg(file, file); }},
      {"picture", "picture", [](Path file) { read_picture(file); }},
      {"ros-map", "other.yaml", [](Path file) { read_ros_map(file, warnings); }},
      {"mcap", "walk.mcap", read_as_bag},
      {"ros1-bag", "walk.bag", read_as_bag},
      {"sqlite-bag", "walk.db3", read_as_bag},
      {"bag-metadata", "bag/metadata.yaml", [](Path file) { const Bag bag(file, warnings); }},
      {"carmen", "walk.log", read_as_laser},
      {"ply", "cloud.ply", read_as_cloud},
      {"pcd", "cloud.pcd", read_as_cloud},
      {"las", "cloud.las", read_as_cloud},
      {"xyz", "cloud.xyz", read_as_cloud},
      {"path", "path.txt", [](Path file) { read_camera_path(file, warnings); }},
      {"colmap-text", "text/images.txt", [](Path file) { read_camera_path(file, warnings); }},
      {"colmap", "binary/images.bin", [](Path file) { read_camera_path(file, warnings); }},
      {"colmap-points", "sparse/points3D.txt", [](Path file) { read_camera_path(file, warnings); }},
      {"stella", "map.msg", [](Path file) { read_stella_map(file); }},
      {"calibration", "camera.yaml", [](Path file) { read_calibration(file); }},
      {"sequence", "sequence/rgb.txt", [](Path file) { read_as_footage(file.parent_path()); }},
      {"times", "sequence/times.txt", [](Path file) { read_as_footage(file.parent_path()); }},
      {"tables", "table.csv", read_as_tables},
      {"saved-map", "map.onplan", read_as_saved_map},
      {"deviations", "deviations.json",
       [](Path file) { read_visits(std::array{file.parent_path()}, warnings); }},
      {"recipe", kRecipeFile, [](Path file) { read_recipe(file.parent_path()); }},
      {"sightings", kSightingsFile, [](Path file) { read_sightings(file); }},
      {"mission", "mission.yaml", [](Path file) { read_mission(file); }},
      {"arm", "arm.urdf", [](Path file) { read_arm(file); }},
      {"onnx", "weights.onnx", read_as_network},
      {"lcm", "types.lcm", read_as_messages},
      {"model", "coupling/tank.model.yaml", read_as_model},
      {"coupling", "coupling/couple.yaml", read_as_model},
      {"manifest", "manifest.csv", read_as_manifest},
      {"ledger", "ledger.json", read_as_ledger},
      {"corrections", "corrections.json", read_as_corrections},
      {"request", "request.json", read_as_request}};
  return kParsers;
}

void feed(const Parser& parser, std::string_view bytes) {
  const std::filesystem::path file = folder_with_companions() / parser.file;
  write_file(file, bytes);
  warnings.clear();
  refusing([&] { parser.read(file); });
}

}  // namespace onplan
