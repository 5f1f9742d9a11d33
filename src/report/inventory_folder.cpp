#include "report/inventory_folder.h"

#include <fmt/format.h>

#include "core/table.h"
#include "report/bundle.h"

namespace onplan {
namespace {

std::string crop_name(size_t index) { return fmt::format("{:04}.jpg", index + 1); }

Json or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

// In quotes and with escapes, as JSON has it. No spreadsheet takes that for a number or a formula.
std::string exact(const std::string& text) {
  return Json(text).dump(-1, ' ', true, Json::error_handler_t::replace);
}

Json label_json(const Label& label, const std::string& crop) {
  constexpr std::array kListings{"", "expected", "misplaced", "unexpected", "unlocated"};
  const auto seconds = [&](bool is_last) {
    return label.seen
               ? Json(rounded(to_seconds(is_last ? label.seen->second : label.seen->first), 3))
               : Json();
  };
  const LabelPlace place = label.place.value_or(LabelPlace());
  const auto metres = [&](double value) { return label.place ? Json(rounded(value, 3)) : Json(); };
  return {{"file", Json::parse(exact(label.file))},
          {"symbology", name_of(label.code.symbology)},
          {"text", label.code.text},
          {"first_s", seconds(false)},
          {"last_s", seconds(true)},
          {"count", label.count},
          {"crop", crop},
          {"role", label.is_location ? "location" : "goods"},
          {"location", or_null(label.location)},
          {"listing", or_null(kListings.at(static_cast<size_t>(label.listing)))},
          {"listed_location", or_null(label.listed_location)},
          {"storey", or_null(place.storey)},
          {"room", or_null(place.room)},
          {"x", metres(place.position.x())},
          {"y", metres(place.position.y())},
          {"z", metres(place.position.z())},
          {"sigma_m", metres(place.sigma)},
          {"gs1", label.code.is_gs1}};
}

// The columns are the keys of `sample`, and then the exact text.
std::string csv_of(const Json& sample, const Json& rows) {
  std::string csv;
  for (const auto& column : sample.items()) csv += column.key() + ",";
  csv += "exact\n";
  for (const Json& row : rows) {
    for (const Json& cell : row)
      csv += (cell.is_string() ? csv_cell(cell.get<std::string>())
              : cell.is_null() ? ""
                               : cell.dump()) +
             ",";
    csv += csv_cell(exact(row["text"])) + "\n";
  }
  return csv;
}

Json item_json(const ListedItem& item) {
  return {{"text", item.text}, {"location", or_null(item.location)}, {"line", item.line}};
}

}  // namespace

Json inventory_json(const Inventory& inventory, bool is_for_page) {
  Json json{{"format", 1},
            {"labels", Json::array()},
            {"missing", inventory.missing ? Json::array() : Json()}};
  for (size_t i = 0; const Label& label : inventory.labels) {
    json["labels"].push_back(
        label_json(label, is_for_page ? data_url("image/jpeg", label.crop)
                                      : fmt::format("{}/{}", kCropsFolder, crop_name(i++))));
  }
  for (const ListedItem& item : inventory.missing.value_or(std::vector<ListedItem>()))
    json["missing"].push_back(item_json(item));
  return json;
}

void write_inventory(const std::optional<Inventory>& inventory, OutputFolder& folder) {
  for (const char* name : {"barcodes.csv", "barcodes.json", "missing.csv"}) {
    if (folder.holds("barcodes.json")) folder.retire(name);
  }
  std::vector<OutputFolder::Copy> crops;
  if (inventory) {
    for (const Label& label : inventory->labels)
      crops.push_back({.name = crop_name(crops.size()), .content = label.crop});
    const Json json = inventory_json(*inventory);
    folder.add("barcodes.csv", csv_of(label_json({}, ""), json["labels"]));
    if (inventory->missing) folder.add("missing.csv", csv_of(item_json({}), json["missing"]));
    folder.add("barcodes.json", dump(json));
  }
  if (inventory || folder.holds("barcodes.json"))
    folder.replace_folder(kCropsFolder, std::move(crops));
}

std::string inventory_page(const Inventory& inventory, const Json& particulars,
                           const Warnings& warnings) {
  return bundle("scan", {{"inventory", inventory_json(inventory, true)},
                         {"particulars", particulars},
                         {"warnings", warnings}});
}

std::string inventory_text(const Inventory& inventory) {
  const std::vector<Label>& labels = inventory.labels;
  std::string text =
      fmt::format("{} {} read", labels.size(), labels.size() == 1 ? "label" : "labels");
  if (const auto count = std::ranges::count(labels, true, &Label::is_location); count > 0)
    text += fmt::format(", {} of them of locations", count);
  if (const auto count =
          std::ranges::count_if(labels, [](const Label& label) { return label.place.has_value(); });
      count > 0)
    text += fmt::format("; {} placed on the plan", count);
  if (!inventory.missing) return text + ".\n";
  using Listing = Label::Listing;
  const size_t unlocated = inventory.count(Listing::kUnlocated);
  return text +
         fmt::format(
             ".\nAgainst the list: {} as expected, {} missing, {} misplaced, {} unexpected{}.\n",
             inventory.count(Listing::kExpected), inventory.missing->size(),
             inventory.count(Listing::kMisplaced), inventory.count(Listing::kUnexpected),
             unlocated == 0 ? "" : fmt::format(", {} at no known location", unlocated));
}

}  // namespace onplan
