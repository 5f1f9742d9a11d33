#include "report/deviations.h"

#include <fmt/format.h>

#include "core/table.h"

namespace onplan {
namespace {

constexpr double kSigmasIn95 = 1.96;

std::string millimetres(const Measured& length) {
  return fmt::format("{:.0f} ± {:.0f} mm", 1000 * length.value,
                     std::ceil(1000 * kSigmasIn95 * length.sigma));
}

std::string towards(const Vec2& direction) {
  constexpr double kNearAxis = 0.966;  // Within 15 degrees.
  const int axis = std::abs(direction.x()) > std::abs(direction.y()) ? 0 : 1;
  if (std::abs(direction[axis]) < kNearAxis)
    return fmt::format("at {:.0f}° to the x axis", degrees(angle_of(direction)));
  return fmt::format("towards {}{}", direction[axis] > 0 ? '+' : '-', "xy"[axis]);
}

std::string cell(const std::optional<Measured>& measured, double Measured::*part,
                 double factor = 1) {
  return measured ? fmt::format("{:.4f}", rounded(factor * (*measured).*part, 4)) : "";
}

void add_measure(Json& json, const char* value_key, const char* sigma_key,
                 const std::optional<Measured>& measured, double factor = 1) {
  json[value_key] = measured ? Json(rounded(factor * measured->value, 5)) : Json();
  json[sigma_key] = measured ? Json(rounded(factor * measured->sigma, 5)) : Json();
}

Json storey_json(const Findings& findings, size_t index) {
  const Inspection& inspection = findings.inspected[index].inspection;
  Json elements = Json::array();
  for (const Deviation& deviation : inspection.deviations) elements.push_back(to_json(deviation));
  Json rooms = Json::array();
  for (const auto& [id, name, planned, built] : inspection.rooms) {
    rooms.push_back({{"id", id},
                     {"name", name},
                     {"from", to_json(planned.from, 4)},
                     {"to", to_json(planned.to, 4)},
                     {"planned_m", rounded(planned.length(), 4)}});
    add_measure(rooms.back(), "built_m", "sigma_m", built);
  }
  return {{"name", findings.storey_of(inspection).name},
          {"map", numbered("map", index, ".yaml")},
          {"resolves_m", to_json(inspection.resolves, 4)},
          {"elements", elements},
          {"rooms", rooms}};
}

}  // namespace

std::string headline_of(const Deviation& deviation) {
  std::string kind(deviation.kind == ElementKind::kDoor ? "door opening" : name_of(deviation.kind));
  std::ranges::replace(kind, '_', ' ');
  if (deviation.condition == Condition::kExtra)
    return fmt::format("Extra {}, {:.1f} m long", kind, deviation.box.size.x());
  kind.front() = static_cast<char>(std::toupper(kind.front()));
  switch (deviation.condition) {
    case Condition::kOk:
      return kind + (deviation.resolves ? fmt::format(" on plan to {:.0f} mm",
                                                      std::ceil(1000 * *deviation.resolves))
                                        : " stands");
    case Condition::kMissing:
      return kind + (deviation.is_gone() ? " missing" : " partly missing");
    case Condition::kUnseen:
      return kind + " not judged";
    default:
      break;
  }
  if (deviation.fault == Fault::kLean) return kind + " out of plumb";
  if (deviation.fault == Fault::kWidth) return kind + " of the wrong width";
  if (deviation.fault == Fault::kRotation) return kind + " turned";
  return fmt::format("{} moved by {:.0f} mm", kind,
                     1000 * deviation.offset.value_or(Measured()).value);
}

std::string account_of(const Deviation& deviation) {
  std::vector<std::string> sentences;
  if (deviation.condition == Condition::kMissing && deviation.remark.empty())
    sentences.emplace_back("Its place was seen to be empty.");
  if (deviation.condition == Condition::kExtra)
    sentences.emplace_back("The plan has nothing here.");
  if (const auto& offset = deviation.offset)
    sentences.push_back(
        fmt::format("Offset {} {}.", millimetres(*offset), towards(deviation.direction)));
  if (deviation.condition == Condition::kOk && deviation.resolves)
    sentences.push_back(fmt::format("An offset under {:.0f} mm would not show as a fault.",
                                    std::ceil(1000 * *deviation.resolves)));
  if (const auto& rotation = deviation.rotation; rotation && rotation->exceeds(radians(0.1), 3)) {
    sentences.push_back(
        fmt::format("Turned {:.2f} ± {:.2f}° {}clockwise.", std::abs(degrees(rotation->value)),
                    degrees(kSigmasIn95 * rotation->sigma), rotation->value > 0 ? "counter-" : ""));
  }
  if (const auto& width = deviation.width)
    sentences.push_back(fmt::format("Width {}, planned {:.0f} mm.", millimetres(*width),
                                    1000 * deviation.box.size.x()));
  if (const auto& lean = deviation.lean)
    sentences.push_back(
        fmt::format("Leans {} a metre {}.", millimetres(*lean), towards(deviation.lean_direction)));
  if (!deviation.remark.empty()) sentences.push_back(deviation.remark);
  if (deviation.condition != Condition::kExtra)
    sentences.push_back(
        fmt::format("{:.0f}% of it was seen.", std::round(100 * rounded(deviation.seen, 3))));
  return fmt::format("{}", fmt::join(sentences, " "));
}

std::string numbered(std::string_view stem, size_t index, std::string_view ending) {
  return index == 0 ? fmt::format("{}{}", stem, ending)
                    : fmt::format("{}-{}{}", stem, index + 1, ending);
}

Json to_json(const Deviation& deviation) {
  Json json{{"id", deviation.id},
            {"name", deviation.name},
            {"kind", name_of(deviation.kind)},
            {"status", name_of(deviation.condition)},
            {"headline", headline_of(deviation)},
            {"account", account_of(deviation)},
            {"seen", rounded(deviation.seen, 3)},
            {"middle", to_json(deviation.box.pose.translation(), 4)},
            {"angle_deg", rounded(degrees(deviation.box.pose.angle()), 3)},
            {"size", to_json(deviation.box.size, 4)},
            {"direction", deviation.offset ? to_json(deviation.direction, 4) : Json()},
            {"lean_direction", deviation.lean ? to_json(deviation.lean_direction, 4) : Json()}};
  add_measure(json, "offset_m", "sigma_m", deviation.offset);
  json["resolves_m"] = to_json(deviation.resolves, 4);
  add_measure(json, "rotation_deg", "rotation_sigma_deg", deviation.rotation, degrees(1));
  add_measure(json, "width_m", "width_sigma_m", deviation.width);
  add_measure(json, "lean", "lean_sigma", deviation.lean);
  json["planned"] = to_json(deviation.planned);
  json["built"] = to_json(deviation.built);
  return json;
}

Json deviations_json(const Findings& findings) {
  Json storeys = Json::array();
  for (size_t i = 0; i < findings.inspected.size(); ++i)
    storeys.push_back(storey_json(findings, i));
  Json names = Json::array();
  for (const Storey& storey : findings.plan.storeys) names.push_back(storey.name);
  return {{"format", kDeviationsFormat},
          {"plan", findings.plan.files.front().filename()},
          {"plan_storeys", names},
          {"has_global_ids", findings.plan.form == PlanForm::kModel},
          {"capture", findings.capture.filename()},
          {"date", findings.date ? Json(format_date(*findings.date)) : Json()},
          {"tolerance_m", findings.tolerance},
          {"storeys", storeys}};
}

std::string deviations_csv(const Findings& findings) {
  std::string text = "element,kind,storey,status,x,y,offset_m,sigma_m,rotation_deg,seen\n";
  findings.for_each_deviation([&](const Storey& storey, const Deviation& each) {
    const Vec2& middle = each.box.pose.translation();
    text += fmt::format("{},{},{},{},{:.4f},{:.4f},{},{},{},{:.2f}\n", csv_cell(each.id),
                        name_of(each.kind), csv_cell(storey.name), name_of(each.condition),
                        middle.x(), middle.y(), cell(each.offset, &Measured::value),
                        cell(each.offset, &Measured::sigma),
                        cell(each.rotation, &Measured::value, degrees(1)), each.seen);
  });
  return text;
}

std::string doors_csv(const Findings& findings) {
  std::string text =
      "element,name,storey,status,x,y,offset_m,sigma_m,planned_width_m,width_m,width_sigma_m\n";
  findings.for_each_deviation([&](const Storey& storey, const Deviation& each) {
    if (each.kind != ElementKind::kDoor) return;
    const Vec2& middle = each.box.pose.translation();
    text += fmt::format("{},{},{},{},{:.4f},{:.4f},{},{},{:.4f},{},{}\n", csv_cell(each.id),
                        csv_cell(each.name), csv_cell(storey.name), name_of(each.condition),
                        middle.x(), middle.y(), cell(each.offset, &Measured::value),
                        cell(each.offset, &Measured::sigma), each.box.size.x(),
                        cell(each.width, &Measured::value), cell(each.width, &Measured::sigma));
  });
  return text;
}

std::string offsets_csv(const Findings& findings) {
  std::string text = "storey,x,y,dx,dy\n";
  for (const InspectedStorey& each : findings.inspected) {
    const std::string storey = csv_cell(findings.storey_of(each.inspection).name);
    for (const auto& [point, error, offset] : each.inspection.discrepancy.spots)
      text += fmt::format("{},{:.3f},{:.3f},{:.3f},{:.3f}\n", storey, point.x(), point.y(),
                          offset.x(), offset.y());
  }
  return text;
}

std::string rooms_csv(const Findings& findings) {
  std::string text = "room,name,storey,x1,y1,x2,y2,planned_m,built_m,sigma_m\n";
  for (const InspectedStorey& each : findings.inspected) {
    for (const auto& [id, name, planned, built] : each.inspection.rooms) {
      text +=
          fmt::format("{},{},{},{:.4f},{:.4f},{:.4f},{:.4f},{:.4f},{:.4f},{:.4f}\n", csv_cell(id),
                      csv_cell(name), csv_cell(findings.storey_of(each.inspection).name),
                      planned.from.x(), planned.from.y(), planned.to.x(), planned.to.y(),
                      planned.length(), built.value, built.sigma);
    }
  }
  return text;
}

}  // namespace onplan
