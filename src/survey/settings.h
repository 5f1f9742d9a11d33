// Checks a survey's options against its inputs, and hands each room its part of them.
#pragma once

#include "report/findings.h"
#include "survey/capture_source.h"

namespace onplan {

void check(const SurveyOptions& options);

/// `laser_height` is that above the robot's base, where a recording tells it.
PlanOptions plan_options(const SurveyOptions& options,
                         const std::optional<double>& laser_height = {});

inline constexpr double kUsualLaserHeight = 0.3;  ///< Metres, on a small robot.

/// For a robot, which cannot solve a plan's scale. Raises an error if that is unknown.
Plan read_metric_plan(const std::filesystem::path& file, const SurveyOptions& options,
                      const std::optional<double>& laser_height, Warnings& warnings);

/// The flag that sets the scale of such a plan.
const char* scale_flag(const Plan& plan);

/// Raises an error that lists the storeys if there is none of this name.
size_t storey_named(const std::string& name, const Plan& plan);

/// The same, or none for an empty name.
std::vector<size_t> storeys_named(const std::string& name, const Plan& plan);

PlaceOptions place_options(const SurveyOptions& options, const Plan& plan,
                           const CaptureSource& capture);

InspectOptions inspect_options(const SurveyOptions& options, const PlaceOptions& placing,
                               const Findings& findings);

/// For `--up`. None for an empty name.
std::optional<Vec3> axis_named(const std::string& name);

}  // namespace onplan
