// The life of one studio: files arrive, they are surveyed, and the result is worked on. Any thread
// may call it.
#pragma once

#include <mutex>
#include <thread>

#include "studio/uploads.h"
#include "studio/workbench.h"

namespace onplan {

class Session {
 public:
  Session(Workbench workbench, int threads) : threads_(threads), workbench_(std::move(workbench)) {}
  Session(Uploads uploads, int threads) : threads_(threads), uploads_(std::move(uploads)) {}

  /// The `phase`, which is "start", "working" or "open"; the `stage` and the share `done` of the
  /// work; and the `error` that ended it.
  Json state();

  /// Calls `work` with the uploads, unless they have been surveyed or are being so.
  void with_uploads(const std::function<void(Uploads&)>& work);

  /// Returns at once.
  void start_survey(const Json& flags);

  /// One call at a time.
  Json with_workbench(const std::function<Json(Workbench&)>& work);

  /// Of the open result.
  std::filesystem::path folder();

 private:
  Workbench survey_uploads(Uploads& uploads, SurveyOptions options);
  Workbench& workbench();

  const int threads_;
  std::mutex work_mutex_;   // Held while the uploads or the workbench are in use.
  std::mutex state_mutex_;  // Guards what follows, and is never held for long.
  std::optional<Uploads> uploads_;
  std::optional<Workbench> workbench_;
  bool working_ = false;
  std::string stage_;
  double done_ = 0;
  std::string error_;
  std::jthread worker_;
};

/// Whether the file, with all links followed, lies below the folder.
bool lies_within(const std::filesystem::path& file, const std::filesystem::path& folder);

}  // namespace onplan
