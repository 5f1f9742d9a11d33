// An inventory's files, which `scan`, `survey` and `mission` all write.
#pragma once

#include "core/output_folder.h"
#include "inspect/inventory.h"
#include "report/json.h"

namespace onplan {

inline constexpr const char* kCropsFolder = "barcode-crops";

/// That of `barcodes.json`. For a page, it holds the crops themselves in place of their names.
Json inventory_json(const Inventory& inventory, bool is_for_page = false);

/// With none, those of an earlier result are removed.
void write_inventory(const std::optional<Inventory>& inventory, OutputFolder& folder);

/// A page of its own. `particulars` are pairs of a name and a value.
std::string inventory_page(const Inventory& inventory, const Json& particulars,
                           const Warnings& warnings);

/// A few lines for the terminal.
std::string inventory_text(const Inventory& inventory);

}  // namespace onplan
