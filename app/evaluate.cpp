// onplan evaluate
#include <fmt/core.h>

#include "commands.h"
#include "core/trajectory_error.h"
#include "inspect/tag_test.h"
#include "onplan/error.h"
#include "survey/camera_capture.h"

namespace onplan {
namespace {

struct EvaluateArguments {
  std::filesystem::path estimate;
  std::filesystem::path truth;
  std::string align = "none";
  size_t delta = 1;
  double time_tolerance = 0.01;
  std::filesystem::path recording;
  SurveyOptions camera;
};

struct Scores {
  std::string text = fmt::format("{:<20}{:>8}{:>10}{:>10}{:>10}{:>10}{:>10}\n", "", "count", "rms",
                                 "mean", "median", "std", "max");
  Json json;

  void add(const std::string& name, const PoseErrors& errors) {
    add_row(name, "translation_m", "m", errors.translation, 1);
    add_row(name, "rotation_deg", "degrees", errors.rotation, degrees(1));
  }

  void add_row(const std::string& name, const char* key, const char* unit, const Statistics& s,
               double k) {
    text += fmt::format("{:<20}{:>8} {:>9.4f} {:>9.4f} {:>9.4f} {:>9.4f} {:>9.4f}\n",
                        name + ", " + unit, s.count, k * s.rms, k * s.mean, k * s.median,
                        k * s.deviation, k * s.max);
    json[name][key] = {{"count", s.count},       {"rms", k * s.rms},       {"mean", k * s.mean},
                       {"median", k * s.median}, {"std", k * s.deviation}, {"max", k * s.max}};
  }
};

ExitStatus evaluate_tags(EvaluateArguments& arguments, Console& console) {
  if (std::filesystem::is_directory(arguments.truth)) arguments.truth /= "tags.csv";
  const SurveyedTags surveyed = read_surveyed_tags(arguments.truth);
  Warnings warnings;
  FootageOptions options = footage_options(arguments.camera);
  options.colour_only = options.full_size = true;
  const auto footage = open_footage(arguments.recording, options, warnings);
  if (footage->summary().rig.focal_is_guessed)
    throw InputError(arguments.recording, "", "the camera is not calibrated", "Give --camera FILE");
  const TagFit alignment = arguments.align == "none"    ? TagFit::kNone
                           : arguments.align == "rigid" ? TagFit::kRigid
                                                        : TagFit::kSimilarity;
  const std::vector<TagError> errors =
      tag_errors(locate_tags(*footage, read_tum(arguments.estimate), warnings, console.progress()),
                 surveyed, alignment);
  if (errors.size() < (alignment == TagFit::kNone ? 1 : 3))
    throw InputError(
        arguments.recording, "",
        fmt::format("only {} of the surveyed tags are seen from frames that have poses",
                    errors.size()),
        "Check that the trajectory is of this recording, and that the tags are of the family "
        "36h11");
  if (errors.size() < surveyed.size())
    warnings.push_back(fmt::format("{} of {} tags were not seen well enough, and are left out.",
                                   surveyed.size() - errors.size(), surveyed.size()));
  Scores scores;
  std::string table = fmt::format("\n{:>6}{:>8}{:>14}{:>24}\n", "tag", "passes", "position, m",
                                  "from the one before, m");
  std::vector<double> positions;
  std::vector<double> distances;
  for (const auto& [id, passes, position, distance] : errors) {
    positions.push_back(position);
    if (distance) distances.push_back(std::abs(*distance));
    table += fmt::format("{:>6}{:>8}{:>14.4f}{:>24}\n", id, passes, position,
                         distance ? fmt::format("{:+.4f}", *distance) : "");
    scores.json["each_tag"].push_back({{"id", id},
                                       {"passes", passes},
                                       {"position_m", position},
                                       {"distance_m", distance ? Json(*distance) : Json()}});
  }
  scores.add_row("tags", "position_m", "m", summarise(positions), 1);
  if (!distances.empty()) scores.add_row("distances", "error_m", "m", summarise(distances), 1);
  scores.json["warnings"] = warnings;
  console.print(scores.text + table, scores.json, warnings);
  return kDone;
}

ExitStatus run_evaluate(EvaluateArguments& arguments, Console& console) {
  if (std::filesystem::is_directory(arguments.estimate)) arguments.estimate /= "trajectory.tum";
  if (!arguments.recording.empty()) return evaluate_tags(arguments, console);
  if (std::filesystem::is_directory(arguments.truth)) arguments.truth /= "truth.tum";
  const Trajectory estimate = read_tum(arguments.estimate);
  const Nanoseconds tolerance = std::llround(arguments.time_tolerance * kSecond);
  Scores scores;
  Warnings warnings;
  const auto check_pairing = [&](size_t paired, size_t offered, const char* what) {
    if (paired == 0) {
      throw InputError(arguments.truth, "",
                       "none of its times is in " + arguments.estimate.string(),
                       "Check that both are of the same recording, or raise --time-tolerance");
    }
    if (paired < offered) {
      warnings.push_back(fmt::format("{} of {} {} have no partner in time and are left out.",
                                     offered - paired, offered, what));
    }
  };
  if (holds_relations(arguments.truth)) {
    const std::vector<Relation> relations = read_relations(arguments.truth);
    const PoseErrors errors = relation_error(estimate, relations, tolerance);
    check_pairing(errors.translation.count, relations.size(), "relations");
    scores.add("relations", errors);
  } else {
    const Trajectory truth = read_tum(arguments.truth);
    std::vector<PosePair> pairs = pair_by_time(estimate, truth, tolerance);
    check_pairing(pairs.size(), std::min(estimate.size(), truth.size()), "poses");
    if (arguments.align != "none")
      scores.json["scale"] = align_estimates(pairs, arguments.align == "similarity");
    scores.add("absolute", absolute_error(pairs));
    if (pairs.size() > arguments.delta)
      scores.add("relative", relative_error(pairs, arguments.delta));
  }
  scores.json["warnings"] = warnings;
  console.print(scores.text, scores.json, warnings);
  return kDone;
}

}  // namespace

void add_evaluate(Console& console) {
  const auto arguments = std::make_shared<EvaluateArguments>();
  CLI::App& command =
      console.add_command("evaluate",
                          {"Laboratory", "Score a trajectory against the truth",
                           "onplan evaluate result/trajectory.tum walk/truth.tum"},
                          [&console, arguments] { return run_evaluate(*arguments, console); });
  add_path(command, "ESTIMATE", arguments->estimate, "A TUM trajectory, or a result folder")
      ->required();
  add_path(command, "TRUTH", arguments->truth,
           "A TUM trajectory, a simulation's folder, Kuemmerle relations, or with --tags-in a "
           "table of id,x,y")
      ->required();
  command
      .add_option("--align", arguments->align, "Fit the estimate to the truth first (default none)")
      ->type_name("none|rigid|similarity")
      ->check(CLI::IsMember({"none", "rigid", "similarity"}).description(""));
  command
      .add_option("--delta", arguments->delta,
                  "Poses over which the relative error is taken (default 1)")
      ->type_name("N")
      ->check(CLI::Range(1, 1'000'000).description(""));
  command
      .add_option("--time-tolerance", arguments->time_tolerance,
                  "Seconds within which two stamps are a pair (default 0.01)")
      ->type_name("S")
      ->check(CLI::Range(0.0, 3600.0).description(""));
  add_path(command, "--tags-in", arguments->recording,
           "Score by the AprilTags in this recording, which the trajectory is of")
      ->type_name("RECORDING");
  add_camera_flags(command, arguments->camera);
}

}  // namespace onplan
