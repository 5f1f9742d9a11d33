// Reads the list of what a stocktaking should find. docs/barcodes.md describes it.
#pragma once

#include "inspect/inventory.h"

namespace onplan {

/// `list` may be empty.
StockRules read_stock_rules(const std::filesystem::path& list, std::vector<std::string> locations);

}  // namespace onplan
