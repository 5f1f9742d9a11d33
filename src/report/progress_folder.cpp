#include "report/progress_folder.h"

#include <fmt/core.h>

#include "core/table.h"
#include "report/bundle.h"

namespace onplan {
namespace {

Json share_json(const Share& share) {
  Json json{{"storey", share.storey}, {"kind", name_of(share.kind)}, {"total", share.total}};
  const auto add_share = [&](std::string_view name, int count) {
    json[fmt::format("{}_share", name)] = rounded(1.0 * count / share.total, 4);
  };
  for (const Condition state :
       {Condition::kOk, Condition::kMoved, Condition::kMissing, Condition::kUnseen})
    json[std::string(name_of(state))] = share.of(state);
  add_share("standing", share.standing());
  for (const Change change : {Change::kBuilt, Change::kRemoved, Change::kCorrected}) {
    json[std::string(name_of(change))] = share.of(change);
    add_share(name_of(change), share.of(change));
  }
  return json;
}

Json visit_json(const Visit& visit, size_t index, std::span<const Biography> elements) {
  Json shares = Json::array();
  for (const Share& share : shares_at(elements, index)) shares.push_back(share_json(share));
  Json changes = Json::array();
  for (const Biography& each : elements) {
    if (each.changes[index] == Change::kNone) continue;
    changes.push_back({{"storey", each.storey},
                       {"id", each.latest.id},
                       {"name", each.latest.name},
                       {"kind", each.is_extra() ? "extra_wall" : name_of(each.latest.kind)},
                       {"change", name_of(each.changes[index])},
                       {"middle", to_json(each.latest.box.pose.translation(), 4)}});
  }
  return {{"name", visit.name},
          {"date", visit.date ? Json(format_date(*visit.date)) : Json()},
          {"shares", shares},
          {"changes", changes}};
}

std::string cells_of(const Json& value) {
  if (value.is_string()) return csv_cell(value.get<std::string>());
  if (!value.is_structured()) return value.is_null() ? "" : value.dump();
  std::string cells;
  for (const Json& part : value) cells.append(",").append(cells_of(part));
  return cells.substr(1);
}

std::string table_of(const Json& progress, const char* list, std::string_view headings) {
  std::string text = fmt::format("visit,date,{}\n", headings);
  for (const Json& visit : progress["visits"]) {
    for (const Json& row : visit[list])
      text += cells_of({visit["name"], visit["date"], row}) + "\n";
  }
  return text;
}

Json shape_json(const Biography& element) {
  Json states = Json::array();
  for (const Condition state : element.states)
    states.push_back(element.is_extra() && state != Condition::kExtra ? Json()
                                                                      : Json(name_of(state)));
  return {{"storey", element.storey},
          {"kind", name_of(element.latest.kind)},
          {"outline", to_json(element.is_extra() ? element.latest.built : element.latest.planned)},
          {"states", states}};
}

}  // namespace

Json progress_json(const SiteRecord& record, std::span<const Biography> elements,
                   const Warnings& warnings) {
  Json visits = Json::array();
  for (size_t i = 0; i < record.visits.size(); ++i)
    visits.push_back(visit_json(record.visits[i], i, elements));
  return {{"format", 1}, {"plan", record.plan}, {"warnings", warnings}, {"visits", visits}};
}

void write_progress(const SiteRecord& record, std::span<const Biography> elements,
                    const Warnings& warnings, OutputFolder& folder) {
  Json progress = progress_json(record, elements, warnings);
  folder.add("progress.json", dump(progress));
  folder.add("progress.csv",
             table_of(progress, "shares",
                      "storey,kind,total,ok,moved,missing,unseen,standing_share,built,built_share,"
                      "removed,removed_share,corrected,corrected_share"));
  folder.add("changes.csv", table_of(progress, "changes", "storey,element,name,kind,change,x,y"));
  Json& shapes = progress["shapes"] = Json::array();
  for (const Biography& element : elements) shapes.push_back(shape_json(element));
  folder.add("progress.html", bundle("progress", progress));
  folder.commit();
}

}  // namespace onplan
