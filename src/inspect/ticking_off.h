// Checks the labels that were read against a list of what should be there.
#pragma once

#include "inspect/inventory.h"

namespace onplan {

/// Sets each label's listing, and returns what is missing.
std::vector<ListedItem> tick_off(std::vector<Label>& labels, std::span<const ListedItem> items,
                                 bool checks_locations);

}  // namespace onplan
