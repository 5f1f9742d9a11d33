#include "robot/recorded_glimpses.h"

#include <fmt/format.h>

#include <set>

#include "core/table.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

using TimedDetections = std::multimap<Nanoseconds, Detection>;

void place_boxes(std::span<const Detection> boxes, const Shot& shot, Nanoseconds time,
                 const Rig& rig, std::vector<TimedGlimpse>& glimpses) {
  for (const Glimpse& glimpse : glimpses_of(boxes, shot.depth, rig.camera,
                                            rig.base_from_camera.value_or(Rigid3::Identity())))
    glimpses.push_back({time, glimpse});
}

std::vector<TimedGlimpse> place_all(const TimedDetections& boxes, const Footage& footage,
                                    Warnings& warnings) {
  constexpr Nanoseconds kSameMoment = kSecond / 200;
  const FootageSummary& summary = footage.summary();
  const double shrink = 1.0 * summary.rig.camera.width / summary.full_size.x();
  std::vector<TimedGlimpse> glimpses;
  footage.for_each_shot(
      [&](const PendingShot& shot) {
        std::vector<Detection> own;
        for (auto each = boxes.lower_bound(shot.time - kSameMoment);
             each != boxes.upper_bound(shot.time + kSameMoment); ++each)
          own.push_back({each->second.kind,
                         {shrink * each->second.box.min(), shrink * each->second.box.max()}});
        if (!own.empty()) place_boxes(own, shot.develop(), shot.time, summary.rig, glimpses);
        return true;
      },
      warnings);
  return glimpses;
}

// Where each of the headings stands, if all are there.
std::vector<size_t> columns_headed(const Table::Row& row,
                                   std::initializer_list<std::string_view> headings) {
  std::vector<size_t> columns;
  for (const std::string_view heading : headings) {
    const auto found = std::ranges::find(row.cells, heading, [](const std::string& cell) {
      return lower_case(trim(std::string_view(cell).substr(cell.starts_with('#') ? 1 : 0)));
    });
    if (found == row.cells.end()) return {};
    columns.push_back(found - row.cells.begin());
  }
  return columns;
}

}  // namespace

bool gives_places(const Footage& footage) {
  const Rig& rig = footage.summary().rig;
  return rig.has_depth && !rig.focal_is_guessed && rig.base_from_camera;
}

std::vector<TimedGlimpse> detect_glimpses(const Footage& footage, Detector& detector,
                                          Warnings& warnings, const Progress& progress) {
  constexpr Nanoseconds kInterval = kSecond / 5;
  const FootageSummary& summary = footage.summary();
  std::vector<TimedGlimpse> glimpses;
  Nanoseconds due = summary.start;
  footage.for_each_shot(
      [&](const PendingShot& pending) {
        if (pending.time < due) return true;
        due = pending.time + kInterval * 9 / 10;
        progress("Detecting", to_seconds(pending.time - summary.start) /
                                  to_seconds(summary.end - summary.start + 1));
        const Shot shot = pending.develop();
        place_boxes(detector.detect(shot.colour), shot, pending.time, summary.rig, glimpses);
        return true;
      },
      warnings);
  return glimpses;
}

std::vector<TimedGlimpse> read_glimpses(const std::filesystem::path& file, const Footage* footage,
                                        Warnings& warnings) {
  const Table table(file, true);
  std::vector<size_t> columns;
  std::vector<TimedGlimpse> glimpses;
  TimedDetections boxes;
  std::set<std::string> other_kinds;
  for (const Table::Row& row : table.rows()) {
    if (columns.empty()) {
      columns = columns_headed(row, {"time", "kind", "x", "y"});
      if (columns.empty())
        columns = columns_headed(row, {"time", "kind", "left", "top", "right", "bottom"});
      if (columns.empty() && row.cells.size() >= 4 && !row.is_remark) break;
      continue;
    }
    if (row.is_remark && row.cells.size() < columns.size()) continue;
    const Nanoseconds time = table.time(row, columns[0]);
    const Vec2 first(table.number(row, columns[2]), table.number(row, columns[3]));
    const std::string name = columns[1] < row.cells.size() ? row.cells[columns[1]] : "";
    if (const std::optional<ElementKind> kind = seen_kind_named(name); !kind) {
      other_kinds.insert(excerpt(name));
    } else if (columns.size() == 4) {
      glimpses.push_back({time, {*kind, first}});
    } else {
      const Vec2 second(table.number(row, columns[4]), table.number(row, columns[5]));
      if ((second - first).minCoeff() < 1)
        table.fail(row, "this box is less than a pixel wide or high", "Give its edges in pixels");
      boxes.insert({time, {*kind, {first, second}}});
    }
  }
  if (columns.empty())
    throw InputError(file, "", "the headings are missing",
                     "Start with the row time,kind,x,y or time,kind,left,top,right,bottom");
  if (!other_kinds.empty())
    warnings.push_back(
        fmt::format("{}: the rows of kind {} are left out; door, lift and stairs are used.",
                    file.filename().string(), fmt::join(other_kinds, ", ")));
  if (boxes.empty()) return glimpses;
  if (footage == nullptr)
    throw InputError(
        file, "",
        "boxes need a recording with depth pictures, their calibration and the camera's mount",
        "Give time,kind,x,y in the robot's frame");
  glimpses = place_all(boxes, *footage, warnings);
  if (2 * glimpses.size() < boxes.size())
    warnings.push_back(
        fmt::format("{}: only {} of {} boxes have a place. Each needs the stamp of a picture, and "
                    "depths at its sides.",
                    file.filename().string(), glimpses.size(), boxes.size()));
  return glimpses;
}

GlimpseQueue::GlimpseQueue(std::vector<TimedGlimpse> glimpses) : glimpses_(std::move(glimpses)) {
  std::ranges::stable_sort(glimpses_, {}, &TimedGlimpse::time);
}

std::vector<Glimpse> GlimpseQueue::until(const Scan& scan) {
  constexpr Nanoseconds kOldest = kSecond;
  const Rigid2 now_from_last =
      scan.odometry && last_odometry_ ? scan.odometry->inverse() * *last_odometry_ : Rigid2();
  std::vector<Glimpse> due;
  for (; next_ < glimpses_.size() && glimpses_[next_].time <= scan.time; ++next_) {
    const auto& [time, glimpse] = glimpses_[next_];
    if (scan.time - time > kOldest) continue;
    const double share = to_seconds(scan.time - time) / to_seconds(scan.time - last_time_ + 1);
    due.push_back({glimpse.kind, interpolate({}, now_from_last, share) * glimpse.position});
  }
  used_ += due.size();
  std::tie(last_time_, last_odometry_) = std::pair(scan.time, scan.odometry);
  return due;
}

}  // namespace onplan
