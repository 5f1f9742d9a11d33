#include "inspect/ticking_off.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "core/text.h"

namespace onplan {
namespace {

using barcode::Symbology;
using Items = std::vector<const ListedItem*>;

// Spreadsheets drop leading zeros, which mean nothing in a trade item's number.
std::string as_number(std::string text) {
  return text.find_first_not_of("0123456789") == std::string::npos
             ? text.erase(0, text.find_first_not_of('0'))
             : text;
}

// GS1 fields are typed with their numbers in brackets.
std::string as_fields(std::string text) {
  std::erase_if(text, [](char c) { return c == '(' || c == ')' || c == '\x1D'; });
  return text;
}

// What is left of a code however it was typed.
std::string loosely(std::string text) {
  std::erase_if(text, [](unsigned char c) { return std::isalnum(c) == 0; });
  return as_number(lower_case(text));
}

// UPC-E leaves zeros out of a UPC-A, and its seventh digit says where.
std::string expanded(const std::string& upc) {
  if (upc[6] <= '2') return upc.substr(0, 3) + upc[6] + "0000" + upc.substr(3, 3) + upc[7];
  if (upc[6] >= '5') return upc.substr(0, 6) + "0000" + upc.substr(6);
  const size_t kept = upc[6] - '0' + 1;
  return upc.substr(0, kept) + "00000" + upc.substr(kept, 6 - kept) + upc[7];
}

// The GTIN or SSCC that a code carries, in each of its spellings.
std::vector<std::string> trade_numbers_of(const barcode::Code& code) {
  const auto& [symbology, text, is_gs1] = code;
  if (symbology == Symbology::kUpcE && text.size() == 8) return {text, expanded(text)};
  if ((symbology >= Symbology::kEan13 && symbology <= Symbology::kUpcE) ||
      (symbology == Symbology::kItf && text.size() == 14))
    return {text};
  if (!is_gs1 && symbology != Symbology::kDataBar) return {};
  if (text.starts_with("00") && text.size() >= 20) return {text.substr(2, 18)};
  if (text.starts_with("01") && text.size() >= 16) return {text.substr(2, 14)};
  return {};
}

class StockList {
 public:
  explicit StockList(std::span<const ListedItem> items) {
    for (const ListedItem& item : items) {
      by_text_[item.text].push_back(&item);
      by_number_[as_number(item.text)].push_back(&item);
      by_fields_[as_fields(item.text)].push_back(&item);
    }
  }

  const Items& items_for(const barcode::Code& code) {
    if (const Items& whole = by_fields_[as_fields(code.text)]; code.is_gs1 && !whole.empty())
      return whole;
    for (const std::string& number : trade_numbers_of(code)) {
      if (const Items& items = by_number_[as_number(number)]; !items.empty()) return items;
    }
    return by_text_[code.text];
  }

 private:
  std::map<std::string, Items> by_text_;
  std::map<std::string, Items> by_number_;
  std::map<std::string, Items> by_fields_;
};

}  // namespace

std::vector<ListedItem> tick_off(std::vector<Label>& labels, std::span<const ListedItem> items,
                                 bool checks_locations) {
  using Listing = Label::Listing;
  StockList list(items);
  std::set<const ListedItem*> found;
  for (Label& label : labels) {
    const Items& listed = list.items_for(label.code);
    if (listed.empty()) {
      if (!label.is_location) label.listing = Listing::kUnexpected;
      continue;
    }
    label.listing = label.location.empty() ? Listing::kUnlocated : Listing::kMisplaced;
    for (const ListedItem* item : listed) {
      const bool is_there =
          !label.location.empty() && as_number(item->location) == as_number(label.location);
      if (checks_locations && !label.is_location && !item->location.empty() && !is_there) continue;
      label.listing = Listing::kExpected;
      label.listed_location = item->location;
      found.insert(item);
    }
  }
  for (const Listing listing : {Listing::kMisplaced, Listing::kUnlocated}) {
    for (Label& label : labels) {
      if (label.listing != listing) continue;
      const Items& listed = list.items_for(label.code);
      const auto is_found = [&](const ListedItem* item) { return found.contains(item); };
      // It may be a second view of what was found, and then proves nothing more.
      if (listing == Listing::kUnlocated && std::ranges::any_of(listed, is_found)) continue;
      const auto open = std::ranges::find_if_not(listed, is_found);
      const ListedItem* meant = open == listed.end() ? listed.front() : *open;
      label.listed_location = meant->location;
      found.insert(meant);
    }
  }
  std::vector<ListedItem> missing;
  std::ranges::copy_if(items, std::back_inserter(missing),
                       [&](const ListedItem& item) { return !found.contains(&item); });
  return missing;
}

void doubt_list(const Inventory& inventory, const StockRules& rules, Warnings& warnings) {
  if (!rules.expected || !inventory.missing) return;
  std::map<std::string, std::string> strangers;
  std::map<std::string, std::string> locations;
  for (const Label& label : inventory.labels) {
    if (label.is_location) locations[loosely(label.code.text)] = label.code.text;
    if (label.listing == Label::Listing::kUnexpected)
      strangers[loosely(label.code.text)] = label.code.text;
  }
  const auto point_out_twin = [&](const auto& items, std::string ListedItem::*cell,
                                  const auto& read) {
    for (const ListedItem& item : items) {
      const auto twin = read.find(loosely(item.*cell));
      if (twin == read.end() || twin->first.empty() ||
          (cell == &ListedItem::location && as_number(item.location) == as_number(twin->second)))
        continue;
      warnings.push_back(
          fmt::format("Line {} of the list has {}, and {} was read. They count as different; check "
                      "how the list is typed.",
                      item.line, excerpt(item.*cell), excerpt(twin->second)));
      return true;
    }
    return false;
  };
  point_out_twin(*rules.expected, &ListedItem::location, locations);
  if (!point_out_twin(*inventory.missing, &ListedItem::text, strangers) && !strangers.empty() &&
      !rules.expected->empty() && inventory.missing->size() == rules.expected->size())
    warnings.push_back(
        fmt::format("None of the list's codes, such as {}, was read. If another column holds them, "
                    "head it `barcode`.",
                    excerpt(rules.expected->front().text)));
}

}  // namespace onplan
