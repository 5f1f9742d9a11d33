#include "studio/corrections.h"

#include <algorithm>
#include <set>

#include "core/bytes.h"
#include "core/text.h"
#include "place/snap.h"
#include "report/json_file.h"
#include "survey/by_hand.h"
#include "survey/recipe.h"

namespace onplan {
namespace {

constexpr int kCorrectionsFormat = 1;
constexpr const char* kStartAfresh = "Restore the file, or move it away to start afresh";

size_t storey_from(const Json& name, const Plan& plan) {
  const auto found = std::ranges::find(plan.storeys, name.get<std::string>(), &Storey::name);
  if (found == plan.storeys.end())
    throw Malformed("the plan has no storey " + excerpt(name.get<std::string>()));
  return found - plan.storeys.begin();
}

Nanoseconds moment_from(const Json& seconds) {
  if (!(std::abs(seconds.get<double>()) < 9e9)) throw Malformed("a time is out of range");
  return std::llround(seconds.get<double>() * kSecond);
}

Vec2 plan_point_from(const Json& x, const Json& y) {
  Vec2 point(x.get<double>(), y.get<double>());
  if (!(point.norm() < 1e8)) throw Malformed("a point is out of range");
  return point;
}

// How a capture is levelled may change from one release to the next, so the file speaks only of
// the capture's own frame and clock.
Eigen::Affine3d evidence_from_file(const Findings& findings, const Evidence& evidence) {
  const auto& [rigid, scale, mirror] = findings.evidence_from_capture;
  return Eigen::Scaling(Vec3(scale, mirror ? -scale : scale, mirror ? -scale : scale)) *
         evidence.level_from_capture;
}

Json part_json(const Findings& findings, const Evidence& evidence, const Marks& marks,
               const Layout& layout) {
  const Eigen::Affine3d capture_from_evidence = evidence_from_file(findings, evidence).inverse();
  const Vec3 up =
      capture_from_evidence.linear().col(2).normalized() * (layout.turned_over ? -1 : 1);
  Json json{{"storey", findings.plan.storeys[layout.storey].name},
            {"up", {up.x(), up.y(), up.z()}}};
  if (evidence.walk) {
    for (size_t i = 0; i < layout.points.size(); ++i) {
      const Vec2& point = layout.points[i];
      json["path"].push_back(
          {to_seconds(marks.all[i].time), rounded(point.x(), 4), rounded(point.y(), 4)});
    }
    json["pivots"] = layout.pivots;
    return json;
  }
  if (!evidence.path.empty())
    json["times"] = {Json::array({to_seconds(evidence.path.front().time)}),
                     Json::array({to_seconds(evidence.path.back().time)})};
  const Box2 bounds = bounds_of(evidence.surface());
  for (const Vec2& corner : {bounds.min(), bounds.max()}) {
    const Vec3 own = capture_from_evidence * Vec3(corner.x(), corner.y(), 0);
    const Vec2 point = plan_from_capture(marks, layout, true) * corner;
    json["points"].push_back({own.x(), own.y(), own.z(), point.x(), point.y()});
  }
  return json;
}

// The part whose first and last moments are the nearest to those of the rows.
size_t part_walked(const Json& rows, const Findings& findings) {
  const auto mismatch = [&](size_t part) {
    const std::vector<PathPose>& path = evidence_of_part(findings, part).path;
    return std::abs(to_seconds(path.front().time) - rows.at(0).at(0).get<double>()) +
           std::abs(to_seconds(path.back().time) - rows.back().at(0).get<double>());
  };
  size_t best = 0;
  for (size_t part = 1; part < count_parts(findings); ++part) {
    if (mismatch(part) < mismatch(best)) best = part;
  }
  return best;
}

// `stretch` takes the file's plan coordinates to today's.
void read_part(const Json& json, double stretch, const Survey& survey, Corrections& corrections) {
  const Findings& findings = survey.findings;
  const size_t index = findings.evidence.walk   ? part_walked(json.at("path"), findings)
                       : json.contains("times") ? part_walked(json["times"], findings)
                                                : 0;
  const Evidence& evidence = evidence_of_part(findings, index);
  const Eigen::Affine3d evidence_from_capture = evidence_from_file(findings, evidence);
  const auto vector_in = [](const Json& row) { return Vec3(row.at(0), row.at(1), row.at(2)); };
  Layout layout{storey_from(json.at("storey"), findings.plan),
                (evidence_from_capture.linear() * vector_in(json.at("up"))).z() < 0};
  Marks marks;
  for (const Json& row : json.at(evidence.walk ? "path" : "points")) {
    if (evidence.walk) {
      const Nanoseconds time = moment_from(row.at(0));
      if (marks.on_path++ > 0 && time < marks.all.back().time) throw Malformed("a time steps back");
      const auto [point, piece] = evidence.position_at(time);
      marks.all.push_back({point, piece, time});
    } else {
      marks.all.push_back({(evidence_from_capture * vector_in(row)).head<2>()});
    }
    layout.points.push_back(stretch * plan_point_from(row.at(row.size() - 2), row.back()));
  }
  if (evidence.walk) json.at("pivots").get_to(layout.pivots);
  check_layout(marks, layout, findings.plan);
  Corrections::Part& part = corrections.parts[index];
  if (evidence.walk) {
    part = {std::move(marks), std::move(layout)};
  } else {
    const Refined settled = settle(findings.plan, evidence, marks, layout, survey.settings);
    part.by_hand = layout_of(evidence, part.marks, settled.placement);
  }
}

}  // namespace

void check_layout(const Marks& marks, const Layout& layout, const Plan& plan) {
  if (layout.storey >= plan.storeys.size() || plan.storeys[layout.storey].faces.points().empty())
    throw Malformed("there is no such storey with walls");
  const auto is_mark = [&](size_t pivot) { return pivot < marks.all.size(); };
  if (layout.points.size() != marks.all.size() || marks.all.size() < 2 ||
      !std::ranges::all_of(layout.pivots, is_mark))
    throw Malformed("the points are not those of this capture");
  const Box2 bounds = bounds_of(layout.points);
  const Box2 storey = bounds_of(plan.storeys[layout.storey].faces.points());
  const double size = storey.diagonal().norm();
  if (!(plan_from_capture(marks, layout, true).scale > 0.01))
    throw Malformed("the capture is shrunk to a dot");
  if (!(bounds.diagonal().norm() < 500 + 3 * size && bounds.exteriorDistance(storey) < size))
    throw Malformed("the capture lies far off the plan");
}

Json notes_json(std::span<const Note> notes, const Plan& plan) {
  Json all = Json::array();
  for (const Note& note : notes) {
    all.push_back({{"id", note.id},
                   {"text", note.text},
                   {"written", format_date(note.written)},
                   {"moment", note.moment ? Json(to_seconds(*note.moment)) : Json()},
                   {"storey", plan.storeys[note.storey].name},
                   {"x", rounded(note.position.x(), 3)},
                   {"y", rounded(note.position.y(), 3)},
                   {"on_path", note.on_path}});
  }
  return all;
}

std::vector<Note> notes_from(const Json& json, const Plan& plan) {
  std::vector<Note> notes;
  std::set<std::string> ids;
  for (const Json& each : json) {
    const std::optional<Nanoseconds> written = parse_date(each.at("written").get<std::string>());
    if (!written) throw Malformed("a note has no date");
    if (!ids.insert(each.at("id").get<std::string>()).second)
      throw Malformed("two notes share an id");
    const Json& moment = each.at("moment");
    notes.push_back({each.at("id"), each.at("text"), *written,
                     moment.is_null() ? std::nullopt : std::optional(moment_from(moment)),
                     storey_from(each.at("storey"), plan),
                     plan_point_from(each.at("x"), each.at("y")), each.at("on_path")});
  }
  return notes;
}

int saved_revision(const std::filesystem::path& folder) {
  int revision = 0;
  if (std::filesystem::exists(folder / kCorrectionsFile)) {
    read_json_file(folder / kCorrectionsFile, kCorrectionsFormat, kStartAfresh,
                   [&](const Json& json) { revision = json.at("revision"); });
  }
  return revision;
}

Corrections read_corrections(const Survey& survey) {
  const Findings& findings = survey.findings;
  Corrections corrections;
  for (size_t part = 0; part < count_parts(findings); ++part)
    corrections.parts.push_back({marks_of(evidence_of_part(findings, part))});
  const std::filesystem::path file = survey.options.output / kCorrectionsFile;
  if (!std::filesystem::exists(file)) return corrections;
  read_json_file(file, kCorrectionsFormat, kStartAfresh, [&](const Json& json) {
    if (json.at("capture").at("checksum") != checksum_of(survey.capture_files)) {
      throw InputError(
          file, "capture",
          "these corrections are of another capture, " +
              excerpt(json["capture"].at("file").get<std::string>()),
          "Survey that one into this folder again, or move the file away to start afresh");
    }
    const Json& unit = json.at("solved_plan_unit");
    const double stretch = unit.is_null() ? 1 : findings.plan.unit / unit.get<double>();
    corrections.revision = json.at("revision");
    for (const Json& part : json.at("parts")) read_part(part, stretch, survey, corrections);
    corrections.notes = notes_from(json.at("notes"), findings.plan);
    for (Note& note : corrections.notes) note.position *= stretch;
  });
  return corrections;
}

std::string corrections_json(const Corrections& corrections, const Survey& survey) {
  const Findings& findings = survey.findings;
  Json parts = Json::array();
  for (size_t i = 0; i < corrections.parts.size(); ++i) {
    if (const auto& [marks, layout] = corrections.parts[i]; layout)
      parts.push_back(part_json(findings, evidence_of_part(findings, i), marks, *layout));
  }
  const bool is_guessed = findings.scale_was_solved || !findings.plan.metric;
  return dump(
      {{"format", kCorrectionsFormat},
       {"revision", corrections.revision},
       {"capture",
        {{"file", findings.capture.filename()}, {"checksum", checksum_of(survey.capture_files)}}},
       {"solved_plan_unit", is_guessed ? Json(findings.plan.unit) : Json()},
       {"notes", notes_json(corrections.notes, findings.plan)},
       {"parts", parts}},
      -1);
}

}  // namespace onplan
