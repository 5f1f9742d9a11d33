// Checks the labels that were read against a list of what should be there.
#pragma once

#include "inspect/inventory.h"

namespace onplan {

/// Sets each label's listing, and returns what is missing.
std::vector<ListedItem> tick_off(std::vector<Label>& labels, std::span<const ListedItem> items,
                                 bool checks_locations);

/// Points out the signs that the list is at fault, and not the stock.
void doubt_list(const Inventory& inventory, const StockRules& rules, Warnings& warnings);

}  // namespace onplan
