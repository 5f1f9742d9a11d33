// onplan scan
#include "survey/scan.h"

#include <fmt/core.h>

#include "commands.h"
#include "report/inventory_folder.h"
#include "report/stock_list.h"

namespace onplan {
namespace {

struct ScanArguments {
  std::filesystem::path input;
  SurveyOptions options;
  std::vector<std::string> without;
};

std::string sources_text(const ScanResult& result) {
  const std::string pictures = counted(result.pictures, "picture");
  const std::string videos =
      fmt::format("{} of {}", counted(result.videos, "video"), counted(result.frames, "frame"));
  return result.videos == 0     ? pictures
         : result.pictures == 0 ? videos
                                : pictures + " and " + videos;
}

// A few are shown at once, which is all that one photo needs.
std::string codes_text(const Inventory& inventory) {
  constexpr size_t kMostShown = 10;
  std::string text;
  for (const Label& label : inventory.labels) {
    const std::string quoted = dump(label.code.text, -1);
    text += fmt::format("  {:<11}{}", name_of(label.code.symbology), quoted);
  }
  return inventory.labels.size() <= kMostShown ? text : "";
}

ExitStatus run_scan(const ScanArguments& arguments, Console& console) {
  const SurveyOptions& given = arguments.options;
  const auto has = [&](const char* stage) {
    return std::ranges::count(arguments.without, stage) == 0;
  };
  const ScanOptions options{{has("key-frames"), has("regions"), has("direction"), has("bar-model")},
                            read_stock_rules(given.expect, given.locations),
                            given.image_topic};
  OutputFolder folder(given.output, {arguments.input, given.expect}, {"barcodes.json"});
  spare_site_results(given.output);
  if (folder.holds(kCropsFolder) && !folder.holds("barcodes.json"))
    throw InputError(given.output / kCropsFolder, "",
                     "this is not of an earlier scan, and would be replaced",
                     "Give -o another folder");
  Warnings warnings;
  const ScanResult result = scan_files(arguments.input, options, warnings, console.progress());
  const std::filesystem::path source =
      std::filesystem::weakly_canonical(arguments.input).filename();
  Json particulars =
      Json::array({Json::array({"Source", source}), Json::array({"Read", sources_text(result)})});
  if (!given.expect.empty()) particulars.push_back(Json::array({"List", given.expect.filename()}));
  folder.add("report.html", inventory_page(result.inventory, particulars, warnings));
  write_inventory(result.inventory, folder);
  folder.commit();

  Json json = inventory_json(result.inventory);
  json.update({{"pictures", result.pictures},
               {"videos", result.videos},
               {"frames", result.frames},
               {"frames_read", result.frames_read},
               {"nothing_read_in", result.empty_files},
               {"warnings", warnings}});
  const size_t empty = result.empty_files.size();
  console.print(fmt::format("{}: {}{}{}Table: {}\nReport: {}\n", sources_text(result),
                            inventory_text(result.inventory), codes_text(result.inventory),
                            empty == 0 || result.inventory.labels.empty()
                                ? ""
                                : fmt::format("Nothing was read in {}; --json names them.\n",
                                              counted(empty, "file")),
                            (given.output / "barcodes.csv").string(),
                            std::filesystem::absolute(given.output / "report.html").string()),
                json, warnings);
  return kDone;
}

}  // namespace

void add_scan(Console& console) {
  const auto arguments = std::make_shared<ScanArguments>();
  CLI::App& command = console.add_command(
      "scan",
      {"Survey", "Read the barcodes in pictures or videos, and check them against a list",
       "onplan scan aisle-3.mp4 --locations 'RM*' --expect stock.csv -o aisle-3"},
      [&console, arguments] { return run_scan(*arguments, console); });
  add_path(command, "PICTURES_OR_VIDEO", arguments->input,
           "A picture, a video, a bag, or a folder with pictures and videos in or below it")
      ->required();
  add_output(command, arguments->options.output)->required();
  add_stock_flags(command, arguments->options, "Options");
  command
      .add_option("--image-topic", arguments->options.image_topic,
                  "The camera of a bag; found unasked")
      ->type_name("NAME");
  command
      .add_option(
          "--without", arguments->without,
          "Leave out stages, to see what they are worth: key-frames, regions, direction, bar-model")
      ->type_name("A,B")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::IsMember({"key-frames", "regions", "direction", "bar-model"}).description(""));
}

}  // namespace onplan
