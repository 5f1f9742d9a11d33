#include "survey/survey.h"

#include "core/files.h"
#include "core/parallel.h"
#include "report/result_folder.h"
#include "survey/advice.h"
#include "survey/capture_source.h"
#include "survey/levels.h"
#include "survey/parts.h"
#include "survey/settings.h"

namespace onplan {
namespace {

// Returns the floors of the capture other than that of the verdict.
std::vector<Evidence> place_capture(const CaptureSource& capture, const PlaceOptions& settings,
                                    const Progress& progress, Findings& findings) {
  const Similarity2& frame = findings.evidence_from_capture;
  std::vector<Evidence> levels = capture.levels(frame.scale, findings.warnings, progress);
  if (frame.mirror) {
    for (Evidence& level : levels) level = mirrored(std::move(level));
  }
  check_pins(levels, settings, findings.capture);
  if (capture.is_bare_path()) {
    place_parts(std::move(levels), settings, progress, findings);
    return {};
  }
  return place_levels(std::move(levels), settings, progress, findings);
}

// A plan of unknown resolution takes that of the best placement.
void adopt_scale(Findings& findings) {
  const double resolution = 1 / findings.verdict.placements.front().refined.placement.scale;
  findings.plan.rescale(resolution);
  findings.plan.metric = findings.scale_was_solved = true;
  for (auto& ranked : findings.verdict.placements) ranked.refined.placement.scale *= resolution;
}

Findings survey_on_this_arena(const std::filesystem::path& plan,
                              const std::filesystem::path& capture_file,
                              const SurveyOptions& options) {
  check(options);
  const Progress progress = options.progress ? options.progress : ignore_progress;
  progress("Reading", 0);
  Findings findings{.capture =
                        capture_file.has_filename() ? capture_file : capture_file.parent_path()};
  const CaptureSource capture(capture_file, options, findings.warnings);
  findings.date = options.date.empty() ? capture.date() : parse_date(options.date);
  findings.capture_written = time_written(capture.files().front());
  findings.tolerance = options.tolerance;
  findings.plan = read_plan(plan, plan_options(options, capture.laser_height()), findings.warnings);
  warn_of_skipped(findings.plan, findings.warnings);
  const PlaceOptions settings = place_options(options, findings.plan, capture);
  const auto points =
      options.points.empty() ? std::nullopt : std::optional<PointTable>(options.points);
  std::optional<OutputFolder> folder;
  if (!options.output.empty())
    folder.emplace(options.output, input_files(options, findings.plan, capture));

  findings.capture_in_pixels = !capture.is_metric();
  findings.evidence_from_capture = {.scale = capture.is_metric() ? 1 : capture.likely_unit(),
                                    .mirror = options.mirror};
  const std::vector<Evidence> others = place_capture(capture, settings, progress, findings);
  const auto& placements = findings.verdict.placements;
  if (!capture.is_metric() && !placements.empty()) {
    // Every tolerance is in metres, so a picture is placed again once its size is roughly known.
    findings.evidence_from_capture.scale *= placements.front().refined.placement.scale;
    place_capture(capture, settings, progress, findings);
  }
  add_advice(options, capture, findings);
  if (!findings.plan.metric && !placements.empty()) adopt_scale(findings);
  if (findings.verdict.status == Status::kLocated) {
    progress("Comparing", 0);
    if (capture.is_bare_path()) {
      inspect_parts(findings);
    } else {
      inspect_levels(others, settings, inspect_options(options, settings, findings), findings);
    }
  }

  progress("Writing", 0);
  if (folder) write_survey(findings, points, *folder);
  return findings;
}

}  // namespace

Findings run_survey(const std::filesystem::path& plan, const std::filesystem::path& capture,
                    const SurveyOptions& options) {
  Findings findings;
  with_threads(options.threads, [&] { findings = survey_on_this_arena(plan, capture, options); });
  return findings;
}

}  // namespace onplan
