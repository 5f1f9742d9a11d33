// onplan survey
#include "survey/survey.h"

#include "survey_flags.h"
#include "survey_text.h"

namespace onplan {

void add_survey(Console& console) {
  const auto arguments = std::make_shared<SurveyArguments>();
  SurveyOptions& options = arguments->options;
  CLI::App& command = console.add_command(
      "survey",
      {"Survey", "Place a capture on the plan, and report what was built differently",
       "onplan survey floor2.png monday.mcap -o monday"},
      [&console, &options, arguments] {
        options.threads = console.threads();
        options.progress = console.progress();
        const Findings findings = run_survey(arguments->plan, arguments->capture, options);
        console.print(survey_text(findings, options.output), Json::parse(result_json(findings)),
                      findings.warnings);
        return findings.verdict.status == Status::kLocated ? kDone : kNotLocated;
      });
  add_survey_arguments(command, *arguments);
}

}  // namespace onplan
