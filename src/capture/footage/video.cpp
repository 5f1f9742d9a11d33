// Video files, decoded by the `ffmpeg` program. Linking its libraries would slow every start, and
// let a damaged file crash onplan.
#include <fmt/core.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "capture/footage/sources.h"
#include "core/files.h"
#include "core/process.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

namespace fs = std::filesystem;

// Only plain containers, which cannot refer to other files or to the network.
std::vector<std::string> command_for(const char* program, const fs::path& file,
                                     std::initializer_list<std::string> rest,
                                     const char* skipped = "default") {
  std::vector<std::string> words{program,
                                 "-hide_banner",
                                 "-skip_frame",
                                 skipped,
                                 "-protocol_whitelist",
                                 "file",
                                 "-format_whitelist",
                                 "mov,matroska,avi,mpegts",
                                 "-i",
                                 "file:" + fs::absolute(file).string()};
  words.insert(words.end(), rest);
  return words;
}

[[noreturn]] void refuse_video(const fs::path& file, const Finished& finished) {
  if (finished.outcome == Finished::kNotInstalled)
    throw InputError(file, "", "FFmpeg, which reads videos, is not installed",
                     "Install the package ffmpeg");
  throw InputError(file, "",
                   "the video cannot be read: " +
                       excerpt(trim(finished.complaint.substr(finished.complaint.rfind(':') + 1))),
                   "Copy or export it again, as MP4");
}

std::string output_of(const char* program, const fs::path& file,
                      std::initializer_list<std::string> rest) {
  const ScratchFolder scratch;
  const Finished finished =
      run_program(command_for(program, file, rest), "/dev/null", scratch.path() / "out");
  if (finished.outcome != Finished::kDone) refuse_video(file, finished);
  return read_file(scratch.path() / "out");
}

// FFmpeg's log, which tells each frame's time before the frame comes.
class DecodingLog {
 public:
  explicit DecodingLog(const fs::path& file) : stream_(file) {}

  std::optional<Nanoseconds> next_time() {
    stream_.clear();
    for (std::string line; std::getline(stream_, line);) {
      faults += line.find("[error]") != std::string::npos;
      const size_t place = line.find(" pts:");
      if (!line.starts_with("[Parsed_showinfo") || place == std::string::npos) continue;
      const auto words = split_words(std::string_view(line).substr(place + 5));
      return words.empty() ? 0 : parse_time(words[0], 1000).value_or(0);
    }
    return std::nullopt;
  }

  size_t faults = 0;

 private:
  std::ifstream stream_;
};

class Video : public Footage {
 public:
  Video(const fs::path& file, const FootageOptions& options, Warnings& warnings) : file_(file) {
    summary_ = {.format = "video", .files = {file}};
    probe();
    std::optional<Calibration> calibration;
    if (!options.camera.empty()) calibration = read_calibration(options.camera);
    const std::string moment = fmt::format("select=gte(t\\,{}),scale=iw*sar:ih",
                                           std::min(1.0, to_seconds(summary_.end) / 4));
    const std::string sample = output_of(
        "ffmpeg", file,
        {"-map", "0:V:0", "-vf", moment, "-frames:v", "1", "-q:v", "3", "-f", "mjpeg", "-"});
    if (sample.empty()) refuse_video(file, {.complaint = "it has no frames"});
    set_up_rig(decode_colour(sample, file), calibration, options, summary_, warnings);
    summary_.rig.second.reset();
    if (is_spherical_ && summary_.rig.focal_is_guessed)
      throw InputError(file, "", "this 360-degree video is not twice as wide as high",
                       "Export it as plain equirectangular video, of 2:1");
  }

  void for_each_shot(const Visitor& visit, Warnings& losses) const override {
    decode<ColourImage>("default", losses, [&](Nanoseconds time, ColourImage image) {
      const auto kept = std::make_shared<ColourImage>(std::move(image));
      return visit({time, std::nullopt, [kept] { return Shot{std::move(*kept)}; }});
    });
  }

  void for_each_grey(const std::function<void(Nanoseconds, GreyImage)>& visit, bool may_skip,
                     Warnings& losses) const override {
    constexpr double kBriskRate = 23;  // Frames a second.
    const bool skips =
        may_skip && static_cast<double>(summary_.shots) > kBriskRate * to_seconds(summary_.end);
    decode<GreyImage>(skips ? "noref" : "default", losses, [&](Nanoseconds time, GreyImage image) {
      visit(time, std::move(image));
      return true;
    });
  }

 private:
  template <typename Image>
  void decode(const char* skipped, Warnings& losses,
              const std::function<bool(Nanoseconds, Image)>& visit) const {
    const Camera& camera = summary_.rig.camera;
    const ScratchFolder scratch;
    constexpr bool kIsGrey = std::is_same_v<Image, GreyImage>;
    // Brightness is a plane of its own in nearly every video, and so needs no converting.
    const std::string filters =
        fmt::format("scale={}:{}:flags=area,{}settb=1/1000000,showinfo=checksum=0", camera.width,
                    camera.height, kIsGrey ? "format=yuv420p|yuvj420p,extractplanes=y," : "");
    RunningProgram ffmpeg(command_for("ffmpeg", file_,
                                      {"-loglevel", "level+info", "-nostats", "-map", "0:V:0",
                                       "-vf", filters, "-vsync", "passthrough", "-f", "rawvideo",
                                       "-pix_fmt", kIsGrey ? "gray" : "rgb24", "-"},
                                      skipped),
                          scratch.path() / "log");
    DecodingLog log(scratch.path() / "log");
    Nanoseconds last = -1;
    while (true) {
      Image image(camera.width, camera.height);
      if (!ffmpeg.read(std::as_writable_bytes(std::span(image.cells())))) break;
      last = std::max(log.next_time().value_or(0), last + 1000 * Nanoseconds{last >= 0});
      if (!visit(last, std::move(image))) return;
    }
    const Finished finished = ffmpeg.finish();
    if (last < 0) refuse_video(file_, finished);
    log.next_time();
    if (log.faults > 0 || finished.outcome != Finished::kDone)
      losses.push_back(fmt::format("The video is damaged or cut off; it is read up to {:.1f} s.",
                                   to_seconds(last)));
  }

  void probe() {
    const auto facts = nlohmann::json::parse(
        output_of("ffprobe", file_,
                  {"-select_streams", "V", "-show_streams", "-show_format", "-of", "json"}),
        nullptr, false);
    if (!facts.is_object() || facts.value("streams", nlohmann::json::array()).empty())
      throw InputError(file_, "", "the file holds no video", "Give the camera's video file");
    const auto& stream = facts["streams"][0];
    if (facts["streams"].size() > 1 &&
        facts["streams"][1].value("width", 0) == stream.value("width", 0))
      throw InputError(file_, "", "the file holds a video for each of two lenses",
                       "Export it stitched, as equirectangular video, with stabilisation off");
    const auto number = [](const std::string& text) {
      const double value = parse_number(text).value_or(0);
      return value > 0 && value < 1e9 ? value : 0;
    };
    const double seconds =
        number(facts.value("format", nlohmann::json::object()).value("duration", ""));
    const std::string rate = stream.value("avg_frame_rate", "0/1");
    summary_.end = std::llround(seconds * kSecond);
    summary_.shots = std::llround(seconds * number(rate.substr(0, rate.find('/'))) /
                                  std::max(1.0, number(rate.substr(rate.find('/') + 1))));
    for (const auto& data : stream.value("side_data_list", nlohmann::json::array()))
      is_spherical_ |= data.contains("projection");
  }

  fs::path file_;
  bool is_spherical_ = false;
};

}  // namespace

std::unique_ptr<Footage> open_video(const fs::path& file, const FootageOptions& options,
                                    Warnings& warnings) {
  return std::make_unique<Video>(file, options, warnings);
}

}  // namespace onplan
