// COLMAP's sparse models, as text and binary. Their poses are `camera_from_capture`.
#include <fmt/core.h>

#include <algorithm>

#include "capture/path/camera_path.h"
#include "core/bytes.h"
#include "core/file_kind.h"
#include "core/files.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

namespace fs = std::filesystem;

struct ColmapImage {
  std::string name;
  Rigid3 pose;
};

// From qw, qx, qy, qz, tx, ty and tz.
Rigid3 capture_from_camera(const std::array<double, 7>& v) {
  const Eigen::Quaterniond turn(v[0], v[1], v[2], v[3]);
  if (!(std::abs(turn.norm() - 1) < 0.02) || !std::isfinite(v[4] + v[5] + v[6]))
    throw Malformed("a pose has no unit quaternion or no finite position");
  return (Eigen::Translation3d(v[4], v[5], v[6]) * turn.normalized()).inverse();
}

template <size_t N>
std::array<double, N> numbers_after_id(std::span<const std::string_view> words) {
  std::array<double, N> values{};
  for (size_t i = 0; i < N; ++i) {
    const std::optional<double> value =
        i + 1 < words.size() ? parse_number(words[i + 1]) : std::nullopt;
    if (!value) throw Malformed(fmt::format("value {} is no number", i + 2));
    values.at(i) = *value;
  }
  return values;
}

void for_each_text_line(const fs::path& file,
                        const std::function<void(std::span<const std::string_view>)>& visit) {
  std::ifstream stream = open_file(file);
  int number = 0;
  try {
    for (std::string line; ++number, std::getline(stream, line);) {
      if (number == 1 && is_wide_text(line))
        throw Malformed("the text is in UTF-16, and not UTF-8");
      if (number == 1) line = decode_text(line);
      if (!trim(line).empty() && !line.starts_with('#')) visit(split_words(line));
    }
  } catch (const Malformed& fault) {
    throw InputError(file, fmt::format("line {}", number), fault.what(), "Export the model again");
  }
}

void for_each_binary_record(const fs::path& file, const std::function<void(ByteReader&)>& visit) {
  const std::string bytes = read_file(file);
  ByteReader reader(bytes);
  try {
    for (auto left = reader.read<std::uint64_t>(); left > 0; --left) visit(reader);
  } catch (const Malformed& fault) {
    throw InputError(file, fmt::format("byte {}", reader.position()), fault.what(),
                     "Export the model again");
  }
}

void skip_list(ByteReader& reader, std::uint64_t item) {
  reader.take(item * std::min<std::uint64_t>(reader.read<std::uint64_t>(), 1ULL << 40));
}

std::vector<ColmapImage> read_images(const fs::path& file) {
  std::vector<ColmapImage> images;
  if (file.extension() != ".bin") {
    for_each_text_line(file, [&](std::span<const std::string_view> words) {
      // An image's features follow it, as `x y point`. That line may be empty, or left out.
      if (!images.empty() && words.size() % 3 == 0 && parse_number(words.back())) return;
      if (words.size() < 10) throw Malformed("an image has fewer than ten values");
      images.push_back({{words[9].begin(), words.back().end()},
                        capture_from_camera(numbers_after_id<7>(words))});
    });
    return images;
  }
  for_each_binary_record(file, [&](ByteReader& reader) {
    reader.take(4);
    ColmapImage image{.pose = capture_from_camera(reader.read<std::array<double, 7>>())};
    reader.take(4);
    while (const char letter = reader.read<char>()) image.name += letter;
    skip_list(reader, 24);
    images.push_back(std::move(image));
  });
  return images;
}

std::vector<Vec3> read_sparse_points(const fs::path& file) {
  std::vector<Vec3> points;
  if (file.extension() != ".bin") {
    for_each_text_line(file, [&](std::span<const std::string_view> words) {
      points.emplace_back(numbers_after_id<3>(words).data());
    });
    return points;
  }
  for_each_binary_record(file, [&](ByteReader& reader) {
    reader.take(8);
    points.emplace_back(reader.read<std::array<double, 3>>().data());
    reader.take(3 + 8);  // Colour and error.
    skip_list(reader, 8);
  });
  return points;
}

// A project is laid out as images/ and sparse/0/.
fs::path images_folder(const fs::path& file_or_folder) {
  fs::path folder = fs::canonical(colmap_image_lists(file_or_folder).front()).parent_path();
  for (int up = 0; up < 3; ++up, folder = folder.parent_path()) {
    if (fs::is_directory(folder / "images")) return folder / "images";
  }
  return {};
}

}  // namespace

CameraPath read_colmap(const fs::path& file_or_folder) {
  CameraPath path{.format = "COLMAP"};
  for (const fs::path& file : colmap_image_lists(file_or_folder)) {
    std::vector<ColmapImage> images = read_images(file);
    std::ranges::sort(images, {}, &ColmapImage::name);
    std::vector<Frame> frames;
    frames.reserve(images.size());
    for (const ColmapImage& image : images) frames.push_back({.file = image.name});
    time_by_names(frames);
    const bool are_numbered = std::ranges::all_of(frames, [&](const Frame& frame) {
      return frame.time != kUnnumbered &&
             before_last_number(frame.file) == before_last_number(frames[0].file);
    });
    PathPart& part = path.parts.emplace_back();
    for (size_t i = 0; i < frames.size(); ++i) {
      // The count runs on from model to model, as ties and pictures find their part by its times.
      if (!are_numbered) frames[i].time = std::ssize(path.frames) * kSecond;
      part.poses.push_back({frames[i].time, images[i].pose});
      path.frames.push_back(frames[i]);
    }
    path.has_clock &= std::ranges::any_of(
        part.poses, [](const TimedPose& each) { return each.time % kSecond != 0; });
    path.files.push_back(file);
    if (const fs::path points = file.parent_path() / ("points3D" + file.extension().string());
        fs::exists(points))
      part.points = read_sparse_points(path.files.emplace_back(points));
  }
  path.frames_folder = images_folder(file_or_folder);
  return path;
}

}  // namespace onplan
