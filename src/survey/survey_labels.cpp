#include "survey/survey_labels.h"

#include <fmt/format.h>

#include <charconv>

#include "core/bytes.h"
#include "core/quantile.h"
#include "inspect/label_places.h"
#include "report/json_file.h"
#include "survey/survey.h"

namespace onplan {
namespace {

constexpr int kSightingsFormat = 1;

std::string as_hex(std::string_view bytes) {
  std::string hex;
  for (const char byte : bytes) hex += fmt::format("{:02x}", static_cast<std::uint8_t>(byte));
  return hex;
}

std::string from_hex(const std::string& hex) {
  std::string bytes;
  for (size_t i = 0; i < hex.size(); i += 2) {
    std::uint8_t byte = 0;
    if (i + 1 == hex.size() || std::from_chars(&hex[i], &hex[i + 2], byte, 16).ptr != &hex[i + 2])
      throw Malformed("a crop is not hexadecimal");
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

barcode::LabelTrack track_from(const Json& json) {
  const auto symbology = barcode::symbology_named(json.at("symbology").get<std::string>());
  if (!symbology || json.at("sightings").empty())
    throw Malformed("a track has no symbology or no sightings");
  barcode::LabelTrack track{{*symbology, json.at("text"), json.at("gs1")},
                            {},
                            json.at("length"),
                            json.at("clarity"),
                            from_hex(json.at("crop"))};
  for (const Json& each : json.at("sightings")) {
    const auto pair = [&](size_t i) {
      return Vec2(each.at(i).get<double>(), each.at(i + 1).get<double>());
    };
    track.sightings.push_back({each.at(0), pair(1), pair(3)});
  }
  return track;
}

// Metres of the plan in one unit of each piece of the map, by the lengths of their paths.
std::vector<double> scales_of(const visual::CameraMap& map, std::span<const FilmedStorey> storeys) {
  std::map<Nanoseconds, Vec3> on_plan;
  for (const FilmedStorey& storey : storeys) {
    for (const auto& [time, pose] : storey.path) on_plan[time] = pose.translation();
  }
  std::vector<double> scales;
  for (int piece = 0; piece < map.count_pieces(); ++piece) {
    const Trajectory path = map.path_of(piece);
    Vec2 lengths(0, 1e-9);
    for (size_t i = 1; i < path.size(); ++i) {
      if (on_plan.contains(path[i - 1].time) && on_plan.contains(path[i].time))
        lengths += Vec2((on_plan[path[i].time] - on_plan[path[i - 1].time]).norm(),
                        (path[i].pose.translation() - path[i - 1].pose.translation()).norm());
    }
    scales.push_back(lengths.x() / lengths.y());
  }
  return scales;
}

// By the depths or the points that the frame's keyframe has round that bearing, if they agree.
RangeFinder ranges_in(const visual::CameraMap& map, std::vector<double> scales) {
  return [&map, scales = std::move(scales)](Nanoseconds time,
                                            const Vec3& bearing) -> std::optional<double> {
    constexpr double kNear = 0.05;  // Radians.
    const auto frame = std::ranges::lower_bound(map.frames, time, {}, &visual::FrameRecord::time);
    if (frame == map.frames.end() || frame->time != time ||
        frame->state != visual::State::kTracking)
      return std::nullopt;
    const Vec3 way = frame->pose.linear() * bearing;
    std::vector<double> ranges;
    for (const auto& point : map.points_seen(frame->keyframe)) {
      const Vec3 ray = point.position.cast<double>() - frame->pose.translation();
      if ((ray.normalized() - way).norm() < kNear) ranges.push_back(ray.norm());
    }
    if (ranges.size() < 3 || quantile_of(ranges, 0.8) > 1.1 * quantile_of(ranges, 0.2))
      return std::nullopt;
    return scales[map.piece_of(*frame)] * median_of(ranges);
  };
}

}  // namespace

FilmedLabels survey_labels(const Survey& survey, const std::filesystem::path& saved,
                           const Progress& progress) {
  if (!saved.empty() && std::filesystem::is_regular_file(saved)) return read_sightings(saved);
  FootageOptions options = footage_options(survey.options);
  options.colour_only = options.full_size = true;
  Warnings told_before;
  return film_labels(*open_footage(survey.findings.capture, options, told_before), {}, told_before,
                     progress);
}

FilmedLabels read_sightings(const std::filesystem::path& file) {
  FilmedLabels labels;
  read_json_file(file, kSightingsFormat, "Remove it, or run the survey again",
                 [&](const Json& json) {
                   labels.frame_size = {json.at("width").get<int>(), json.at("height").get<int>()};
                   for (const Json& track : json.at("tracks"))
                     labels.tracks.push_back(track_from(track));
                 });
  return labels;
}

void write_sightings(const std::optional<FilmedLabels>& labels, OutputFolder& folder) {
  if (!labels) return folder.retire(kSightingsFile);
  Json tracks = Json::array();
  for (const barcode::LabelTrack& track : labels->tracks) {
    Json sightings = Json::array();
    for (const auto& [time, pixel, drift] : track.sightings)
      sightings.push_back({time, rounded(pixel.x(), 2), rounded(pixel.y(), 2),
                           rounded(drift.x(), 1), rounded(drift.y(), 1)});
    tracks.push_back({{"symbology", name_of(track.code.symbology)},
                      {"text", track.code.text},
                      {"gs1", track.code.is_gs1},
                      {"length", rounded(track.length, 1)},
                      {"clarity", track.clarity},
                      {"sightings", sightings},
                      {"crop", as_hex(track.crop)}});
  }
  folder.add(kSightingsFile, dump({{"format", kSightingsFormat},
                                   {"width", labels->frame_size.x()},
                                   {"height", labels->frame_size.y()},
                                   {"tracks", tracks}},
                                  -1));
}

void take_survey_stock(Survey& survey) {
  Findings& findings = survey.findings;
  if (!survey.labels || (survey.labels->tracks.empty() && !survey.rules.expected)) return;
  std::vector<FilmedStorey> storeys;
  for (const auto& [inspection, path] : findings.inspected) {
    storeys.push_back({&findings.storey_of(inspection), path});
    std::ranges::sort(storeys.back().path, {}, &TimedPose::time);
  }
  const Cell& size = survey.labels->frame_size;
  std::vector<Label> labels =
      storeys.empty()
          ? labels_in_video(survey.labels->tracks, size, survey.rules)
          : labels_on_plan(
                survey.labels->tracks, survey.camera->map().camera.resized(size.x(), size.y()),
                storeys, survey.rules,
                ranges_in(survey.camera->map(), scales_of(survey.camera->map(), storeys)));
  for (Label& label : labels) label.file = findings.capture.filename();
  findings.inventory = take_stock(std::move(labels), survey.rules, findings.warnings);
}

}  // namespace onplan
