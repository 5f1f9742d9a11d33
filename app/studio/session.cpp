#include "studio/session.h"

#include "core/bytes.h"
#include "core/files.h"
#include "core/parallel.h"
#include "survey/recipe.h"

namespace onplan {

namespace fs = std::filesystem;

bool lies_within(const fs::path& file, const fs::path& folder) {
  return is_plain_name(fs::weakly_canonical(file).lexically_relative(fs::canonical(folder)));
}

Json Session::state() {
  const std::scoped_lock lock(state_mutex_);
  return {{"phase", workbench_ ? "open"
                    : working_ ? "working"
                               : "start"},
          {"stage", stage_},
          {"done", done_},
          {"error", error_}};
}

void Session::with_uploads(const std::function<void(Uploads&)>& work) {
  const std::scoped_lock lock(work_mutex_);
  if (!uploads_ || state()["phase"] != "start")
    throw Malformed("this studio has its survey already");
  work(*uploads_);
}

Workbench Session::survey_uploads(Uploads& uploads, SurveyOptions options) {
  options.output = uploads.folder();
  options.frames = uploads.input("frames");
  options.progress = [this](std::string_view stage, double done) {
    const std::scoped_lock lock(state_mutex_);
    stage_ = stage;
    done_ = done;
  };
  const fs::path plan = uploads.input("plan");
  const fs::path capture = uploads.input("capture");
  if (plan.empty() || capture.empty())
    throw InputError("", "", "a survey needs a plan and a capture", "Drop both");
  Survey survey = place_survey(plan, capture, options);
  for (const auto* files : {&survey.findings.plan.files, &survey.capture_files}) {
    for (const fs::path& file : *files) {
      if (!lies_within(file, options.output))
        throw InputError(file, "", "a dropped file names this one, which was not dropped",
                         "Name it without its folder, and drop the two together");
    }
  }
  std::erase_if(survey.frames,
                [&](const Frame& frame) { return !lies_within(frame.file, options.output); });
  conclude_anew(survey);
  return Workbench(std::move(survey));
}

void Session::start_survey(const Json& flags) {
  with_uploads([&, options = options_from(flags)](Uploads& uploads) {
    {
      const std::scoped_lock lock(state_mutex_);
      working_ = true;
      error_.clear();
    }
    worker_ = std::jthread([this, &uploads, options] {
      std::optional<Workbench> made;
      std::string error;
      try {
        with_threads(threads_, [&] { made.emplace(survey_uploads(uploads, options)); });
      } catch (const InputError& fault) {
        error = InputError(fault.file().filename(), fault.place(), fault.cause(), fault.remedy())
                    .what();
      } catch (const std::exception& fault) {
        error = fault.what();
      }
      const std::scoped_lock lock(state_mutex_);
      workbench_ = std::move(made);
      error_ = error;
      working_ = false;
    });
  });
}

Workbench& Session::workbench() {
  const std::scoped_lock lock(state_mutex_);
  if (!workbench_) throw Malformed("no survey is open");
  return *workbench_;
}

Json Session::with_workbench(const std::function<Json(Workbench&)>& work) {
  const std::scoped_lock lock(work_mutex_);
  Json answer;
  with_threads(threads_, [&] { answer = work(workbench()); });
  return answer;
}

fs::path Session::folder() { return workbench().folder(); }

}  // namespace onplan
