#include "plan/sheet/pdf_pages.h"

#include <fmt/core.h>

#include <pugixml.hpp>

#include "core/length_units.h"
#include "core/process.h"
#include "core/text.h"
#include "onplan/error.h"

namespace onplan {
namespace {

std::vector<Caption> read_lines_of_text(const std::filesystem::path& file) {
  pugi::xml_document document;
  document.load_file(file.c_str());
  std::vector<Caption> labels;
  for (const pugi::xpath_node& found : document.select_nodes("//line")) {
    const pugi::xml_node line = found.node();
    const auto middle = [&](const char* low, const char* high) {
      return (line.attribute(low).as_double() + line.attribute(high).as_double()) / 2;
    };
    Caption label{"", {middle("xMin", "xMax"), middle("yMin", "yMax")}};
    for (const pugi::xml_node& word : line.children("word"))
      label.text.append(label.text.empty() ? "" : " ").append(word.child_value());
    labels.push_back(std::move(label));
  }
  return labels;
}

void turn_y_up(Drawing& drawing, double height) {
  const auto flip = [height](std::vector<Polyline>& lines) {
    for (Polyline& line : lines) {
      for (Vec2& point : line) point.y() = height - point.y();
      std::ranges::reverse(line);
    }
  };
  for (Pen& pen : drawing.pens) {
    flip(pen.strokes);
    std::ranges::reverse(pen.strokes);
    std::ranges::for_each(pen.fills, flip);
  }
  for (Caption& label : drawing.labels) label.position.y() = height - label.position.y();
}

}  // namespace

PdfPages::PdfPages(std::filesystem::path file, bool is_svg) : file_(std::move(file)) {
  // From standard input, an SVG file cannot refer to any other file.
  pdf_ = is_svg ? convert({"rsvg-convert", "--format", "pdf"}, file_, "sheet.pdf") : file_;
  const std::string facts = read_file(convert({"pdfinfo", "-"}, pdf_, "facts.txt"));
  const size_t pages = facts.rfind("\nPages:");
  if (pages != std::string::npos)
    count_ = static_cast<int>(
        parse_number(split_words(std::string_view(facts).substr(pages)).at(1)).value_or(0));
  if (count_ < 1)
    throw InputError(file_, "", "the document has no pages", "Export the sheet again");
}

std::filesystem::path PdfPages::convert(const std::vector<std::string>& words,
                                        const std::filesystem::path& input,
                                        const std::string& name) const {
  std::filesystem::path output = scratch_.path() / name;
  const auto [outcome, complaint] = run_program(words, input, output);
  if (outcome == Finished::kNotInstalled) {
    throw InputError(
        file_, "",
        fmt::format("reading this takes the program {}, which is not installed", words[0]),
        "Install poppler-utils and librsvg2-bin");
  }
  if (outcome == Finished::kPastLimit)
    throw InputError(file_, "", "the sheet takes more than a minute or 2 GB to draw",
                     "Export the floor plan alone");
  if (outcome == Finished::kFailed) {
    throw InputError(
        file_, "",
        fmt::format("the file is cut off, damaged or locked ({})", complaint.substr(0, 160)),
        "Export the sheet again, with no password");
  }
  return output;
}

Drawing PdfPages::draw(int page) const {
  const std::string number = std::to_string(page);
  Drawing drawing = read_cairo_svg(convert({"pdftocairo", "-svg", "-origpagesizes", "-noshrink",
                                            "-nocenter", "-f", number, "-l", number, "-", "-"},
                                           pdf_, number + ".svg"),
                                   file_);
  drawing.labels = read_lines_of_text(
      convert({"pdftotext", "-bbox-layout", "-cropbox", "-f", number, "-l", number, "-", "-"}, pdf_,
              number + ".html"));
  turn_y_up(drawing, drawing.page.value_or(Box2(Vec2(0, 0))).max().y());
  drawing.rescale(kInch / 72);
  return drawing;
}

std::filesystem::path PdfPages::render(int page, double dots_per_inch) const {
  const std::string number = std::to_string(page);
  return convert({"pdftoppm", "-gray", "-cropbox", "-r", fmt::format("{}", dots_per_inch), "-f",
                  number, "-l", number, "-"},
                 pdf_, number + ".pgm");
}

}  // namespace onplan
