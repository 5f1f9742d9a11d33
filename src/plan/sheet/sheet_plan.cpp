#include "plan/sheet/sheet_plan.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/length_units.h"
#include "core/parallel.h"
#include "core/picture.h"
#include "onplan/error.h"
#include "plan/drawing/interpret.h"
#include "plan/drawing/scale.h"
#include "plan/picture/scan.h"
#include "plan/sheet/pdf_pages.h"

namespace onplan {
namespace {

struct Page {
  Plan plan;
  Warnings warnings;

  // Floor plans have doors and rooms; sections, schedules and site plans have few.
  size_t merit() const {
    size_t count = 0;
    for (const Storey& storey : plan.storeys)
      count += 1 + storey.rooms.size() +
               3 * std::ranges::count(storey.landmarks, ElementKind::kDoor, &Landmark::kind);
    return count;
  }
};

// A sheet that is printed to fit another paper keeps the words of its scale.
void choose_scale(const Gauges& gauges, const std::vector<double>& printed, Page& page) {
  constexpr double kLeastLikelihood = -3;  // Of a printed scale, against the likeliest.
  const double guess = gauges.likeliest();
  const auto fits = [&](double scale) {
    return gauges.likelihood(scale) - gauges.likelihood(guess) > kLeastLikelihood;
  };
  Plan& plan = page.plan;
  const auto chosen = std::ranges::find_if(printed, fits);
  plan.metric = chosen != printed.end();
  plan.unit = plan.metric ? *chosen : guess;
  plan.reading.scale = plan.metric ? fmt::format("1:{:g}, as printed", plan.unit)
                                   : fmt::format("about 1:{:.3g}, guessed from its {}", guess,
                                                 gauges.doors.empty() ? "walls" : "doors");
  if (!plan.metric && !printed.empty()) {
    page.warnings.push_back(
        fmt::format("The sheet says 1:{:g}, but its doors and walls fit about 1:{:.3g}; it may "
                    "have been shrunk to fit the paper. --plan-scale sets the scale.",
                    printed.front(), guess));
  }
}

std::string words_on(const Drawing& drawing, const std::filesystem::path& file, bool is_svg) {
  std::string text;
  for (const Caption& label : drawing.labels) text.append(label.text).append("\n");
  // Bonsai states the scale in the first tag.
  const std::string head = is_svg ? read_file(file, 4096) : "";
  if (const size_t at = head.find("data-scale=\""); at != std::string::npos)
    text += head.substr(at, head.find('"', at + 12) - at);
  return text;
}

Page blank_page(const std::filesystem::path& file, const char* format, const PlanOptions& options) {
  Page page;
  page.plan.files = {file};
  page.plan.form = PlanForm::kSheet;
  page.plan.unit = options.scale.value_or(1);
  page.plan.reading.format = format;
  page.plan.reading.scale = fmt::format("1:{:g}, as given", page.plan.unit);
  return page;
}

void read_as_scan(const PdfPages& pages, int number, const Box2& paper, const PlanOptions& options,
                  Plan& plan) {
  const double dots_per_inch = std::min(200.0, 6000 * kInch / paper.sizes().maxCoeff());
  const ScannedSheet scan(read_picture(pages.render(number, dots_per_inch)).grey);
  const double paper_per_pixel = kInch / dots_per_inch;
  plan.reading.format += ", scanned";
  if (!options.scale) {
    plan.metric = false;
    plan.unit = scan.likely_resolution() / paper_per_pixel;
    plan.reading.scale = fmt::format("about 1:{:.3g}, guessed", plan.unit);
  }
  interpret(scan.drawing(plan.unit * paper_per_pixel), options.layers, plan);
}

// A scan may bear a stamp, and a drawing may lie on an aerial view, so such a page is read both
// ways.
Page read_page(const PdfPages& pages, int number, const std::filesystem::path& file, bool is_svg,
               const PlanOptions& options) {
  Drawing drawing = pages.draw(number);
  Page scanned = blank_page(file, is_svg ? "SVG" : "PDF", options);
  const auto is_of_scan = [](const std::string& layer) {
    return layer == "solid" || layer == "lines";
  };
  if (drawing.has_scan && drawing.page && std::ranges::all_of(options.layers, is_of_scan)) {
    read_as_scan(pages, number, *drawing.page, options, scanned.plan);
    if (!options.layers.empty()) return scanned;
  }
  Page page = blank_page(file, is_svg ? "SVG" : "PDF", options);
  remove_tangles(drawing, page.plan.reading);
  if (const Gauges gauges(drawing); !options.scale && gauges.size > 0)
    choose_scale(gauges, printed_scales(words_on(drawing, file, is_svg)), page);
  drawing.rescale(page.plan.unit);
  interpret(std::move(drawing), options.layers, page.plan);
  return scanned.merit() > 2 * page.merit() ? std::move(scanned) : std::move(page);
}

}  // namespace

Plan read_sheet_plan(const std::filesystem::path& file, bool is_svg, const PlanOptions& options,
                     Warnings& warnings) {
  constexpr int kMostPagesTried = 24;
  const PdfPages pages(file, is_svg);
  const int count = pages.count();
  if (options.page ? *options.page < 1 || *options.page > count : count > kMostPagesTried) {
    throw InputError(file, "--page",
                     fmt::format("the document has {} {}", count, count == 1 ? "page" : "pages"),
                     "Give the number of the one with the floor plan");
  }
  std::vector<Page> read(options.page ? 1 : count);
  std::vector<std::optional<InputError>> lacks(read.size());
  parallel_for(read.size(), [&](size_t i) {
    try {
      read[i] =
          read_page(pages, options.page.value_or(static_cast<int>(i) + 1), file, is_svg, options);
    } catch (const InputError& fault) {
      if (fault.place() != "--layers") throw;
      lacks[i] = fault;  // A cover or a section need not have the plan's pens.
    }
  });
  const auto best = std::ranges::max_element(read, {}, &Page::merit);
  if (const auto& fault = lacks[best - read.begin()]) throw InputError(*fault);
  const int number = options.page.value_or(static_cast<int>(best - read.begin()) + 1);
  if (count > 1) best->plan.reading.format += fmt::format(", page {} of {}", number, count);
  if (read.size() > 1)
    warnings.push_back(
        fmt::format("Of the {} pages, page {} looks most like a floor plan and is used. --page "
                    "chooses another.",
                    count, number));
  warnings.insert(warnings.end(), best->warnings.begin(), best->warnings.end());
  return std::move(best->plan);
}

}  // namespace onplan
