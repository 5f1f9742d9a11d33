// The models stand on a circle, in the order of their steps, which suits loops as it does chains.
// Every name has passed `is_wire_name`, so none needs escaping.
#include "couple/graph.h"

#include <fmt/core.h>

#include <Eigen/Core>
#include <numbers>

namespace onplan::couple {
namespace {

using Point = Eigen::Vector2d;

constexpr double kLetterWidth = 8.5;

struct Node {
  Point middle;
  Point half;
  std::string note;

  Point edge_towards(const Point& point) const {
    const Point way = point - middle;
    return middle + way / (way.array().abs() / (half.array() + 3)).maxCoeff();
  }
};

std::string label(const Point& at, const std::string& text, const char* style) {
  return fmt::format(R"(<text x="{:.0f}" y="{:.0f}" class="{}">{}</text>)", at.x(), at.y(), style,
                     text);
}

std::string arrow(const std::array<Point, 4>& curve, const std::string& text, const Input& input) {
  const char* style = input.is_faulty ? "fault" : "sound";
  std::string path = "M";
  for (size_t i = 0; i < curve.size(); ++i)
    path += fmt::format("{:.1f},{:.1f}{}", curve[i].x(), curve[i].y(), i == 0 ? "C" : " ");
  return fmt::format(R"svg(<path d="{0}" class="{1}" marker-end="url(#{1})"{2}/>)svg", path, style,
                     input.delay > 0 ? R"( stroke-dasharray="6 4")" : "") +
         label((curve[0] + 3 * curve[1] + 3 * curve[2] + curve[3]) / 8, text, style) + "\n";
}

std::vector<Node> nodes_of(const Coupling& coupling) {
  std::vector<Node> nodes;
  double widest = 0;
  for (const Model& model : coupling.models) {
    const std::string note = fmt::format("every {} s{}", coupling.seconds(model.every),
                                         model.group.empty() ? "" : ", in " + model.group);
    const double letters =
        std::max(static_cast<double>(model.name.size()), 0.8 * static_cast<double>(note.size()));
    nodes.push_back({{0, 0}, {12 + kLetterWidth * letters / 2, 24}, note});
    widest = std::max(widest, 2 * nodes.back().half.x());
  }
  const double turn = 2 * std::numbers::pi / static_cast<double>(nodes.size());
  const double radius = nodes.size() > 1 ? (widest + 170) / (2 * std::sin(turn / 2)) : 0;
  for (double angle = 0; const size_t model : coupling.order) {
    nodes[model].middle = {-radius * std::cos(angle), -radius * std::sin(angle)};
    angle += turn;
  }
  return nodes;
}

// `rank` keeps apart the arrows that join the same two models. With no source, it comes from
// outside.
std::array<Point, 4> curve_between(const Node* from, const Node& to, int rank) {
  if (from == nullptr || from == &to) {
    const Point out(0, to.middle.y() > 1 ? 1 : -1);
    const Point end =
        to.middle + out * (to.half.y() + 3) + Point(from == nullptr ? -30 - 14 * rank : 30, 0);
    const Point reach = out * (55 + 26 * rank);
    if (from == nullptr) return {end + reach, end + reach, end + reach, end};
    return {end - Point(40, 0), end + reach - Point(60, 0), end + reach + Point(20, 0), end};
  }
  const Point way = to.middle - from->middle;
  const Point bow = Point(way.y(), -way.x()).normalized() * (30 + 34 * rank);
  const Point first = from->middle + way / 3 + bow;
  const Point second = to.middle - way / 3 + bow;
  return {from->edge_towards(first), first, second, to.edge_towards(second)};
}

}  // namespace

std::string graph_svg(const Coupling& coupling) {
  const std::vector<Node> nodes = nodes_of(coupling);
  std::string body;
  Point least(0, 0);
  Point most(0, 0);
  const auto include = [&](const Point& point, const Point& margin) {
    least = least.cwiseMin(point - margin);
    most = most.cwiseMax(point + margin);
  };
  for (size_t index = 0; index < nodes.size(); ++index) {
    const Model& model = coupling.models[index];
    const auto& [middle, half, note] = nodes[index];
    std::map<const Node*, int> ranks;
    for (const Input& input : model.inputs) {
      const Node* from =
          input.channel == kUnconnected ? nullptr : &nodes[coupling.channels[input.channel].source];
      const std::string text =
          input.channel_name + (from == nullptr   ? "?"
                                : input.delay > 0 ? fmt::format(", delay {}", input.delay)
                                                  : "");
      const std::array<Point, 4> curve = curve_between(from, nodes[index], ranks[from]++);
      body += arrow(curve, text, input);
      include((curve[1] + curve[2]) / 2,
              {10 + kLetterWidth * static_cast<double>(text.size()) / 2, 14});
    }
    body += fmt::format(
        R"(<rect x="{:.0f}" y="{:.0f}" width="{:.0f}" height="{:.0f}" rx="8" class="{}"/>)",
        middle.x() - half.x(), middle.y() - half.y(), 2 * half.x(), 2 * half.y(),
        std::ranges::any_of(model.outputs, &Port::is_faulty) ? "fault" : "sound");
    body += label(middle - Point(0, 8), model.name, "name") +
            label(middle + Point(0, 10), note, "note") + "\n";
    include(middle, half.array() + 16);
  }
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="{0:.0f} {1:.0f} {2:.0f} {3:.0f}" width="{2:.0f}" height="{3:.0f}" style="background:white">
<style>
path, rect {{ fill: none; stroke: #5d6675; stroke-width: 1.5 }} rect {{ fill: #f3f5f8 }} path.fault, rect.fault {{ stroke: #d6293a }}
text {{ font: 13px sans-serif; fill: #1b2330; text-anchor: middle; dominant-baseline: central }}
text.sound, text.fault {{ paint-order: stroke; stroke: white; stroke-width: 6; stroke-linejoin: round }} text.fault {{ fill: #d6293a }}
.name {{ font-size: 14px; font-weight: bold }} .note {{ font-size: 11px; fill: #5d6675 }}
</style>
<marker id="sound" refX="7" refY="3" markerWidth="7" markerHeight="6" orient="auto"><polygon points="0,0 7,3 0,6" fill="#5d6675"/></marker>
<marker id="fault" refX="7" refY="3" markerWidth="7" markerHeight="6" orient="auto"><polygon points="0,0 7,3 0,6" fill="#d6293a"/></marker>
{4}</svg>
)",
      least.x(), least.y(), most.x() - least.x(), most.y() - least.y(), body);
}

}  // namespace onplan::couple
