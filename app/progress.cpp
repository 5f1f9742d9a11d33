// onplan progress
#include <fmt/core.h>

#include "commands.h"
#include "report/progress_folder.h"

namespace onplan {
namespace {

struct ProgressArguments {
  std::vector<std::string> folders;
  std::filesystem::path output;
};

std::string visit_text(const Visit& visit, size_t index, std::span<const Biography> elements) {
  std::string text =
      visit.name + (visit.date ? ", " + format_date(*visit.date).substr(0, 10) : "") + "\n";
  for (const Share& share : shares_at(elements, index)) {
    const auto percent = [&](int count) { return 100.0 * count / share.total; };
    text += fmt::format(
        "  {}, {}s: {} of {} stand ({:.0f}%), {} of them moved; {} missing, {} not yet seen",
        share.storey, name_of(share.kind), share.standing(), share.total, percent(share.standing()),
        share.of(Condition::kMoved), share.of(Condition::kMissing), share.of(Condition::kUnseen));
    for (const Change change :
         {Change::kBuilt, Change::kRemoved, Change::kCorrected, Change::kShifted}) {
      if (share.of(change) > 0)
        text += fmt::format("\n    {} {} ({:.0f}%)", share.of(change), name_of(change),
                            percent(share.of(change)));
    }
    text += "\n";
  }
  for (const Biography& each : elements) {
    if (!each.is_extra() || each.changes[index] == Change::kNone) continue;
    const Vec2& middle = each.latest.box.pose.translation();
    text += fmt::format("  {}: an extra wall at {:.1f},{:.1f} was {}\n", each.storey, middle.x(),
                        middle.y(), name_of(each.changes[index]));
  }
  return text;
}

ExitStatus run_progress(const ProgressArguments& arguments, Console& console) {
  Warnings warnings;
  const std::vector<std::filesystem::path> folders(arguments.folders.begin(),
                                                   arguments.folders.end());
  const SiteRecord record = read_visits(folders, warnings);
  const std::vector<Biography> elements = follow_elements(record.visits);
  std::string text;
  for (size_t i = 0; i < record.visits.size(); ++i)
    text += visit_text(record.visits[i], i, elements);
  if (arguments.output.empty()) {
    text += "-o DIR writes this as tables and as a page with a timeline.\n";
  } else {
    OutputFolder folder(arguments.output, record.files, {"progress.json"});
    write_progress(record, elements, warnings, folder);
    text += fmt::format("Report: {}\n",
                        std::filesystem::absolute(arguments.output / "progress.html").string());
  }
  console.print(text, progress_json(record, elements, warnings), warnings);
  return kDone;
}

}  // namespace

void add_progress(Console& console) {
  const auto arguments = std::make_shared<ProgressArguments>();
  CLI::App& command =
      console.add_command("progress",
                          {"Survey", "Tell what was built, removed or corrected between visits",
                           "onplan progress week-1 week-2 week-3 -o progress"},
                          [&console, arguments] { return run_progress(*arguments, console); });
  command.add_option("DIR", arguments->folders, "The result folders of surveys on one plan")
      ->type_name("")
      ->required();
  add_output(command, arguments->output);
}

}  // namespace onplan
