#include "batch/manifest.h"

#include <fmt/core.h>

#include <set>

#include "core/table.h"
#include "core/text.h"
#include "onplan/error.h"
#include "survey_flags.h"

namespace onplan::batch {
namespace {

namespace fs = std::filesystem;

// "Plan resolution (m)" and "--plan_resolution" are `plan-resolution`.
std::string heading_of(std::string_view cell) {
  cell = cell.substr(0, cell.find_first_of("(["));
  std::string name =
      lower_case(trim(cell.substr(std::min(cell.find_first_not_of("#- "), cell.size()))));
  std::ranges::replace_if(
      name, [](char letter) { return letter == ' ' || letter == '_'; }, '-');
  return name;
}

bool has_other_unit(const std::string& heading) {
  const size_t bracket = heading.find_first_of("([");
  if (bracket == std::string::npos) return false;
  const std::string unit = lower_case(
      trim(heading.substr(bracket + 1, heading.find_first_of(")]/", bracket) - bracket - 1)));
  return unit != "m" && !unit.starts_with("met");
}

// From its headings on. Titles may stand above them.
std::vector<Table::Row> rows_from_headings(const fs::path& file) {
  std::optional<InputError> unclosed;
  for (const char separator : {',', ';', '\t', '|'}) {
    try {
      const Table table(file, true, separator);
      const auto headings = std::ranges::find_if(table.rows(), [](const Table::Row& row) {
        return std::ranges::count(row.cells, "plan", heading_of) > 0 &&
               std::ranges::count(row.cells, "capture", heading_of) > 0;
      });
      if (headings != table.rows().end()) return {headings, table.rows().end()};
    } catch (const InputError& fault) {
      unclosed = fault;
    }
  }
  throw unclosed.value_or(
      InputError(file, "", "no row has the headings `plan` and `capture`",
                 "Save it as CSV, with a first row such as site,visit,plan,capture"));
}

// As it was typed, unless only the name with slashes for backslashes exists.
std::string file_named(const std::string& cell, const fs::path& base) {
  std::string slashed = cell;
  std::ranges::replace(slashed, '\\', '/');
  std::error_code unreadable;
  return !fs::exists(base / cell, unreadable) && fs::exists(base / slashed, unreadable) ? slashed
                                                                                        : cell;
}

// "1,250" may be a thousand and more, and stays as it is, to be refused.
std::string number_named(const std::string& cell) {
  std::string pointed = cell;
  std::ranges::replace(pointed, ',', '.');
  const bool may_be_thousands =
      cell.size() > 4 && cell[cell.size() - 4] == ',' && !cell.starts_with("0,");
  return parse_number(pointed) && !may_be_thousands ? pointed : cell;
}

// A spreadsheet saves dates in its own way. Whether the day or the month comes before a slash is
// told by the whole column; if that cannot tell, the cell stays as it is, to be refused.
void write_dates_as_iso(std::span<Table::Row> rows, size_t column) {
  constexpr const char* kSlashed = "%2d/%2d/%4d%n";
  const auto date_of = [&](const Table::Row& row) {
    return column < row.cells.size() ? row.cells[column].substr(0, row.cells[column].find(' '))
                                     : "";
  };
  const auto parts_of = [&](const Table::Row& row, const char* form) {
    const std::string date = date_of(row);
    std::array<int, 3> parts{};
    int length = 0;
    // NOLINTNEXTLINE(cert-err34-c)
    const int count = std::sscanf(date.c_str(), form, parts.data(), &parts[1], &parts[2], &length);
    return count == 3 && length == std::ssize(date) ? parts : std::array<int, 3>();
  };
  const auto has_day_at = [&](size_t place) {
    return std::ranges::any_of(
        rows, [&](const Table::Row& row) { return parts_of(row, kSlashed)[place] > 12; });
  };
  const bool is_day_first = has_day_at(0);
  const bool is_month_first = has_day_at(1);
  for (Table::Row& row : rows) {
    auto [day, month, year] = parts_of(row, kSlashed);
    if (is_day_first == is_month_first && day != month) continue;
    if (is_month_first) std::swap(day, month);
    if (year == 0) std::tie(day, month, year) = std::tuple_cat(parts_of(row, "%2d.%2d.%4d%n"));
    if (year == 0) std::tie(year, month, day) = std::tuple_cat(parts_of(row, "%4d/%2d/%2d%n"));
    if (year > 1000)
      row.cells[column].replace(0, date_of(row).size(),
                                fmt::format("{}-{:02}-{:02}", year, month, day));
  }
}

void add_flag(const CLI::Option& option, const std::string& cell, const fs::path& base, Job& job) {
  const std::string name = option.get_name();
  const std::string type = option.get_type_name();
  if (option.get_expected_min() == 0) {
    const std::string word = lower_case(cell);
    if (word == "yes" || word == "true" || word == "1" || word == "x") {
      job.flags.push_back(name);
    } else if (word != "no" && word != "false" && word != "0") {
      job.fault = fmt::format("`{}` is {}. Write yes or no.", name.substr(2), excerpt(cell));
    }
  } else if (name == "--tie" || name == "--anchor" || name == "--locations") {
    for (const std::string_view word : split_words(cell))
      job.flags.push_back(fmt::format("{}={}", name, word));
  } else {
    const bool is_number = type == "M" || type == "N" || type == "U";
    job.flags.push_back(name + "=" + (is_number ? number_named(cell) : file_named(cell, base)));
  }
}

// For any file system, and for a link with no escapes in ASCII.
std::string folder_name(std::string text) {
  constexpr size_t kLongest = 100;
  for (size_t at = 0; (at = text.find(kNoBreakSpace)) != std::string::npos;)
    text.replace(at, kNoBreakSpace.size(), " ");
  std::string name;
  for (const unsigned char letter : text) {
    if (name.size() >= kLongest && (letter & 0xC0) != 0x80) break;
    if (letter >= 0x80 || std::isalnum(letter) != 0 || letter == '_') {
      name += static_cast<char>(letter);
    } else if (!name.empty() && name.back() != '-') {
      name += '-';
    }
  }
  if (name.ends_with('-')) name.pop_back();
  return name.empty() ? "_" : name;
}

// Rows of one visit are told apart by their captures, so that none takes over another's folder when
// rows are moved or removed.
void name_folders(std::vector<Job>& jobs) {
  std::map<std::string, int> counts;
  for (Job& job : jobs) {
    if (job.site.empty()) job.site = fs::path(job.plan).stem();
    if (job.visit.empty()) job.visit = fs::path(job.capture).replace_extension();
    job.folder = folder_name(job.site) + "/" + folder_name(job.visit);
    ++counts[lower_case(job.folder)];
  }
  std::set<std::string> taken;
  for (Job& job : jobs) {
    if (counts[lower_case(job.folder)] > 1)
      job.folder += "-" + folder_name(fs::path(job.capture).replace_extension());
    const std::string plain = job.folder;
    for (int number = 2; !taken.insert(lower_case(job.folder)).second; ++number)
      job.folder = fmt::format("{}-{}", plain, number);
  }
}

}  // namespace

Manifest read_manifest(const fs::path& file, Warnings& warnings) {
  Manifest manifest{fs::absolute(file).lexically_normal()};
  const fs::path base = manifest.file.parent_path();
  std::vector<Table::Row> rows = rows_from_headings(file);
  CLI::App survey;
  SurveyArguments unused;
  add_survey_arguments(survey, unused);
  const std::map<std::string, std::string Job::*> own{{"site", &Job::site},
                                                      {"visit", &Job::visit},
                                                      {"plan", &Job::plan},
                                                      {"capture", &Job::capture}};
  std::vector<std::string> headings;
  std::vector<const CLI::Option*> options;
  for (const std::string& cell : rows.front().cells) {
    const std::string name = heading_of(cell);
    options.push_back(name.empty() || name == "output" || name == "help"
                          ? nullptr
                          : survey.get_option_no_throw("--" + name));
    if (options.back() == nullptr && !own.contains(name)) {
      if (!name.empty())
        warnings.push_back(
            fmt::format("The column {} is left aside: it is not site, visit, plan, capture or a "
                        "flag of `survey`.",
                        excerpt(cell)));
    } else if (options.back() != nullptr && options.back()->get_type_name() == "M" &&
               has_other_unit(cell)) {
      throw InputError(file, fmt::format("line {}", rows.front().line),
                       excerpt(cell) + " is not in metres",
                       "Give its values in metres, and head it (m)");
    } else if (std::ranges::count(headings, name) > 0) {
      throw InputError(file, fmt::format("line {}", rows.front().line),
                       "two columns are headed " + excerpt(name), "Keep one");
    }
    if (name == "date") write_dates_as_iso(rows, headings.size());
    headings.push_back(name);
  }

  for (const Table::Row& row : std::span(rows).subspan(1)) {
    if (row.is_remark && (row.cells.size() < 2 || row.cells[0].starts_with("# "))) continue;
    Job& job = manifest.jobs.emplace_back(Job{.line = row.line, .base = base});
    for (size_t i = 0; i < std::min(row.cells.size(), headings.size()); ++i) {
      if (own.contains(headings[i])) job.*own.at(headings[i]) = row.cells[i];
      if (options[i] != nullptr && !row.cells[i].empty())
        add_flag(*options[i], row.cells[i], base, job);
    }
    std::ranges::sort(job.flags);
    job.plan = file_named(job.plan, base);
    job.capture = file_named(job.capture, base);
    if (job.plan.empty() || job.capture.empty())
      job.fault = "it needs both a plan and a capture. Fill them in on every row.";
    if (row.cells.size() > headings.size())
      job.fault =
          "it has more cells than there are headings. Put a cell that holds the separator in "
          "double quotes.";
  }
  name_folders(manifest.jobs);
  if (manifest.jobs.empty())
    throw InputError(file, "", "it has headings and no rows", "Add a row for each capture");
  return manifest;
}

}  // namespace onplan::batch
