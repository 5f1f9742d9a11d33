#include "survey/survey.h"

#include "core/files.h"
#include "core/parallel.h"
#include "core/ros_map.h"
#include "report/frames_folder.h"
#include "report/result_folder.h"
#include "report/stock_list.h"
#include "slam/visual/saved_camera_map.h"
#include "survey/advice.h"
#include "survey/camera_results.h"
#include "survey/capture_source.h"
#include "survey/levels.h"
#include "survey/parts.h"
#include "survey/recipe.h"
#include "survey/settings.h"

namespace onplan {
namespace {

Progress progress_of(const SurveyOptions& options) {
  return options.progress ? options.progress : ignore_progress;
}

// Wheels and one camera's drift leave the scale a few per cent off, and no more.
void bound_scale_by_wheels(const CaptureSource& capture, Survey& survey) {
  constexpr double kMostOff = 1.18;
  if (!capture.camera() || capture.is_metric() || !capture.camera()->map().is_metric ||
      survey.options.scale == SurveyOptions::Scale::kFree)
    return;
  const double applied = survey.findings.evidence_from_capture.scale;
  survey.settings.least_scale = 1 / (kMostOff * applied);
  survey.settings.greatest_scale = kMostOff / applied;
}

void place_capture(const CaptureSource& capture, const Progress& progress, Survey& survey) {
  Findings& findings = survey.findings;
  const Similarity2& frame = findings.evidence_from_capture;
  std::vector<Evidence> levels = capture.levels(frame.scale, findings.warnings, progress);
  // With one storey, the places of the parts cannot show a halt to have been no ride.
  const Rides which = findings.plan.storeys.size() > 1 ? Rides::kPossible : Rides::kCertain;
  std::vector<Evidence> rides = levels.size() == 1 && findings.plan.metric
                                    ? capture.parts_between_rides(levels[0], which, progress)
                                    : std::vector<Evidence>();
  for (std::vector<Evidence>* all : {&levels, &rides}) {
    for (Evidence& each : *all) {
      if (frame.mirror) each = mirrored(std::move(each));
    }
  }
  bound_scale_by_wheels(capture, survey);
  check_pins(levels, survey.settings, findings.capture);
  survey.frames = capture.frames(levels, findings.warnings);
  if (capture.is_bare_path() || capture.camera()) {
    place_parts(std::move(levels), survey.settings, progress, findings);
  } else if (!place_between_rides(std::move(rides), survey.settings, progress, findings)) {
    survey.other_levels = place_levels(std::move(levels), survey.settings, progress, findings);
  }
}

}  // namespace

std::vector<std::filesystem::path> Survey::inputs() const {
  std::vector<std::filesystem::path> all = findings.plan.files;
  all.insert(all.end(), capture_files.begin(), capture_files.end());
  all.insert(all.end(), {options.points, options.camera, options.mask, options.expect,
                         options.descriptor_weights, options.ground_weights});
  return all;
}

OutputFolder Survey::open_folder() const { return survey_folder(options.output, inputs()); }

void adopt_scale(Findings& findings) {
  const double resolution = 1 / findings.verdict.placements.front().refined.placement.scale;
  findings.plan.rescale(resolution);
  findings.plan.metric = findings.scale_was_solved = true;
  for (auto& ranked : findings.verdict.placements) ranked.refined.placement.scale *= resolution;
  for (Note& note : findings.notes) note.position *= resolution;
}

Survey place_survey(const std::filesystem::path& plan, const std::filesystem::path& capture_file,
                    const SurveyOptions& options, const std::filesystem::path& tracking,
                    PlanShelf* shelf) {
  check(options);
  const Progress progress = progress_of(options);
  progress("Reading", 0);
  Survey survey{plan, options};
  Findings& findings = survey.findings;
  findings.capture = capture_file.has_filename() ? capture_file : capture_file.parent_path();
  const CaptureSource capture(capture_file, options, findings.warnings);
  survey.capture_files = capture.files();
  survey.camera = capture.camera();
  if (capture.camera() && !tracking.empty())
    capture.camera()->adopt(visual::read_camera_map(tracking));
  const bool is_filmed = capture.camera() && identify(capture_file) != FileKind::kSavedMap;
  if (!is_filmed && (!options.expect.empty() || !options.locations.empty()))
    throw InputError(capture_file, "",
                     "this is not taken as a camera's recording, and so shows no barcodes",
                     "Leave out --expect and --locations; in a bag that has a laser too, "
                     "--image-topic chooses the camera");
  survey.rules = read_stock_rules(options.expect, options.locations);
  findings.date = options.date.empty() ? capture.date() : parse_date(options.date);
  findings.capture_written = time_written(capture.files().front());
  findings.tolerance = options.tolerance;
  const PlanOptions reading = plan_options(options, capture.laser_height());
  findings.plan = shelf != nullptr ? shelf->take(plan, reading, findings.warnings)
                                   : read_plan(plan, reading, findings.warnings);
  warn_of_skipped(findings.plan, findings.warnings);
  survey.settings = place_options(options, findings.plan, capture);
  if (!options.points.empty()) survey.points.emplace(options.points);
  if (!options.output.empty()) survey.open_folder();  // Fails now, and not after the long work.

  findings.capture_in_pixels = !capture.is_metric() && !capture.camera();
  findings.evidence_from_capture = {.scale = capture.is_metric() ? 1 : capture.likely_unit(),
                                    .mirror = options.mirror};
  place_capture(capture, progress, survey);
  const auto& placements = findings.verdict.placements;
  if (!capture.is_metric() && !placements.empty()) {
    // Every tolerance is in metres, so the capture is placed again once its size is roughly known.
    findings.evidence_from_capture.scale *= placements.front().refined.placement.scale;
    if (capture.camera()) {
      survey.settings.least_scale /= placements.front().refined.placement.scale;
      survey.settings.greatest_scale /= placements.front().refined.placement.scale;
    }
    place_capture(capture, progress, survey);
  }
  if (is_filmed && !options.no_barcodes)
    survey.labels = survey_labels(
        survey, tracking.empty() ? "" : tracking.parent_path() / kSightingsFile, progress);
  add_advice(options, capture, findings);
  if (!findings.plan.metric && !placements.empty()) adopt_scale(findings);
  return survey;
}

Findings conclude(Survey survey, OutputFolder* folder) {
  const Progress progress = progress_of(survey.options);
  Findings& findings = survey.findings;
  warn_of_parts(findings);
  findings.is_tidied = std::ranges::any_of(survey.capture_files, is_tidied) ||
                       std::ranges::any_of(findings.plan.files, is_tidied);
  if (findings.is_tidied) {
    findings.warnings.emplace_back(
        "Nothing is compared: `onplan tidy` has redrawn one of the maps, and a network's walls are "
        "no measurement. Give the map as it was.");
  } else if (findings.verdict.status == Status::kLocated) {
    progress("Comparing", 0);
    InspectOptions options = inspect_options(survey.options, survey.settings, findings);
    options.has_size &= !survey.camera || survey.camera->is_metric();
    if (findings.evidence.walk || survey.camera || !findings.other_parts.empty()) {
      inspect_parts(options, findings);
    } else {
      inspect_levels(survey.other_levels, survey.settings, options, findings);
    }
    if (survey.camera && folder != nullptr) {
      progress("Registering", 0);
      if (const Trajectory poses = register_pictures(survey); !poses.empty())
        folder->add(kRegisteredFile, format_tum(poses));
    }
  }
  take_survey_stock(survey);
  progress("Writing", 0);
  if (folder != nullptr) write_survey(findings, survey.points, *folder);
  return std::move(findings);
}

Findings conclude_anew(Survey survey) {
  if (survey.options.output.empty()) return conclude(std::move(survey), nullptr);
  OutputFolder folder = survey.open_folder();
  write_frames(survey.frames, folder);
  write_tracking(survey, folder);
  write_sightings(survey.labels, folder);
  write_recipe(survey, folder);
  if (folder.holds(kCorrectionsFile)) {
    survey.findings.warnings.emplace_back(
        "The folder holds corrections or notes from the studio, which this result leaves out. "
        "Save in `onplan studio` to apply them again.");
  }
  return conclude(std::move(survey), &folder);
}

Findings run_survey(const std::filesystem::path& plan, const std::filesystem::path& capture,
                    const SurveyOptions& options) {
  Findings findings;
  with_threads(options.threads,
               [&] { findings = conclude_anew(place_survey(plan, capture, options)); });
  return findings;
}

}  // namespace onplan
