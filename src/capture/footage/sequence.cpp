// Folders of pictures: plain ones, and the layouts of TUM, EuRoC and KITTI.
#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "capture/bag/odometry_track.h"
#include "capture/footage/sources.h"
#include "capture/frames.h"
#include "core/file_kind.h"
#include "core/files.h"
#include "core/headings.h"
#include "core/table.h"
#include "core/text.h"
#include "core/trajectory.h"
#include "onplan/error.h"

namespace onplan {
namespace {

namespace fs = std::filesystem;

fs::path first_of(const fs::path& folder, std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (fs::exists(folder / name)) return folder / name;
  }
  return {};
}

// Lines of a time and a file's name.
std::vector<Frame> read_listing(const fs::path& listing) {
  std::vector<Frame> frames;
  std::vector<std::string> stamps;
  std::vector<double> numbers;
  require_no_larger(listing, 100, "a list of frames");
  std::istringstream lines(read_text(listing));
  int number = 0;
  for (std::string line; ++number, std::getline(lines, line);) {
    const std::string_view text = trim(line);
    if (text.empty() || text.starts_with('#')) continue;
    const size_t gap = std::min(text.find_first_of(" \t,;"), text.size());
    const std::string& stamp = stamps.emplace_back(text.substr(0, gap));
    std::string name(trim(text.substr(std::min(gap + 1, text.size()))));
    std::ranges::replace(name, '\\', '/');
    if (!parse_time(stamp) || name.empty() || !is_plain_name(name)) {
      throw InputError(listing, fmt::format("line {}", number),
                       excerpt(text) + " is not a time and a file in this folder",
                       "Write each line as `1305031102.175 rgb/0001.png`");
    }
    frames.push_back({.file = listing.parent_path() / name});
    numbers.push_back(parse_number(stamp).value_or(0));
  }
  const Nanoseconds tick = tick_of(numbers);
  for (size_t i = 0; i < frames.size(); ++i)
    frames[i].time = parse_time(stamps[i], tick).value_or(0);
  std::ranges::stable_sort(frames, {}, &Frame::time);
  return frames;
}

// A name in which numbers sort by their size.
std::string padded(const fs::path& file) {
  constexpr size_t kDigits = 24;
  const std::string name = file.filename();
  std::string text;
  for (size_t i = 0; i < name.size();) {
    const size_t digits = std::min(name.find_first_not_of("0123456789", i), name.size()) - i;
    if (digits > 0) text.append(kDigits - std::min(digits, kDigits), '0');
    text += name.substr(i, std::max<size_t>(digits, 1));
    i += std::max<size_t>(digits, 1);
  }
  return text;
}

// A camera's counter has four digits.
bool has_wrapped(std::span<const Frame> frames) {
  const auto leaps = [](const Frame& a, const Frame& b) {
    return b.time - a.time > 1000 * kSecond;
  };
  return std::ranges::adjacent_find(frames, leaps) != frames.end() &&
         frames.back().time == 9999 * kSecond;
}

// A time on each line, perhaps after a frame's number.
void take_times(const fs::path& file, std::span<Frame> frames) {
  Table table(file);
  // What seemed a second column may be decimals after a comma.
  if (const Table whole(file, false, ';');
      !std::ranges::is_sorted(table.numbers(table.rows(), 1)) &&
      !whole.numbers(whole.rows(), 0).empty())
    table = whole;
  const bool is_headed = !table.rows().empty() && !table.is_number(table.rows()[0], 0);
  const std::span rows = std::span(table.rows()).subspan(is_headed ? 1 : 0);
  if (rows.size() != frames.size())
    throw InputError(file, "",
                     fmt::format("it has {} times for {} pictures", rows.size(), frames.size()),
                     "Give one for each");
  const size_t column = table.is_number(rows[0], 1) ? 1 : 0;
  const Nanoseconds tick = Heading(is_headed ? table.rows()[0].cells.back() : "")
                               .tick()
                               .value_or(tick_of(table.numbers(rows, column)));
  for (size_t i = 0; i < frames.size(); ++i) {
    frames[i].time = table.time(rows[i], column, tick);
    if (i > 0 && frames[i].time <= frames[i - 1].time)
      table.fail(rows[i], "the time does not rise", "Put the times in order");
  }
}

// Timed by their names. If those are no help, the pictures are counted in the order of their names.
std::vector<Frame> frames_in(const fs::path& place, Warnings& warnings) {
  if (place.empty()) return {};
  if (!fs::is_directory(place)) return read_listing(place);
  std::vector<Frame> frames;
  for (const auto& entry : fs::directory_iterator(place)) {
    if (is_picture_file(entry.path()) && entry.path().stem() != "mask")
      frames.push_back({.file = entry.path()});
  }
  time_by_names(frames);
  const auto is_stray = [](const Frame& frame) { return frame.time == kUnnumbered; };
  if (const auto strays = std::ranges::count_if(frames, is_stray);
      strays > 0 && 2 * strays < std::ssize(frames)) {
    warnings.push_back(
        fmt::format("Pictures with no number in their names are left out: {}.", strays));
    std::erase_if(frames, is_stray);
  }
  std::ranges::sort(frames, {},
                    [](const Frame& frame) { return std::pair(frame.time, frame.file); });
  const auto are_at_odds = [](const Frame& a, const Frame& b) {
    return a.time == b.time || before_last_number(a.file) != before_last_number(b.file);
  };
  if (std::ranges::adjacent_find(frames, are_at_odds) == frames.end()) {
    if (has_wrapped(frames))
      warnings.emplace_back(
          "The pictures' numbers seem to start again after 9999, and the lowest are taken first. "
          "If those came last, rename them.");
    return frames;
  }
  std::ranges::sort(frames, {}, [](const Frame& frame) { return padded(frame.file); });
  for (size_t i = 0; i < frames.size(); ++i) frames[i].time = static_cast<Nanoseconds>(i) * kSecond;
  return frames;
}

std::vector<Nanoseconds> times_of(std::span<const Frame> frames) {
  std::vector<Nanoseconds> times(frames.size());
  std::ranges::transform(frames, times.begin(), &Frame::time);
  return times;
}

ColourImage read_colour(const fs::path& file) { return decode_colour(read_file(file), file); }

class Sequence : public Footage {
 public:
  Sequence(const fs::path& named, FootageOptions options, Warnings& warnings)
      : folder_(fs::is_directory(named / "mav0") ? named / "mav0" : named) {
    const fs::path place = first_pictures_in(folder_);
    frames_ = frames_in(place, warnings);
    if (frames_.size() < 2)
      throw InputError(place, "", "there are fewer than two pictures", "Give the frames of a walk");
    summary_ = {.format = "pictures", .files = {named}, .shots = frames_.size()};
    if (options.mask.empty()) options.mask = first_of(folder_, {"mask.png"});
    const std::optional<Calibration> calibration = find_calibration(options.camera);
    set_up_rig(read_colour(frames_[0].file), calibration, options, summary_, warnings);
    if (!options.colour_only) find_partners(warnings);
    if (summary_.rig.has_depth || others_.empty()) summary_.rig.second.reset();
    if (summary_.rig.has_depth)
      settle_depth_units(
          options.depth_units || !calibration ? options.depth_units : calibration->depth_units,
          warnings);
    settle_clock();
    if (options.odometry_topic != "none") read_odometry();
  }

  void for_each_shot(const Visitor& visit, Warnings& /*losses*/) const override {
    for (size_t i = 0; i < frames_.size(); ++i) {
      if (!visit(
              {frames_[i].time, odometry_.at(frames_[i].time), [this, i] { return develop(i); }}))
        return;
    }
  }

 private:
  Shot develop(size_t index) const {
    const Rig& rig = summary_.rig;
    Shot shot{fitted(read_colour(frames_[index].file), rig.camera, frames_[index].file)};
    if (partners_.empty() || !partners_[index]) return shot;
    const fs::path& file = others_[partners_[index].value_or(0)].file;
    if (rig.second) {
      shot.second = fitted(read_colour(file), *rig.second, file);
    } else {
      const auto in_metres = [step = static_cast<float>(1 / depth_units_)](std::uint16_t value) {
        return value == UINT16_MAX ? 0 : step * static_cast<float>(value);
      };
      shot.depth = fitted(decode_deep(read_file(file), file).map(in_metres), rig.camera, file);
    }
    return shot;
  }

  std::optional<Calibration> find_calibration(fs::path file) const {
    if (file.empty())
      file = first_of(
          folder_, {"camera.txt", "camera.yaml", "camchain.yaml", "left.yaml", "cam0/sensor.yaml"});
    if (file.empty()) return std::nullopt;
    Calibration calibration = read_calibration(file);
    const fs::path other = file.filename() == "left.yaml"
                               ? first_of(file.parent_path(), {"right.yaml"})
                               : first_of(folder_, {"cam1/sensor.yaml"});
    if (!calibration.second && !other.empty()) join_cameras(calibration, read_calibration(other));
    return calibration;
  }

  void find_partners(Warnings& warnings) {
    Rig& rig = summary_.rig;
    others_ = frames_in(first_of(folder_, {"depth.txt", "depth"}), warnings);
    rig.has_depth = !others_.empty();
    if (!rig.has_depth)
      others_ =
          frames_in(first_of(folder_, {"right", "image_1", "image_3", "cam1/data"}), warnings);
    const bool share_view = rig.second && rig.camera_from_second.linear()(2, 2) > 0.5;
    if (!others_.empty() && !rig.has_depth && !share_view) {
      warnings.emplace_back(
          "The second camera's pictures are not used: no calibration puts it beside the first, "
          "looking the same way. --camera gives one.");
      others_.clear();
    }
    if (others_.empty()) return;
    partners_ = partners_of(times_of(frames_), times_of(others_),
                            rig.has_depth ? "depth" : "second picture", warnings);
    if (std::ranges::count(partners_, std::optional<size_t>()) == std::ssize(partners_))
      throw InputError(others_[0].file.parent_path(), "",
                       "none of these pictures has the time of a colour picture",
                       "Name the two of a pair by the same number, or give --colour-only");
  }

  void settle_depth_units(const std::optional<double>& told, Warnings& warnings) {
    constexpr double kOfTum = 5000;
    constexpr double kMillimetres = 1000;
    decode_deep(read_file(others_[0].file),
                others_[0].file);  // Fails now if it is of another kind.
    depth_units_ = told.value_or(fs::exists(folder_ / "depth.txt") ? kOfTum : kMillimetres);
    if (told) return;
    warnings.push_back(
        fmt::format("The depths are taken to have {} units a metre, as is usual in this layout. "
                    "--depth-units sets that.",
                    depth_units_));
  }

  void settle_clock() {
    summary_.has_clock = !are_counted(frames_);
    if (const fs::path file = first_of(folder_, {"times.txt"}); !file.empty()) {
      take_times(file, frames_);
      summary_.has_clock = true;
    }
    std::tie(summary_.start, summary_.end) = std::pair(frames_.front().time, frames_.back().time);
  }

  void read_odometry() {
    const fs::path file = first_of(folder_, {"odometry.txt"});
    if (file.empty()) return;
    Timeline timeline;
    std::vector<Rigid2> poses;
    for (const auto& [time, pose] : read_tum(file)) {
      timeline.times.push_back(time);
      poses.push_back(to_rigid2(pose));
    }
    odometry_ = {timeline, poses};
    summary_.odometry = file.filename();
  }

  fs::path folder_;
  std::vector<Frame> frames_;
  std::vector<Frame> others_;  // Depths, or the second camera's pictures.
  std::vector<std::optional<size_t>> partners_;
  double depth_units_ = 1;
  OdometryTrack odometry_;
};

}  // namespace

std::unique_ptr<Footage> open_sequence(const fs::path& folder, const FootageOptions& options,
                                       Warnings& warnings) {
  return std::make_unique<Sequence>(folder, options, warnings);
}

}  // namespace onplan
