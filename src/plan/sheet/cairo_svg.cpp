// Cairo writes absolute M, L, C and Z commands, matrices and rgb() colours, and nothing else that
// matters here. Up to 1.16 it puts properties in `style`, and from 1.18 in attributes.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <pugixml.hpp>

#include "core/text.h"
#include "onplan/error.h"
#include "plan/sheet/pdf_pages.h"

namespace onplan {
namespace {

using Affine2 = Eigen::Affine2d;

std::vector<double> numbers_in(std::string_view text) {
  std::vector<double> numbers;
  for (const char* at = text.begin(); at < text.end();) {
    double number = 0;
    const auto [end, error] = std::from_chars(at, text.end(), number);
    if (error == std::errc() && std::isfinite(number)) numbers.push_back(number);
    at = std::max(end, at + 1);
  }
  return numbers;
}

std::string_view property(const pugi::xml_node& node, std::string_view name) {
  if (const pugi::xml_attribute own = node.attribute(std::string(name).c_str())) return own.value();
  for (std::string_view style = node.attribute("style").value(); !style.empty();) {
    const std::string_view entry = style.substr(0, style.find(';'));
    style.remove_prefix(std::min(entry.size() + 1, style.size()));
    if (trim(entry.substr(0, entry.find(':'))) == name) return entry.substr(entry.find(':') + 1);
  }
  return "";
}

Affine2 transform_of(const pugi::xml_node& node) {
  const std::vector<double> m = numbers_in(node.attribute("transform").value());
  Affine2 transform = Affine2::Identity();
  if (m.size() == 6) transform.affine() << m[0], m[2], m[4], m[1], m[3], m[5];
  return transform;
}

void add_bezier(const std::array<Vec2, 4>& p, Polyline& line) {
  constexpr int kChords = 8;
  for (int i = 1; i <= kChords; ++i) {
    const double t = static_cast<double>(i) / kChords;
    const double s = 1 - t;
    line.emplace_back(s * s * s * p[0] + 3 * s * t * (s * p[1] + t * p[2]) + t * t * t * p[3]);
  }
}

std::vector<Polyline> lines_of(const pugi::xml_node& path, const Affine2& page_from_path) {
  std::vector<Polyline> lines;
  for (std::string_view rest = path.attribute("d").value(); !rest.empty();) {
    const std::string_view command = rest.substr(0, rest.find_first_of("MLCZ", 1));
    rest.remove_prefix(command.size());
    const std::vector<double> n = numbers_in(command);
    const auto point = [&](size_t i) -> Vec2 {
      return page_from_path * Vec2(n[2 * i], n[2 * i + 1]);
    };
    if (command[0] == 'M' && n.size() == 2) lines.push_back({point(0)});
    if (lines.empty()) continue;
    Polyline& line = lines.back();
    if (command[0] == 'L' && n.size() == 2) line.push_back(point(0));
    if (command[0] == 'C' && n.size() == 6)
      add_bezier({line.back(), point(0), point(1), point(2)}, line);
    if (command[0] == 'Z') line.push_back(line.front());
  }
  for (Polyline& line : lines) line.erase(std::unique(line.begin(), line.end()), line.end());
  std::erase_if(lines, [](const Polyline& line) { return line.size() < 2; });
  return lines;
}

// By Liang and Barsky (1984).
void add_clipped(const Polyline& line, const Box2& box, std::vector<Polyline>& strokes) {
  if (box.contains(bounds_of(line))) {
    strokes.push_back(line);
    return;
  }
  for (const auto& [from, to] : segments_of({line})) {
    const Vec2 run = (to - from).unaryExpr([](double part) { return part == 0 ? 1e-300 : part; });
    const Vec2 low = (box.min() - from).cwiseQuotient(run);
    const Vec2 high = (box.max() - from).cwiseQuotient(run);
    const double enter = std::max(low.cwiseMin(high).maxCoeff(), 0.0);
    const double leave = std::min(low.cwiseMax(high).minCoeff(), 1.0);
    if (enter + 1e-9 < leave && !box.isEmpty())
      strokes.push_back({from + enter * (to - from), from + leave * (to - from)});
  }
}

class SvgWalker {
 public:
  SvgWalker(const pugi::xml_node& root, std::filesystem::path original)
      : original_(std::move(original)) {
    for (const pugi::xpath_node& found : root.select_nodes("//*[@id]"))
      by_id_[found.node().attribute("id").value()] = found.node();
    const std::vector<double> view = numbers_in(root.attribute("viewBox").value());
    const Box2 page(Vec2(0, 0), view.size() == 4 ? Vec2(view[2], view[3]) : Vec2(1, 1));
    drawing.page = page;
    walk(root, Affine2::Identity(), page);
    drawing.has_scan = pictured_ > 0.25 * page.volume();
  }

  Drawing drawing;

 private:
  pugi::xml_node named(std::string_view reference) {
    reference = reference.substr(reference.find('#') + 1);
    const auto found = by_id_.find(reference.substr(0, reference.find(')')));
    return found == by_id_.end() ? pugi::xml_node() : found->second;
  }

  // Null for white, which only hides what is under it.
  Pen* pen_for(std::string_view colour, const std::string& kind) {
    const std::vector<double> rgb =
        colour.starts_with("rgb") ? numbers_in(colour) : std::vector<double>();
    if (rgb.size() != 3 || std::ranges::min(rgb) > 97) return nullptr;
    const auto byte = [&](int i) { return std::lround(2.55 * rgb[i]); };
    Pen& pen = drawing.pen(fmt::format("#{:02x}{:02x}{:02x} {}", byte(0), byte(1), byte(2), kind));
    pen.pale = std::ranges::max(rgb) > 62 || std::ranges::max(rgb) - std::ranges::min(rgb) > 15;
    return &pen;
  }

  // Some programs make a doorway by painting over the wall.
  void whiten(const Region& area) {
    constexpr size_t kMostRecent = 2000;
    const Box2 box = bounds_of(area);
    for (Pen& pen : drawing.pens) {
      for (Region& fill :
           std::span(pen.fills).last(pen.pale ? 0 : std::min(pen.fills.size(), kMostRecent))) {
        if (bounds_of(fill).intersects(box)) fill = subtracted(fill, area);
      }
    }
  }

  void add_path(const pugi::xml_node& path, const Affine2& transform, const Box2& clip) {
    const std::vector<Polyline> lines = lines_of(path, transform);
    if (const std::string_view colour = property(path, "fill");
        colour.starts_with("rgb") && clip.intersects(bounds_of(lines))) {
      Region area = enclosed_by(
          lines, property(path, "fill-rule") == "evenodd" ? Fill::kEvenOdd : Fill::kNonZero);
      if (!clip.contains(bounds_of(area)))
        area = intersected(area, {Rectangle{{clip.center(), 0}, clip.sizes()}.ring()});
      Pen* const pen = pen_for(colour, "fill");
      pen != nullptr ? pen->fills.push_back(std::move(area)) : whiten(area);
    }
    const double points = parse_number(property(path, "stroke-width")).value_or(1) *
                          std::sqrt(std::abs(transform.linear().determinant()));
    const bool dashed = !property(path, "stroke-dasharray").empty();
    if (Pen* pen = pen_for(property(path, "stroke"), fmt::format("{:.2f} mm{}", points * 25.4 / 72,
                                                                 dashed ? " dashed" : ""))) {
      pen->dashed = dashed;
      pen->width = points;
      for (const Polyline& line : lines) add_clipped(line, clip, pen->strokes);
    }
  }

  void walk(const pugi::xml_node& node, const Affine2& outer, Box2 clip, int depth = 0) {
    constexpr int kDeepest = 500;
    constexpr size_t kMostNodes = 5'000'000;
    const std::string_view name = node.name();
    if (name == "defs") return;
    if (++visited_ > kMostNodes || depth > kDeepest)
      throw InputError(original_, "",
                       "the page has over five million parts, or groups nested over 500 deep",
                       "Export the plan alone, without hatching");
    const Affine2 transform = outer * transform_of(node);
    if (const pugi::xml_node shape = named(node.attribute("clip-path").value()).child("path")) {
      clip = clip.intersection(bounds_of(lines_of(shape, transform * transform_of(shape))));
    }
    if (name == "path") add_path(node, transform, clip);
    if (name == "image") {
      const double area =
          node.attribute("width").as_double() * node.attribute("height").as_double();
      pictured_ += area * std::abs(transform.linear().determinant());
    }
    const std::string_view used = node.attribute("xlink:href").value();
    if (name == "use" && !used.starts_with("#glyph")) walk(named(used), transform, clip, depth + 1);
    for (const pugi::xml_node& child : node.children()) walk(child, transform, clip, depth + 1);
  }

  std::filesystem::path original_;
  std::map<std::string_view, pugi::xml_node> by_id_;
  size_t visited_ = 0;
  double pictured_ = 0;  // The area of all pictures.
};

}  // namespace

Drawing read_cairo_svg(const std::filesystem::path& file, const std::filesystem::path& original) {
  pugi::xml_document document;
  document.load_file(file.c_str());
  return SvgWalker(document.document_element(), original).drawing;
}

}  // namespace onplan
