#include "capture/carmen.h"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <map>

#include "capture/clock.h"
#include "core/bytes.h"
#include "core/compression.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string_view>;

// A log often holds each scan in several of these forms. The first that it has is used.
constexpr std::array<std::string_view, 6> kLaserLines{"ROBOTLASER1", "FLASER", "RAWLASER1",
                                                      "ROBOTLASER2", "RLASER", "RAWLASER2"};

// Returns whether the file was whole.
bool for_each_line(const fs::path& file, const std::function<void(int, const Words&)>& visit) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> stream(gzopen(file.c_str(), "rb"), gzclose);
  if (!stream) throw InputError(file, "", "cannot be opened", "Check the permissions");
  const std::uintmax_t most = most_unpacked(fs::file_size(file));
  std::string buffer(1 << 20, '\0');
  for (int number = 1; gzgets(stream.get(), buffer.data(), static_cast<int>(buffer.size()));
       ++number) {
    if (std::cmp_greater(gztell(stream.get()), most))
      throw InputError(file, "", kSwollen, "Unpack it with `gunzip`, if it is sound");
    if (number == 1 && is_wide_text({buffer.data(), static_cast<size_t>(gztell(stream.get()))}))
      throw InputError(file, "", "the log is in UTF-16 or UTF-32", "Save it as UTF-8");
    std::string_view line(buffer.data(), std::strlen(buffer.data()));
    if (line.starts_with("\xEF\xBB\xBF")) line.remove_prefix(3);
    const Words words = split_words(line);
    if (!words.empty() && !words[0].starts_with('#')) visit(number, words);
  }
  int status = Z_OK;
  gzerror(stream.get(), &status);
  return status == Z_OK;
}

class Fields {
 public:
  explicit Fields(const Words& words) : words_(words) {}

  double any_number() {
    if (next_ >= words_.size()) throw Malformed("the line ends early");
    const std::optional<double> value = parse_number(words_[next_]);
    if (!value) throw Malformed(excerpt(words_[next_]) + " is not a number");
    ++next_;
    return *value;
  }

  double number() {
    const double value = any_number();
    if (!(std::abs(value) < 1e9)) throw Malformed("a pose or an angle is not finite");
    return value;
  }

  Rigid2 pose() { return Rigid2{number(), number(), number()}; }

  std::vector<float> counted_list() {
    const double count = number();
    if (count < 0 || count > static_cast<double>(words_.size())) {
      throw Malformed("the line has fewer readings than it announces");
    }
    std::vector<float> values(static_cast<size_t>(count));
    for (float& value : values) value = static_cast<float>(any_number());
    return values;
  }

  // Every line closes with the stamp, a host name and the logger's time.
  MessageTime closing_times(size_t most_fields_between) const {
    if (words_.size() < next_ + 3) throw Malformed("the line ends early");
    if (words_.size() > next_ + 3 + most_fields_between) throw Malformed("the line is too long");
    const std::optional<Nanoseconds> stamp = parse_time(words_.end()[-3]);
    const std::optional<Nanoseconds> logged = parse_time(words_.back());
    if (!stamp || !logged) throw Malformed("the line does not end in its times");
    return {*stamp, *logged};
  }

 private:
  const Words& words_;
  size_t next_ = 1;
};

struct LaserLine {
  RangeScan scan;
  MessageTime time;
  std::optional<Rigid2> odometry;
  std::optional<Rigid2> base_from_laser;
};

// FLASER and RLASER state no geometry. An even count of beams lacks the last.
LaserLine parse_old_form(const Words& words, double field_of_view) {
  constexpr float kSickErrorCodes = 80;
  Fields fields(words);
  LaserLine line{.scan = {.first_angle = -field_of_view / 2, .max_range = kSickErrorCodes}};
  line.scan.ranges = fields.counted_list();
  const size_t beams = line.scan.ranges.size();
  line.scan.angle_step =
      field_of_view / static_cast<double>(std::max<size_t>(beams - beams % 2, 1));
  fields.pose();
  line.odometry = fields.pose();
  line.time = fields.closing_times(0);
  return line;
}

LaserLine parse_new_form(const Words& words) {
  Fields fields(words);
  LaserLine line;
  fields.number();  // Type of laser.
  line.scan.first_angle = fields.number();
  fields.number();  // Field of view.
  line.scan.angle_step = fields.number();
  line.scan.max_range = static_cast<float>(fields.number());
  fields.number();  // Accuracy.
  fields.number();  // Remission mode.
  line.scan.ranges = fields.counted_list();
  fields.counted_list();  // Remissions.
  if (words[0].starts_with("ROBOT")) {
    const Rigid2 odometry_from_laser = fields.pose();
    line.odometry = fields.pose();
    line.base_from_laser = line.odometry->inverse() * odometry_from_laser;
  }
  line.time = fields.closing_times(5);  // Speeds, safety distances and, in later logs, an axis.
  return line;
}

// What the lines so far say about the laser lines that follow.
struct LogState {
  std::map<std::string, double, std::less<>> parameters;
  std::optional<Rigid2> odometry;

  void take(const Words& words) {
    const auto number = [&](size_t i) {
      return i < words.size() ? parse_number(words[i]).value_or(NAN) : NAN;
    };
    if (words[0] == "PARAM" && std::isfinite(number(2)))
      parameters[std::string(words[1])] = number(2);
    if (words[0] == "ODOM" && std::abs(number(1)) + std::abs(number(2)) + std::abs(number(3)) < 1e9)
      odometry = {number(1), number(2), number(3)};
  }

  LaserLine parse_laser(const Words& words) const {
    if (!words[0].ends_with("LASER")) {
      LaserLine line = parse_new_form(words);
      if (!line.odometry) line.odometry = odometry;
      return line;
    }
    const auto stated =
        parameters.find(words[0] == "FLASER" ? "laser_front_laser_fov" : "laser_rear_laser_fov");
    const double view = stated != parameters.end() && stated->second > 0 ? stated->second : kPi;
    return parse_old_form(words, view > 2 * kPi + 0.01 ? radians(view) : view);
  }
};

// What one reading of the whole log shows.
struct Contents : LogState {
  struct Stream {
    Laser laser;
    std::vector<MessageTime> times;
    bool moves = false;
    std::optional<Rigid2> first_odometry;
  };

  std::map<std::string, size_t, std::less<>> line_counts;
  std::map<std::string, Stream, std::less<>> streams;
  std::vector<std::pair<int, std::string>> bad_lines;

  void add(int number, const Words& words) {
    const std::string kind(words[0]);
    ++line_counts[kind];
    take(words);
    if (std::ranges::find(kLaserLines, kind) == kLaserLines.end()) return;
    try {
      const LaserLine line = parse_laser(words);
      Stream& stream = streams[kind];
      if (stream.times.empty()) {
        stream.laser = {
            .name = kind, .first_scan = line.scan, .base_from_laser = mount(kind, line)};
      }
      if (!stream.first_odometry) stream.first_odometry = line.odometry;
      ++stream.laser.scans;
      stream.laser.census.add(line.scan);
      stream.times.push_back(line.time);
      stream.moves |= line.odometry && stream.first_odometry &&
                      line.odometry->translation() != stream.first_odometry->translation();
    } catch (const Malformed& fault) {
      bad_lines.emplace_back(number, fault.what());
    }
  }

  std::optional<Rigid3> mount(const std::string& kind, const LaserLine& line) const {
    if (line.base_from_laser) return to_rigid3(*line.base_from_laser);
    const bool rear = kind == "RLASER" || kind == "RAWLASER2";
    const auto offset =
        parameters.find(rear ? "robot_rearlaser_offset" : "robot_frontlaser_offset");
    if (offset == parameters.end() && !rear) return std::nullopt;
    const double ahead = offset != parameters.end() ? offset->second : 0;
    return to_rigid3(rear ? Rigid2(-std::abs(ahead), 0, kPi) : Rigid2(ahead, 0, 0));
  }
};

class CarmenLog : public Recording {
 public:
  CarmenLog(const fs::path& file, const RecordingOptions& options, Warnings& warnings)
      : options_(options) {
    Contents contents;
    const bool whole = for_each_line(file, std::bind_front(&Contents::add, &contents));
    summary_ = {.format = "CARMEN log", .files = {file}, .is_flipped = options.flip_laser};
    for (const auto& [kind, count] : contents.line_counts) {
      summary_.topics.push_back({kind, "", count});
    }
    for (const std::string_view kind : kLaserLines) {
      const auto stream = contents.streams.find(kind);
      if (stream == contents.streams.end()) continue;
      if (options.scan_topic.empty() || options.scan_topic == kind) {
        summary_.lasers.push_back(stream->second.laser);
      }
    }
    report_damage(contents, whole, warnings);
    if (summary_.lasers.empty()) return;

    Laser& laser = summary_.lasers.front();
    laser.used = true;
    const Contents::Stream& stream = contents.streams.at(laser.name);
    if (stream.moves && options.odometry_topic != "none") {
      summary_.odometry = fmt::format("the poses in the {} lines",
                                      laser.name.starts_with("RAW") ? "ODOM" : laser.name);
    }
    timeline_ = settle_times(stream.times, laser.name, warnings);
    summary_.start = std::ranges::min(timeline_.times);
    summary_.end = std::ranges::max(timeline_.times);
    if (timeline_.steps_back > 0) {
      // Each line carries its own odometry, and the stamps are taken on arrival, with jitter.
      warnings.push_back(fmt::format(
          "{}: the stamps step back {} times, by up to {:.2f} s; scans are matched in file order "
          "and keep their stamps.",
          laser.name, timeline_.steps_back, to_seconds(timeline_.longest_step_back)));
    }
  }

  void for_each_scan(const std::function<void(const Scan&)>& visit) const override {
    const fs::path& file = summary_.files.front();
    if (summary_.lasers.empty()) {
      const std::string& wanted = options_.scan_topic;
      throw InputError(file, "", "the log has no " + (wanted.empty() ? "laser" : wanted) + " lines",
                       "Use a log with FLASER or ROBOTLASER1 lines; `onplan info` lists them");
    }
    const Laser& laser = summary_.lasers.front();
    const Rigid3 mount = effective_mount(laser.base_from_laser, options_);
    size_t index = 0;
    LogState state;
    for_each_line(file, [&](int /*number*/, const Words& words) {
      state.take(words);
      if (words[0] != laser.name || index == timeline_.times.size()) return;
      LaserLine line;
      try {
        line = state.parse_laser(words);
      } catch (const Malformed&) {
        return;  // Reported on opening.
      }
      visit({timeline_.times[index++],
             summary_.odometry.empty() ? std::nullopt : line.odometry,
             {to_sweep(line.scan, laser.census.no_return_range(), mount)}});
    });
  }

 private:
  void report_damage(const Contents& contents, bool whole, Warnings& warnings) const {
    const fs::path& file = summary_.files.front();
    const std::string name = file.filename();
    if (!whole)
      warnings.push_back(name + ": the gzip data is cut off or damaged; the rest is lost.");
    if (contents.bad_lines.empty()) return;
    const auto& [number, cause] = contents.bad_lines.front();
    if (contents.streams.empty()) {
      throw InputError(file, fmt::format("line {}", number), cause,
                       "Check that the log is as the CARMEN logger wrote it");
    }
    warnings.push_back(fmt::format("{}: {} laser lines cannot be read, first line {}: {}.", name,
                                   contents.bad_lines.size(), number, cause));
  }

  RecordingOptions options_;
  Timeline timeline_;
};

}  // namespace

std::unique_ptr<Recording> open_carmen_log(const fs::path& file, const RecordingOptions& options,
                                           Warnings& warnings) {
  return std::make_unique<CarmenLog>(file, options, warnings);
}

}  // namespace onplan
