// One survey, open for a person to correct. It knows nothing of HTTP, nor of threads.
#pragma once

#include "studio/corrections.h"

namespace onplan {

class Workbench {
 public:
  /// `doubts` are about the inputs, which may have changed since the result was written.
  explicit Workbench(Survey survey, Warnings doubts = {});

  const std::filesystem::path& folder() const { return survey_.options.output; }

  Json scene() const;

  /// Takes a `part` and its `layout`, and returns the layout of the best fit nearby.
  Json snap(const Json& request) const;

  /// Takes a `storey`, `stops` about the scene's origin and a `radius`, and answers as `route`
  /// does.
  Json route(const Json& request) const;

  /// A JPEG file of the model as the frame of that time should show it, if it has a pose.
  std::optional<std::string> model_view(Nanoseconds time) const;

  /// Takes the `revision` that was edited, for each of the `parts` a layout or null, and the
  /// `notes`. Writes the result anew, and returns the new revision and the layouts as they settled.
  /// If it fails, nothing has changed.
  Json save(const Json& request);

 private:
  Layout checked_layout(const Json& json, size_t part) const;

  Survey survey_;
  Warnings doubts_;
  std::vector<Frame> frames_;
  Corrections corrections_;
};

/// Places the capture again from the folder's recipe. `plan` and `capture`, unless they are empty,
/// say where those have gone.
Workbench open_result(const std::filesystem::path& folder, const std::filesystem::path& plan,
                      const std::filesystem::path& capture, const Progress& progress);

}  // namespace onplan
