#include "report/film_folder.h"

#include <fmt/core.h>

#include <fstream>

#include "core/parallel.h"
#include "core/process.h"
#include "onplan/error.h"

namespace onplan {
namespace {

namespace fs = std::filesystem;

constexpr const char* kFilmFolder = "onplan-film";

void render(const Simulation& simulation, const SimOptions& options, const fs::path& into,
            const Progress& progress) {
  constexpr size_t kBatch = 16;
  const Film& film = *simulation.film;
  const bool is_stereo = options.film == SimOptions::Film::kStereo;
  const size_t count = simulation.truth.size();
  for (size_t first = 0; first < count; first += kBatch) {
    progress("Filming", static_cast<double>(first) / static_cast<double>(count));
    parallel_for(std::min(kBatch, count - first), [&](size_t offset) {
      const size_t index = first + offset;
      const std::string name = options.film == SimOptions::Film::kAllRound
                                   ? std::to_string(index)
                                   : format_time(simulation.truth[index].time);
      const Film::Frame frame = film.frame(index);
      write_file(into / (is_stereo ? "left" : "rgb") / (name + ".jpg"),
                 encode_jpeg(frame.colour, 92));
      if (frame.depth.width() > 0)
        write_file(into / "depth" / (name + ".png"), encode_png(frame.depth));
      if (is_stereo)
        write_file(into / "right" / (name + ".jpg"),
                   encode_jpeg(film.frame(index, true).colour, 92));
    });
  }
}

void make_video(const fs::path& folder, double rate) {
  RunningProgram ffmpeg({"ffmpeg", "-loglevel", "error", "-framerate", fmt::format("{}", rate),
                         "-i", (fs::absolute(folder) / "rgb" / "%d.jpg").string(), "-c:v",
                         "libx264", "-preset", "superfast", "-crf", "22", "-threads", "2",
                         "-pix_fmt", "yuv420p", (fs::absolute(folder) / "video.mp4").string()},
                        folder / "errors");
  if (const Finished finished = ffmpeg.finish(); finished.outcome != Finished::kDone)
    throw InputError("", "--film", "FFmpeg cannot make the video: " + finished.complaint,
                     "Install the package ffmpeg");
  fs::remove_all(folder / "rgb");
  fs::remove(folder / "errors");
}

// As stella_vslam has it.
std::string camera_yaml(const Camera& camera, SimOptions::Film film) {
  const bool is_fisheye = camera.lens == Lens::kFisheye;
  return fmt::format(
             "Camera:\n  model: {}\n  cols: {}\n  rows: {}\n  fx: {}\n  fy: {}\n  cx: "
             "{}\n  cy: {}\n",
             is_fisheye ? "fisheye" : "perspective", camera.width, camera.height, camera.focal.x(),
             camera.focal.y(), camera.centre.x(), camera.centre.y()) +
         (is_fisheye
              ? fmt::format("  k1: {}\n  k2: {}\n", camera.distortion[0], camera.distortion[1])
              : "") +
         (film == SimOptions::Film::kStereo
              ? fmt::format("  focal_x_baseline: {}\n", Film::kBaseline * camera.focal.x())
              : "") +
         (film == SimOptions::Film::kDepth ? "  depthmap_factor: 1000\n" : "");
}

}  // namespace

fs::path film_name(const SimOptions& options) {
  return options.film == SimOptions::Film::kAllRound ? fs::path(kFilmFolder) / "video.mp4"
                                                     : kFilmFolder;
}

void write_film(const Simulation& simulation, const SimOptions& options,
                const ScratchFolder& scratch, OutputFolder& folder, const Progress& progress) {
  folder.retire("tags.csv");
  folder.retire("labels.csv");
  if (!simulation.film) return folder.replace_folder(kFilmFolder, {});
  const fs::path& into = scratch.path();
  render(simulation, options, into, progress);
  if (options.film == SimOptions::Film::kAllRound) {
    make_video(into, options.scan_rate);
  } else {
    write_file(into / "camera.yaml", camera_yaml(simulation.film->camera(), options.film));
  }
  Trajectory wheels;
  for (size_t i = 0; i < simulation.log.odometry.size(); ++i)
    wheels.push_back({simulation.truth[i].time, to_rigid3(simulation.log.odometry[i])});
  if (!wheels.empty()) write_file(into / "odometry.txt", format_tum(wheels));
  std::vector<OutputFolder::Copy> copies;
  for (const auto& entry : fs::recursive_directory_iterator(into)) {
    if (entry.is_regular_file())
      copies.push_back({entry.path(), entry.path().lexically_relative(into)});
  }
  folder.replace_folder(kFilmFolder, std::move(copies));
  std::string tags = "id,x,y,z\n";
  for (const auto& [id, pose] : simulation.film->tags())
    tags += fmt::format("{},{:.4f},{:.4f},{:.4f}\n", id, pose.translation().x(),
                        pose.translation().y(), simulation.elevation);
  if (options.tags > 0) folder.add("tags.csv", tags);
  if (options.labels > 0)
    folder.add("labels.csv", stickers_csv(simulation.film->stickers(), simulation.elevation));
}

std::string stickers_csv(std::span<const Sticker> stickers, double elevation) {
  std::string csv = "text,x,y,z,location\n";
  for (const Sticker& each : stickers)
    csv += fmt::format("{},{:.4f},{:.4f},{:.4f},{}\n", each.text, each.middle.x(), each.middle.y(),
                       each.middle.z() + elevation, each.location);
  return csv;
}

}  // namespace onplan
