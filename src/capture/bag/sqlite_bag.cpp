// The SQLite storage of rosbag2: a table of topics and a table of messages.
#include <fmt/core.h>
#include <sqlite3.h>

#include <cctype>
#include <map>
#include <memory>
#include <optional>

#include "capture/bag/sqlite_leaves.h"
#include "core/files.h"
#include "onplan/error.h"

namespace onplan {
namespace {

namespace fs = std::filesystem;
using Database = std::unique_ptr<sqlite3, int (*)(sqlite3*)>;
using Statement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

// `immutable` keeps SQLite from putting lock and journal files beside the user's.
Database open_database(const fs::path& file, bool immutable) {
  std::string uri = "file:";
  for (const unsigned char letter : fs::absolute(file).lexically_normal().string()) {
    uri += std::isalnum(letter) != 0 ? std::string(1, static_cast<char>(letter))
                                     : fmt::format("%{:02X}", letter);
  }
  if (immutable) uri += "?immutable=1";
  sqlite3* database = nullptr;
  sqlite3_open_v2(uri.c_str(), &database,
                  SQLITE_OPEN_URI | (immutable ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE),
                  nullptr);
  // Without this, a file that is shorter than its header says is refused whole.
  sqlite3_db_config(database, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);
  sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
  return {database, sqlite3_close};
}

Statement prepare(const Database& database, const char* query, const fs::path& file) {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(database.get(), query, -1, &statement, nullptr) != SQLITE_OK) {
    throw InputError(
        file, "",
        fmt::format("this is not a readable ROS 2 bag ({})", sqlite3_errmsg(database.get())),
        "Give the .db3 file that `ros2 bag record` wrote, or copy it again");
  }
  return {statement, sqlite3_finalize};
}

std::string_view bytes_in(const Statement& row, int column) {
  const void* bytes = sqlite3_column_blob(row.get(), column);
  return {static_cast<const char*>(bytes),
          static_cast<size_t>(sqlite3_column_bytes(row.get(), column))};
}

std::map<std::int64_t, Channel> read_channels(const Database& database, const fs::path& file) {
  const Statement row =
      prepare(database, "SELECT id, name, type, serialization_format FROM topics", file);
  std::map<std::int64_t, Channel> channels;
  while (sqlite3_step(row.get()) == SQLITE_ROW) {
    channels[sqlite3_column_int64(row.get(), 0)] = {
        std::string(bytes_in(row, 1)), plain_type(bytes_in(row, 2)),
        bytes_in(row, 3) == "cdr" ? Encoding::kCdr : Encoding::kOther};
  }
  return channels;
}

// Returns the number of messages read if some could not be.
std::optional<size_t> read_messages(const Database& database, const BagFile& file,
                                    const MessageVisitor& visit) {
  std::map<std::int64_t, Channel> channels = read_channels(database, file.named);
  const Statement row = prepare(
      database, "SELECT id, topic_id, timestamp, data FROM messages WHERE id >= ? ORDER BY id",
      file.named);
  // A lost page stops a query, so look past it: row by row at first, then in growing steps.
  constexpr int kMostFailures = 2000;
  size_t count = 0;
  bool damaged = false;
  std::int64_t next = 0;
  std::int64_t after_last = 0;
  for (int failures = 0; failures < kMostFailures; ++failures) {
    sqlite3_reset(row.get());
    sqlite3_bind_int64(row.get(), 1, next);
    int status = SQLITE_OK;
    while ((status = sqlite3_step(row.get())) == SQLITE_ROW) {
      const std::int64_t id = sqlite3_column_int64(row.get(), 0);
      if (id < next || id >= 1LL << 62) continue;
      next = after_last = id + 1;
      failures = 0;
      ++count;
      visit({channels[sqlite3_column_int64(row.get(), 1)],
             sqlite3_column_int64(row.get(), 2) % (1LL << 62), bytes_in(row, 3)});
    }
    if (status == SQLITE_DONE) break;
    damaged = true;
    next += 1 + failures / 100;
  }
  if (!damaged) return std::nullopt;
  visit_stray_messages(file.plain, after_last,
                       [&](std::int64_t topic, Nanoseconds recorded, std::string_view data) {
                         ++count;
                         visit({channels[topic], recorded, data});
                       });
  return count;
}

}  // namespace

void read_sqlite_bag(const BagFile& file, const MessageVisitor& visit, Warnings& losses) {
  // After a crash the newest messages are in the write-ahead log. Replaying it changes the
  // database, so that is done on a copy.
  fs::path source = file.plain;
  std::optional<ScratchFolder> scratch;
  const fs::path log = source.string() + "-wal";
  if (fs::is_regular_file(log) && fs::file_size(log) > 0) {
    source = scratch.emplace().path() / "bag.db3";
    for (const auto& [from, to] :
         {std::pair(file.plain, source), std::pair(log, fs::path(source.string() + "-wal"))}) {
      fs::copy_file(from, to);
      fs::permissions(to, fs::perms::owner_write, fs::perm_options::add);
    }
  }
  if (const auto count = read_messages(open_database(source, !scratch), file, visit)) {
    losses.push_back(fmt::format(
        "{}: the database is cut off or damaged; {} whole messages were read and the rest is lost.",
        file.named.filename().string(), *count));
  }
}

}  // namespace onplan
