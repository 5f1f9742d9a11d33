#include "mission_text.h"

#include <fmt/core.h>

namespace onplan {
namespace {

std::string step_text(const Json& step) {
  const std::string outcome = step["outcome"];
  const std::string remark = step["remark"];
  return fmt::format("{:<8}{:6.1f} m  {}{}{}\n", outcome == "not_run" ? "not run" : outcome,
                     step["metres"].get<double>(), step["step"].get<std::string>(),
                     remark.empty() ? "" : ": ", remark);
}

std::string crew_text(const Json& summary) {
  std::string text;
  for (const Json& member : summary.value("team", Json::array()))
    text += fmt::format(
        "{}: {}\n", member["name"].get<std::string>(),
        member.contains("located_after_m")
            ? fmt::format("located after {:.1f} m", member["located_after_m"].get<double>())
            : "not located");
  if (summary.contains("met_after_s"))
    text += summary["met_after_s"].is_null()
                ? "They never saw each other.\n"
                : fmt::format("They met after {:.0f} s.\n", summary["met_after_s"].get<double>());
  for (const Json& thing : summary.value("things", Json::array())) {
    if (thing["to"].is_null())
      text += fmt::format("The {} at {:.2f}, {:.2f} is not placed: {}.\n",
                          thing["kind"].get<std::string>(), thing["from"][0].get<double>(),
                          thing["from"][1].get<double>(), thing["remark"].get<std::string>());
  }
  return text;
}

std::string score_text(const Json& summary) {
  std::string text = fmt::format("Simulated: {} collisions, ", summary["collisions"].get<int>());
  text += summary.contains("placed")
              ? fmt::format("{} of {} things placed", summary["placed"].get<int>(),
                            summary["objects"].get<int>())
              : fmt::format("{:.0f}% of the floor seen", 100 * summary["coverage"].get<double>());
  if (summary.contains("drone") && !summary["drone"]["station_rms_m"].is_null())
    text += fmt::format(" ({:.0f}% by the laser), the drone {:.2f} m RMS off its station",
                        100 * summary["ground_coverage"].get<double>(),
                        summary["drone"]["station_rms_m"].get<double>());
  if (const Json& error = summary["worst_error_m"]; !error.is_null())
    text += fmt::format(", and the pose off by {:.2f} m at worst", error.get<double>());
  return text + ".\n";
}

}  // namespace

std::string mission_text(const Json& summary) {
  std::string text;
  for (const Json& step : summary["steps"]) text += step_text(step);
  return text + crew_text(summary) + (summary["simulated"] ? score_text(summary) : "");
}

}  // namespace onplan
