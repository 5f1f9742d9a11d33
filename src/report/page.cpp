#include "report/page.h"

#include <fmt/core.h>

#include "report/json.h"
#include "report/pictures.h"

namespace onplan {

namespace embedded {
extern const std::string_view kReportHtml;
extern const std::string_view kReportCss;
extern const std::string_view kViewportJs;
extern const std::string_view kReportJs;
}  // namespace embedded

namespace {

// RFC 4648, section 4.
std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (size_t i = 0; i < bytes.size(); i += 3) {
    const size_t count = std::min<size_t>(3, bytes.size() - i);
    std::uint32_t group = 0;
    for (size_t k = 0; k < count; ++k)
      group |= static_cast<std::uint8_t>(bytes[i + k]) << (16 - 8 * k);
    for (size_t k = 0; k < 4; ++k) text += k <= count ? kDigits[(group >> (18 - 6 * k)) & 63] : '=';
  }
  return text;
}

// Browsers draw in single precision, so a plan that lies far out is moved to the origin.
struct PageFrame {
  Vec2 origin;

  Json operator()(const Vec2& point) const {
    return {rounded(point.x() - origin.x(), 3), rounded(point.y() - origin.y(), 3)};
  }
  Json operator()(const Box2& box) const {
    return {{"min", (*this)(box.min())}, {"max", (*this)(box.max())}};
  }
  Json operator()(const PlacedPicture& picture) const {
    return {{"url", "data:image/png;base64," + base64(picture.png)},
            {"corner", (*this)(picture.frame.world_from_grid.translation())},
            {"degrees", degrees(picture.frame.world_from_grid.angle())},
            {"size",
             {picture.size.x() * picture.frame.resolution,
              picture.size.y() * picture.frame.resolution}}};
  }
};

std::string scale_text(const Findings& findings) {
  const Plan& plan = findings.plan;
  if (!findings.scale_was_solved) return plan.reading.scale;
  return plan.form == PlanForm::kSheet ? fmt::format("1:{:.4g}, solved", plan.unit)
                                       : fmt::format("{:.4g} m a pixel, solved", plan.unit);
}

Json overlay_of(const Findings& findings, const Placement& placement, const OccupancyMap& map,
                const PageFrame& to_json) {
  constexpr double kPathSpacing = 0.05;  // Metres.
  Json path = Json::array();
  std::optional<Vec2> last;
  for (const TimedPose& pose : placed_path(findings.evidence, placement)) {
    const Vec2 point = pose.pose.translation().head<2>();
    if (last && (point - *last).norm() < kPathSpacing) continue;
    path.push_back(to_json(point));
    last = point;
  }
  Box2 bounds;
  const Similarity2 whole = plan_from_capture(findings.evidence, placement, false);
  for (const SurfacePoint& point : findings.evidence.surface())
    bounds.extend(whole * point.position);
  return {{"storey", placement.storey},
          {"picture", to_json(draw_seen(map, findings.plan.storeys[placement.storey]))},
          {"bounds", to_json(bounds)},
          {"centre", to_json(placed_centre(findings.evidence, placement))},
          {"path", path}};
}

// No name or message can end the element that holds the data.
std::string as_script_text(const Json& json) {
  std::string text;
  for (const char c : dump(json, -1)) text += c == '<' ? std::string("\\u003c") : std::string(1, c);
  return text;
}

void fill(std::string& page, std::string_view slot, std::string_view content) {
  page.replace(page.find(slot), slot.size(), content);
}

}  // namespace

std::string report_page(const Findings& findings, std::span<const OccupancyMap> maps) {
  Box2 extent;
  for (const Storey& storey : findings.plan.storeys)
    extent.extend(bounds_of(storey.faces.points()));
  const PageFrame to_json{extent.min().array().round()};
  Json storeys = Json::array();
  for (const Storey& storey : findings.plan.storeys) {
    const bool empty = storey.faces.points().empty();
    storeys.push_back(empty ? Json()
                            : Json{{"picture", to_json(draw_storey(storey))},
                                   {"bounds", to_json(bounds_of(storey.faces.points()))}});
  }
  Json overlays = Json::array();
  for (size_t i = 0; i < maps.size(); ++i) {
    overlays.push_back(
        overlay_of(findings, findings.verdict.placements[i].refined.placement, maps[i], to_json));
  }
  const Json data{{"result", Json::parse(result_json(findings))},
                  {"scale", scale_text(findings)},
                  {"metric", findings.plan.metric},
                  {"origin", {to_json.origin.x(), to_json.origin.y()}},
                  {"storeys", storeys},
                  {"overlays", overlays}};

  // The modules become one, as a page that is opened from a file cannot import.
  std::string_view report = embedded::kReportJs;
  report.remove_prefix(report.find('\n', report.rfind("\nimport ") + 1));
  std::string page(embedded::kReportHtml);
  fill(page, "/* STYLE */", embedded::kReportCss);
  fill(page, "/* SCRIPT */", std::string(embedded::kViewportJs).append(report));
  fill(page, "/* DATA */", as_script_text(data));
  return page;
}

}  // namespace onplan
