#include "survey/scan.h"

#include <fmt/format.h>

#include "core/file_kind.h"
#include "core/files.h"
#include "core/parallel.h"
#include "core/picture.h"
#include "core/text.h"
#include "onplan/error.h"
#include "report/inventory_folder.h"

namespace onplan {
namespace {

namespace fs = std::filesystem;

struct ScannedFile {
  fs::path path;
  std::string name;
  bool is_picture = false;
  std::vector<Label> labels;
  std::string fault;
};

// Others are told by their content. These must not be passed over in silence.
bool is_named_as_media(const fs::path& file) {
  constexpr std::array kEndings{".jpg",  ".jpeg", ".png",  ".heic", ".heif", ".avif",
                                ".webp", ".tif",  ".tiff", ".bmp",  ".gif",  ".dng",
                                ".pdf",  ".mp4",  ".mov",  ".mkv",  ".avi",  ".webm"};
  return std::ranges::count(kEndings, lower_case(file.extension().string())) > 0;
}

std::optional<ScannedFile> as_scanned(const fs::path& path, const fs::path& folder) {
  ScannedFile file{path, path.lexically_relative(folder).generic_string()};
  try {
    const FileKind kind = identify(path);
    file.is_picture = kind == FileKind::kPicture;
    if (file.is_picture || kind == FileKind::kVideo) return file;
    file.fault = "this is " + describe(kind);
  } catch (const InputError& error) {
    file.fault = error.cause();
  }
  return is_named_as_media(path) ? std::optional(file) : std::nullopt;
}

void list_files(const fs::path& folder, const fs::path& top, std::vector<ScannedFile>& files) {
  std::error_code fault;
  for (const auto& entry : fs::directory_iterator(folder, fault)) {
    const std::string name = entry.path().filename();
    if (name.starts_with('.') || name == kCropsFolder) continue;
    if (std::error_code unknown; entry.is_directory(unknown)) {
      // A link may lead round in a circle.
      const fs::path target = fs::canonical(entry.path());
      if (!entry.is_symlink() ||
          (!is_plain_name(fs::canonical(folder).lexically_relative(target)) &&
           !is_plain_name(target.lexically_relative(fs::canonical(top))) &&
           std::ranges::count(folder.lexically_relative(top), fs::path(name)) == 0))
        list_files(entry.path(), top, files);
    } else if (entry.is_regular_file(unknown) || entry.is_symlink()) {
      if (auto file = as_scanned(entry.path(), top)) files.push_back(std::move(*file));
    }
  }
  if (fault) files.push_back({folder, folder.lexically_relative(top), false, {}, fault.message()});
}

std::vector<ScannedFile> files_at(const fs::path& path) {
  std::vector<ScannedFile> files;
  if (fs::is_directory(path) && !fs::exists(path / "metadata.yaml")) {
    list_files(path, path, files);
    if (files.empty())
      throw InputError(path, "", "there is no picture or video in or below this folder",
                       "Give JPEG or PNG pictures, or videos");
    std::ranges::sort(files, {}, &ScannedFile::name);
    return files;
  }
  const FileKind kind = identify(path);
  if (kind != FileKind::kPicture && kind != FileKind::kVideo && kind != FileKind::kBag)
    throw InputError(path, "", "this is " + describe(kind),
                     "Give a picture, a video, a bag, or a folder of pictures and videos");
  return {{path, (path.has_filename() ? path : path.parent_path()).filename(),
           kind == FileKind::kPicture}};
}

// Programs that print labels often leave the paper clear.
GreyImage on_white(const fs::path& file) {
  const std::string bytes = read_file(file);
  GreyImage image = grey_of(decode_colour(bytes, file));
  if (!bytes.starts_with("\x89PNG")) return image;
  const Grid<std::uint8_t> opacity = read_picture(file).opacity;
  for (int y = 0; y < opacity.height(); ++y) {
    for (int x = 0; x < opacity.width(); ++x)
      image(x, y) = 255 - (255 - image(x, y)) * opacity(x, opacity.height() - 1 - y) / 255;
  }
  return image;
}

}  // namespace

FilmedLabels film_labels(const Footage& footage, const barcode::Stages& stages, Warnings& warnings,
                         const Progress& progress) {
  const FootageSummary& summary = footage.summary();
  FilmedLabels filmed{.frame_size = {summary.rig.camera.width, summary.rig.camera.height},
                      .frames = summary.shots};
  barcode::LabelTracker tracker(stages);
  footage.for_each_grey(
      [&](Nanoseconds time, GreyImage image) {
        progress("Reading barcodes", std::min(to_seconds(time - summary.start) /
                                                  (to_seconds(summary.end - summary.start) + 1),
                                              1.0));
        tracker.add({time, std::move(image)});
      },
      stages.key_frames, warnings);
  filmed.tracks = tracker.finish();
  filmed.frames_read = tracker.frames_read();
  return filmed;
}

ScanResult scan_files(const fs::path& path, const ScanOptions& options, Warnings& warnings,
                      const Progress& progress) {
  constexpr size_t kBatch = 16;
  std::vector<ScannedFile> files = files_at(path);
  const auto attempt = [&](ScannedFile& file, const std::function<std::vector<Label>()>& read) {
    try {
      if (file.fault.empty()) file.labels = read();
    } catch (const InputError& error) {
      if (file.path == path) throw;
      file.fault = error.cause();
    }
  };
  for (size_t first = 0; first < files.size(); first += kBatch) {
    progress("Reading barcodes", static_cast<double>(first) / static_cast<double>(files.size()));
    parallel_for(std::min(kBatch, files.size() - first), [&](size_t i) {
      ScannedFile& file = files[first + i];
      if (!file.is_picture) return;
      attempt(file, [&] {
        const GreyImage image = on_white(file.path);
        return labels_in_picture(image, read_barcodes(image, options.stages), options.rules);
      });
    });
  }
  ScanResult result;
  std::vector<Label> labels;
  for (ScannedFile& file : files) {
    Warnings losses;
    if (!file.is_picture) {
      attempt(file, [&] {
        Warnings of_lens;
        const auto footage = open_footage(
            file.path, {.image_topic = options.image_topic, .colour_only = true, .full_size = true},
            of_lens);
        const FilmedLabels filmed = film_labels(*footage, options.stages, losses, progress);
        result.frames += filmed.frames;
        result.frames_read += filmed.frames_read;
        return labels_in_video(filmed.tracks, filmed.frame_size, options.rules);
      });
    }
    for (const std::string& loss : losses) warnings.push_back(file.name + ": " + loss);
    if (!file.fault.empty()) {
      warnings.push_back(fmt::format("{} is left out: {}.", file.name, file.fault));
      continue;
    }
    ++(file.is_picture ? result.pictures : result.videos);
    if (file.labels.empty()) result.empty_files.push_back(file.name);
    for (Label& label : file.labels) labels.emplace_back(std::move(label)).file = file.name;
  }
  if (result.pictures + result.videos == 0)
    throw InputError(files[0].path, "",
                     files[0].fault + ", and no other file here can be read either",
                     "Give JPEG or PNG pictures, or MP4 videos");
  result.inventory = take_stock(std::move(labels), options.rules, warnings);
  return result;
}

}  // namespace onplan
