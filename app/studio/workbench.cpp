#include "studio/workbench.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/bytes.h"
#include "place/snap.h"
#include "report/frames_folder.h"
#include "report/robot_folder.h"
#include "studio/scene.h"
#include "survey/by_hand.h"
#include "survey/camera_results.h"
#include "survey/recipe.h"

namespace onplan {
namespace {

namespace fs = std::filesystem;

// web/studio/frame_view.js shows a frame for as long.
fs::path frame_at(Nanoseconds moment, std::span<const Frame> frames) {
  const auto gap = [&](const Frame& frame) {
    return std::abs(to_seconds(frame.time) - to_seconds(moment));
  };
  const auto nearest = std::ranges::min_element(frames, {}, gap);
  if (nearest == frames.end()) return {};
  const double usual =
      to_seconds(frames.back().time - frames.front().time) / static_cast<double>(frames.size());
  return gap(*nearest) <= std::max(2.0, usual) ? nearest->file : fs::path();
}

fs::path input_at(const fs::path& given, const Recipe::Input& input, const char* flag) {
  if (!given.empty()) return given;
  if (!fs::exists(input.file))
    throw InputError(input.file, "", "the result was made from this file, and it is gone",
                     fmt::format("Say where it is now with {}", flag));
  return input.file;
}

}  // namespace

Workbench::Workbench(Survey survey, Warnings doubts)
    : survey_(std::move(survey)),
      doubts_(std::move(doubts)),
      frames_(read_frames(folder())),
      corrections_(read_corrections(survey_)) {
  survey_.options.progress = nullptr;
  survey_.frames = frames_;
  for (Frame& frame : survey_.frames) frame.file = folder() / frame.file;
  if (corrections_.parts.front().marks.all.size() < 2)
    throw InputError(survey_.findings.capture, "", "the capture shows nothing to place",
                     "Check it with `onplan info`");
}

Json Workbench::scene() const {
  Json scene = scene_json(survey_, corrections_, frames_);
  scene["doubts"] = doubts_;
  scene["has_model_views"] = survey_.camera != nullptr;
  return scene;
}

Layout Workbench::checked_layout(const Json& json, size_t part) const {
  if (part >= corrections_.parts.size()) throw Malformed("there is no such part");
  Layout layout = layout_from(json, PageFrame(survey_.findings.plan));
  check_layout(corrections_.parts[part].marks, layout, survey_.findings.plan);
  return layout;
}

Json Workbench::snap(const Json& request) const {
  const Findings& findings = survey_.findings;
  const size_t part = request.at("part");
  const Layout layout = checked_layout(request.at("layout"), part);
  const Evidence& evidence = evidence_of_part(findings, part);
  const Marks& marks = corrections_.parts[part].marks;
  const Refined best = onplan::snap(findings.plan, evidence, marks, layout, survey_.settings);
  return layout_json(layout_of(evidence, marks, best.placement), PageFrame(findings.plan));
}

Json Workbench::route(const Json& request) const {
  constexpr size_t kMostStops = 50;
  const Plan& plan = survey_.findings.plan;
  const size_t storey = request.at("storey");
  Polyline stops;
  for (const Json& stop : request.at("stops"))
    stops.emplace_back(PageFrame(plan).origin +
                       Vec2(stop.at(0).get<double>(), stop.at(1).get<double>()));
  if (storey >= plan.storeys.size() || plan.storeys[storey].faces.points().empty())
    throw Malformed("there is no such storey");
  if (stops.empty() || stops.size() > kMostStops) throw Malformed("a route has from 1 to 50 stops");
  if (!plan.metric) throw Malformed("the plan's scale is not known");
  return trip_json(plan_trip(plan, storey, stops, request.at("radius")));
}

std::optional<std::string> Workbench::model_view(Nanoseconds time) const {
  return model_picture(survey_, time);
}

Json Workbench::save(const Json& request) {
  if (request.at("revision") != saved_revision(folder())) {
    throw InputError(folder() / kCorrectionsFile, "",
                     "this was saved from another page or studio meanwhile",
                     "Copy your notes, and reload the page or restart this studio");
  }
  Corrections next = corrections_;
  next.revision = request.at("revision").get<int>() + 1;
  next.notes = notes_from(request.at("notes"), survey_.findings.plan);
  std::vector<HandLaid> laid;
  for (size_t i = 0; i < next.parts.size(); ++i) {
    next.parts[i].by_hand.reset();
    if (const Json& layout = request.at("parts").at(i); !layout.is_null())
      laid.push_back({i, &next.parts[i].marks, checked_layout(layout, i)});
  }
  Survey corrected = survey_;
  corrected.findings.revision = next.revision;
  corrected.findings.notes = next.notes;
  for (Note& note : corrected.findings.notes) {
    if (const fs::path file = note.moment ? frame_at(*note.moment, frames_) : ""; !file.empty())
      note.picture = folder() / file;
  }
  lay_by_hand(laid, corrected);
  Json layouts(next.parts.size(), nullptr);
  for (const HandLaid& each : laid) {
    next.parts[each.part].by_hand = each.layout;
    layouts[each.part] = layout_json(each.layout, PageFrame(survey_.findings.plan));
  }
  OutputFolder files = survey_.open_folder();
  files.add(kCorrectionsFile, corrections_json(next, survey_));
  write_recipe(survey_, files);
  conclude(std::move(corrected), &files);
  corrections_ = std::move(next);
  doubts_.clear();
  return {{"revision", corrections_.revision}, {"parts", layouts}};
}

Workbench open_result(const fs::path& folder, const fs::path& plan, const fs::path& capture,
                      const Progress& progress) {
  if (std::error_code absent; !fs::exists(folder / kRecipeFile, absent)) {
    throw InputError(folder, "",
                     fmt::format("this is no result of a survey: it has no {}", kRecipeFile),
                     "Name the folder that `onplan survey` wrote, or none to start a new survey");
  }
  Recipe recipe = read_recipe(folder);
  recipe.options.progress = progress;
  const bool is_tracked = fs::is_regular_file(folder / kTrackingFile);
  Survey survey = place_survey(input_at(plan, recipe.plan, "--plan"),
                               input_at(capture, recipe.capture, "--capture"), recipe.options,
                               is_tracked ? folder / kTrackingFile : "");
  Warnings doubts;
  const auto compare = [&](const char* name, std::span<const fs::path> files,
                           const Recipe::Input& then) {
    if (checksum_of(files) != then.checksum)
      doubts.push_back(fmt::format(
          "The {} has changed since the result was written. Save to bring the result up to date.",
          name));
  };
  compare("plan", survey.findings.plan.files, recipe.plan);
  compare("capture", survey.capture_files, recipe.capture);
  return Workbench(std::move(survey), std::move(doubts));
}

}  // namespace onplan
