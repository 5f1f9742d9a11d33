#include "couple/recorder.h"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <cmath>
#include <span>

#include "core/bytes.h"
#include "core/table.h"

namespace onplan::couple {
namespace {

constexpr Step kSpans = 600;
constexpr size_t kMostTraces = 12;

// An array has a column for each item if their number is small and fixed. Else it fills one cell.
bool is_spread(const Field& field) {
  constexpr std::int64_t kMostColumns = 64;
  std::int64_t items = 1;
  for (const Dimension& each : field.dimensions)
    items = each.varies() ? kMostColumns + 1 : items * each.length;
  return items <= kMostColumns;
}

struct Column {
  std::string heading;
  bool is_number;
};

void add_columns(const Field& field, size_t depth, const std::string& name,
                 std::vector<Column>& columns) {
  if (!is_spread(field)) {
    columns.push_back({name, false});
  } else if (depth < field.dimensions.size()) {
    for (std::int64_t i = 0; i < field.dimensions[depth].length; ++i)
      add_columns(field, depth + 1, fmt::format("{}[{}]", name, i), columns);
  } else if (field.type != nullptr) {
    for (const Field& part : field.type->fields)
      add_columns(part, 0, name + "." + part.name, columns);
  } else {
    columns.push_back({name, field.kind != Kind::kString});
  }
}

void add_cells(const Field& field, const Value& value, std::vector<const Value*>& cells) {
  if (value.is_primitive() || !is_spread(field)) {
    cells.push_back(&value);
  } else if (value.is_array()) {
    for (const Value& item : value) add_cells(field, item, cells);
  } else {
    for (size_t i = 0; const Value& part : value) add_cells(field.type->fields[i++], part, cells);
  }
}

double number_in(const Value& cell) {
  return cell.is_boolean() ? (cell.get<bool>() ? 1 : 0) : cell.get<double>();
}

void append_cell(const Value& cell, std::string& row) {
  row += ',';
  if (cell.is_number_float()) {
    fmt::format_to(std::back_inserter(row), FMT_COMPILE("{}"), cell.get<double>());
  } else if (cell.is_boolean()) {
    row += cell.get<bool>() ? '1' : '0';
  } else if (cell.is_number()) {
    row += std::to_string(cell.get<std::int64_t>());
  } else {
    row += csv_cell(cell.is_string() ? cell.get<std::string>() : text_of(cell));
  }
}

std::filesystem::path made(const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  return folder;
}

}  // namespace

std::string text_of(const Value& value) {
  if (value.is_number_float()) return fmt::format("{}", value.get<double>());
  if (value.is_primitive()) return value.dump(-1, ' ', false, Value::error_handler_t::replace);
  std::vector<std::string> parts;
  for (const auto& [name, part] : value.items())
    parts.push_back((value.is_object() ? '"' + name + "\": " : "") + text_of(part));
  return value.is_object() ? fmt::format("{{{}}}", fmt::join(parts, ", "))
                           : fmt::format("[{}]", fmt::join(parts, ", "));
}

Recorder::Recorder(const Coupling& coupling, const std::filesystem::path& folder)
    : coupling_(coupling), aside_(made(folder)) {
  for (const Channel& channel : coupling.channels) {
    std::vector<Column> columns;
    for (const Field& field : std::span(channel.type->fields).subspan(1))
      add_columns(field, 0, field.name == "time" ? "message.time" : field.name, columns);
    Recording& recording = recordings_.emplace_back();
    Sheet& sheet = sheets_.emplace_back(Sheet{.unwritten = "step,time"});
    const Step spans =
        std::min(kSpans, coupling.models[channel.source].steps_before(coupling.ticks));
    for (const auto& [heading, is_number] : columns) {
      if (is_number && ++recording.columns <= kMostTraces)
        recording.traces.push_back(
            {heading, sheet.headings.size(), {static_cast<size_t>(spans), {NAN, NAN}}});
      sheet.headings.push_back(heading);
      sheet.unwritten += "," + heading;
    }
    sheet.unwritten += '\n';
  }
}

void Recorder::add(size_t channel, std::string_view message) {
  constexpr size_t kBuffer = 1 << 16;
  const Type& type = *coupling_.channels[channel].type;
  Recording& recording = recordings_[channel];
  Value value;
  try {
    value = decode(type, message);
  } catch (const Malformed& fault) {
    throw InputError(coupling_.source_of(channel).file, fmt::format("step {}", recording.steps),
                     fmt::format("its message is no {}: {}", type.name, fault.what()),
                     "Keep each array within what its length's type can count");
  }
  cells_.clear();
  for (size_t i = 0; const Value& part : value) add_cells(type.fields[i++], part, cells_);
  cells_.erase(cells_.begin());

  std::string& rows = sheets_[channel].unwritten;
  const Tick tick = recording.steps * coupling_.source_of(channel).every;
  fmt::format_to(std::back_inserter(rows), FMT_COMPILE("{},{}"), recording.steps,
                 coupling_.seconds(tick));
  for (const Value* cell : cells_) append_cell(*cell, rows);
  rows += '\n';
  if (rows.size() > kBuffer) write_out(channel);
  trace(channel);
  recording.digest.add(message);
  ++recording.steps;
}

void Recorder::trace(size_t channel) {
  Recording& recording = recordings_[channel];
  const Step total = coupling_.source_of(channel).steps_before(coupling_.ticks);
  for (Trace& each : recording.traces) {
    each.last = number_in(*cells_[each.column]);
    auto& [least, greatest] = each.spans[recording.steps * std::ssize(each.spans) / total];
    if (std::isfinite(each.last))
      std::tie(least, greatest) =
          std::pair(std::fmin(least, each.last), std::fmax(greatest, each.last));
  }
  Sheet& sheet = sheets_[channel];
  for (size_t i = 0; i < cells_.size() && !sheet.has_warned; ++i) {
    sheet.has_warned = cells_[i]->is_number_float() && !std::isfinite(cells_[i]->get<double>());
    if (sheet.has_warned)
      warnings_.push_back(
          fmt::format("`{}` of the channel `{}` is {} at step {}. The models may have diverged; "
                      "try a shorter tick.",
                      sheet.headings[i], coupling_.channels[channel].name, text_of(*cells_[i]),
                      recording.steps));
  }
}

std::filesystem::path Recorder::file_of(size_t channel) const {
  return aside_.path() / (coupling_.channels[channel].name + ".csv");
}

void Recorder::write_out(size_t channel) {
  std::string& rows = sheets_[channel].unwritten;
  if (!std::ofstream(file_of(channel), std::ios::app).write(rows.data(), std::ssize(rows)).flush())
    throw std::system_error(errno, std::generic_category(),
                            "cannot write in " + aside_.path().parent_path().string());
  rows.clear();
}

void Recorder::hand_over(OutputFolder& folder) {
  for (size_t channel = 0; channel < sheets_.size(); ++channel) {
    write_out(channel);
    folder.adopt(file_of(channel).filename(), file_of(channel));
  }
}

}  // namespace onplan::couple
