// The pages of a PDF file, through Poppler's tools. An SVG file becomes one by librsvg's.
#pragma once

#include "core/files.h"
#include "plan/drawing/drawing.h"

namespace onplan {

class PdfPages {
 public:
  PdfPages(std::filesystem::path file, bool is_svg);

  int count() const { return count_; }

  /// In metres of paper from the bottom-left corner of the page as it is shown, with its text.
  /// Pages count from 1.
  Drawing draw(int page) const;

  /// A grey picture of the page, which lasts as long as this does.
  std::filesystem::path render(int page, double dots_per_inch) const;

 private:
  std::filesystem::path convert(const std::vector<std::string>& words,
                                const std::filesystem::path& input, const std::string& name) const;

  std::filesystem::path file_;
  ScratchFolder scratch_;
  std::filesystem::path pdf_;
  int count_ = 0;
};

/// The paths of an SVG file as Cairo writes it, in its own units with y down. Glyphs are left out.
/// Errors name the `original`.
Drawing read_cairo_svg(const std::filesystem::path& file, const std::filesystem::path& original);

}  // namespace onplan
