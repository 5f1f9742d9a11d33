// onplan locate
#include <fmt/core.h>

#include "places.h"
#include "report/robot_folder.h"
#include "robot/recorded_glimpses.h"
#include "robot_flags.h"
#include "survey/settings.h"

namespace onplan {
namespace {

struct LocateArguments {
  std::filesystem::path plan;
  std::filesystem::path recording;
  std::filesystem::path detector;
  std::filesystem::path detections;
  SurveyOptions options;
  Method method = Method::kJoint;
  bool is_live = false;
  ros2::BridgeOptions bridge;
};

std::string change_text(const Json& change) {
  const Json& pose = change["pose"];
  const std::string place =
      pose.is_null() ? ""
                     : fmt::format(" on {} at {:.2f}, {:.2f}, heading {:.0f} degrees",
                                   pose["storey"].get<std::string>(), pose["x"].get<double>(),
                                   pose["y"].get<double>(), pose["heading_deg"].get<double>());
  return fmt::format("{:8.1f} s {:7.1f} m  {}{}\n", change["seconds"].get<double>(),
                     change["metres"].get<double>(), change["state"].get<std::string>(), place);
}

// A bag's camera is used if it can be. It is an error only if it was asked for.
std::unique_ptr<Footage> open_camera(const LocateArguments& arguments, const Recording& recording,
                                     Warnings& warnings) {
  const bool is_wanted = !arguments.detector.empty() || !arguments.options.image_topic.empty();
  try {
    if (!recording.summary().has_pictures && !is_wanted) return nullptr;
    std::unique_ptr<Footage> footage =
        open_footage(arguments.recording, footage_options(arguments.options), warnings);
    if (gives_places(*footage)) return footage;
    throw InputError(arguments.recording, "", "its camera gives landmarks no places",
                     "Record depth pictures, `camera_info`, and the camera's mount in tf");
  } catch (const InputError& error) {
    if (is_wanted) throw;
    warnings.push_back(fmt::format("The pictures are not used: {}.", error.cause()));
    return nullptr;
  }
}

std::vector<TimedGlimpse> glimpses_in(const LocateArguments& arguments, const Recording& recording,
                                      Warnings& warnings, const Progress& progress) {
  const std::unique_ptr<Footage> footage = open_camera(arguments, recording, warnings);
  if (!arguments.detections.empty())
    return read_glimpses(arguments.detections, footage.get(), warnings);
  if (!footage) return {};
  Detector detector(arguments.detector);
  return detect_glimpses(*footage, detector, warnings, progress);
}

// Returns how many glimpses of landmarks it had.
size_t replay(const LocateArguments& arguments, const Recording& recording, Estimator& estimator,
              Journal& journal, Warnings& warnings, const Progress& progress) {
  const RecordingSummary& summary = recording.summary();
  GlimpseQueue glimpses(glimpses_in(arguments, recording, warnings, progress));
  if (arguments.method == Method::kLandmarks && glimpses.size() == 0)
    throw InputError(arguments.recording, "--method",
                     "this method needs landmarks, and none were seen",
                     "Give --detections, or a bag with a depth camera");
  if (arguments.method != Method::kJoint && summary.odometry.empty())
    throw InputError(arguments.recording, "--method", "this method needs odometry",
                     "Leave the flag out");
  recording.for_each_scan([&](const Scan& scan) {
    progress("Locating",
             to_seconds(scan.time - summary.start) / to_seconds(summary.end - summary.start + 1));
    journal.add(scan, estimator.update(scan, glimpses.until(scan)));
  });
  if (10 * glimpses.used() < 9 * glimpses.size())
    warnings.push_back(
        fmt::format("Only {} of {} detections are from the time of the scans. Check their clock.",
                    glimpses.used(), glimpses.size()));
  return glimpses.used();
}

void follow_live(ros2::Bridge& robot, const Plan& plan, Estimator& estimator, Journal& journal,
                 Console& console) {
  constexpr int kWaitsBeforeComplaint = 4;
  catch_interruption();
  console.tell("Listening. Ctrl-C stops it.\n");
  for (int waits = 0; !is_interrupted();) {
    const std::optional<Sensing> sensing = robot.sense();
    waits = sensing ? 0 : waits + 1;
    if (waits == kWaitsBeforeComplaint) console.tell(robot.complaint() + "\n");
    if (!sensing) continue;
    if (sensing->hint) estimator.hint(*sensing->hint);
    const Belief& belief = estimator.update(sensing->scan, sensing->glimpses);
    robot.announce(belief);
    const size_t changes = journal.changes().size();
    journal.add(sensing->scan, belief);
    if (journal.changes().size() > changes)
      console.tell(change_text(journal_json(journal, plan, {})["changes"].back()));
  }
}

std::unique_ptr<Recording> open_scans(const LocateArguments& arguments, Warnings& warnings) {
  const SurveyOptions& options = arguments.options;
  if (arguments.is_live && arguments.method == Method::kLandmarks)
    throw InputError("", "--method", "no landmarks come over ROS 2", "Leave the flag out");
  if (arguments.is_live) return nullptr;
  if (arguments.recording.empty() || options.output.empty())
    throw InputError("", "", "a recording and a folder for the results are needed",
                     "Give RECORDING -o DIR, or --ros2");
  auto recording =
      open_recording(arguments.recording,
                     {options.scan_topic, options.odometry_topic, options.flip_laser}, warnings);
  if (recording->summary().lasers.empty())
    throw InputError(arguments.recording, "", "it has no scans of a 2D laser",
                     "Use `onplan survey` for a 3D lidar or a camera alone");
  return recording;
}

PoseHint hint_of(const SurveyOptions::Circle& near, const Chart& chart) {
  PoseHint hint{{near.x, near.y}, near.radius};
  for (const ChartFloor& floor : chart.floors()) {
    if (bounds_of(floor.storey->faces.points()).exteriorDistance(hint.centre) < hint.radius)
      return hint;
  }
  throw InputError("", "--near", "this is outside the plan",
                   "Give metres in the plan's frame; `onplan plan` prints its extent");
}

const char* advice_on(const Journal& journal) {
  if (!journal.trajectory().empty()) return "";
  if (journal.changes().size() > 1 || journal.last().belief.state == RobotState::kAmbiguous)
    return "No place fits clearly best. --near or --storey may choose, and `onplan survey` weighs "
           "the whole recording at once.\n";
  return "Nothing fits. `onplan survey` tells a wrong scale, a mirrored laser and a wrong plan "
         "apart.\n";
}

ExitStatus run_locate(const LocateArguments& arguments, Console& console) {
  const SurveyOptions& options = arguments.options;
  Warnings warnings;
  console.progress()("Reading", 0);
  const std::unique_ptr<Recording> recording = open_scans(arguments, warnings);
  const Plan plan = read_metric_plan(
      arguments.plan, options, recording ? recording->summary().laser_height() : kUsualLaserHeight,
      warnings);
  const std::vector<size_t> named = storeys_named(options.storey, plan);
  const Chart chart =
      arguments.method == Method::kJoint ? Chart::with_hint(plan, named) : Chart(plan, named);
  const std::unique_ptr<Estimator> estimator =
      make_estimator(arguments.method, chart, console.seed());
  if (options.near) estimator->hint(hint_of(*options.near, chart));
  std::vector<std::filesystem::path> inputs = plan.files;
  inputs.insert(inputs.end(), {arguments.recording, arguments.detections});
  std::optional<OutputFolder> folder;
  if (!options.output.empty()) {
    spare_site_results(options.output);
    folder = OutputFolder(options.output, inputs, {"locate.json"});
  }

  Journal journal(plan);
  size_t glimpses = 0;
  if (recording) {
    glimpses = replay(arguments, *recording, *estimator, journal, warnings, console.progress());
  } else {
    follow_live(*connect(plan, chart, arguments.bridge, options), plan, *estimator, journal,
                console);
  }
  if (std::ranges::any_of(journal.changes(), [&](const Journal::Moment& change) {
        return change.belief.is_located() && chart.is_against_hint(change.belief.rivals[0].storey);
      }))
    warnings.emplace_back("The robot was found on another storey than the one named.");
  Json summary = journal_json(journal, plan, warnings);
  summary["glimpses"] = glimpses;
  if (folder) write_journal(journal, plan, summary, *folder);
  std::string text;
  for (const Json& change : summary["changes"]) text += recording ? change_text(change) : "";
  text +=
      fmt::format("Located at {} of {} scans, and {} at the end.\n", journal.trajectory().size(),
                  journal.scans(), name_of(journal.last().belief.state));
  if (recording) text += advice_on(journal);
  if (folder) text += fmt::format("Replay: {}\n", (options.output / "report.html").string());
  console.print(text, summary, warnings);
  return journal.last().belief.is_located() ? kDone : kNotLocated;
}

}  // namespace

void add_locate(Console& console) {
  const auto arguments = std::make_shared<LocateArguments>();
  SurveyOptions& options = arguments->options;
  CLI::App& command = console.add_command(
      "locate",
      {"Robots", "Find a robot on the plan scan by scan, in a recording or live",
       "onplan locate office.ifc monday.mcap -o monday\n  onplan locate office.ifc --ros2"},
      [&console, arguments] { return run_locate(*arguments, console); });
  add_plan_argument(command, arguments->plan, options);
  CLI::Option* const live = add_ros2_flags(command, arguments->is_live, arguments->bridge);
  add_path(command, "RECORDING", arguments->recording, "A ROS bag or a CARMEN log")->excludes(live);
  add_output(command, options.output);
  command
      .add_option("--storey", options.storey, "The capture is on this storey; checked, not trusted")
      ->type_name("NAME");
  add_near_flag(command, options,
                "The robot starts within RADIUS (default 5 m) of this plan point");
  const std::map<std::string, Method> methods{{"joint", Method::kJoint},
                                              {"landmarks", Method::kLandmarks},
                                              {"particles", Method::kParticles}};
  command
      .add_option_function<std::string>(
          "--method",
          [arguments, methods](const std::string& name) { arguments->method = methods.at(name); },
          "joint (the default), landmarks alone, or a plain filter of particles")
      ->type_name("NAME")
      ->check(CLI::IsMember(methods).description(""));
  CLI::Option* const detector = add_path(command, "--detector", arguments->detector,
                                         "A YOLO network in place of the built-in one")
                                    ->type_name("ONNX")
                                    ->group("Landmarks")
                                    ->excludes(live);
  add_path(command, "--detections", arguments->detections,
           "Rows of time,kind,x,y or time,kind,left,top,right,bottom")
      ->type_name("CSV")
      ->group("Landmarks")
      ->excludes(live)
      ->excludes(detector);
  add_laser_flags(command, options);
  command
      .add_option("--image-topic", options.image_topic,
                  "The depth camera's colour pictures; found unasked")
      ->type_name("NAME")
      ->group("Landmarks")
      ->excludes(live);
}

}  // namespace onplan
