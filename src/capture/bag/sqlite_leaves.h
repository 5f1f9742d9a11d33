// Finds the messages of a damaged SQLite bag page by page, without the database's help.
#pragma once

#include "capture/bag/container.h"

namespace onplan {

using RowVisitor =
    std::function<void(std::int64_t topic, Nanoseconds recorded, std::string_view data)>;

/// Visits the whole messages from the id `first_id` on.
void visit_stray_messages(const std::filesystem::path& file, std::uint64_t first_id,
                          const RowVisitor& visit);

}  // namespace onplan
