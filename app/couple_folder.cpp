// The result folder of `onplan couple run`.
#include <fmt/core.h>

#include "couple.h"
#include "couple/graph.h"
#include "report/bundle.h"
#include "report/json_file.h"

namespace onplan {
namespace {

// The tables of an earlier run's other channels would pass for this one's.
void retire_earlier_channels(const couple::Coupling& coupling, const std::filesystem::path& path,
                             OutputFolder& folder) {
  const Json earlier = json_if_sound(path / "couple.json");
  if (!earlier.contains("channels") || earlier.value("format", Json()) != 1) return;
  for (const Json& channel : earlier["channels"]) {
    const std::string name =
        channel.contains("name") && channel["name"].is_string() ? channel["name"] : "";
    if (couple::is_wire_name(name) &&
        std::ranges::count(coupling.channels, name, &couple::Channel::name) == 0)
      folder.retire(name + ".csv");
  }
}

}  // namespace

OutputFolder run_folder(const couple::Coupling& coupling, const std::filesystem::path& path) {
  OutputFolder folder(path, data_files_of(coupling), {"couple.json", "check.json"});
  retire_earlier_channels(coupling, path, folder);
  for (const couple::Channel& channel : coupling.channels) folder.retire(channel.name + ".csv");
  for (const char* name : {"report.html", "graph.svg", "couple.json"}) folder.retire(name);
  return folder;
}

Json couple_json(const couple::Coupling& coupling, const couple::Recorder& recorder,
                 const std::vector<std::string>& overrides) {
  Json channels = Json::array();
  for (size_t index = 0; index < coupling.channels.size(); ++index) {
    Json columns = Json::array();
    for (const couple::Trace& trace : recorder[index].traces) {
      double least = NAN;
      double greatest = NAN;
      for (const auto& [low, high] : trace.spans)
        std::tie(least, greatest) = std::pair(std::fmin(least, low), std::fmax(greatest, high));
      columns.push_back(
          {{"name", trace.name}, {"least", least}, {"greatest", greatest}, {"last", trace.last}});
    }
    channels.push_back({{"name", coupling.channels[index].name},
                        {"type", coupling.channels[index].type->name},
                        {"model", coupling.source_of(index).name},
                        {"interval", coupling.seconds(coupling.source_of(index).every)},
                        {"steps", recorder[index].steps},
                        {"digest", fmt::format("{:016x}", recorder[index].digest.value)},
                        {"columns", columns}});
  }
  return {{"format", 1},      {"tick", coupling.tick},           {"ticks", coupling.ticks},
          {"set", overrides}, {"warnings", recorder.warnings()}, {"channels", channels}};
}

void write_run(const couple::Coupling& coupling, couple::Recorder& recorder, const Json& result,
               OutputFolder& folder) {
  const std::string graph = couple::graph_svg(coupling);
  Json page = result;
  page["name"] = std::filesystem::canonical(coupling.folder).filename();
  page["graph"] = data_url("image/svg+xml", graph);
  for (size_t index = 0; index < coupling.channels.size(); ++index) {
    Json& channel = page["channels"][index];
    channel["unplotted"] = recorder[index].columns - recorder[index].traces.size();
    for (size_t column = 0; const couple::Trace& trace : recorder[index].traces)
      channel["columns"][column++]["spans"] = trace.spans;
  }
  recorder.hand_over(folder);
  folder.add("graph.svg", graph);
  folder.add("report.html", bundle("couple", page));
  folder.add("couple.json", dump(result));
  folder.commit();
}

}  // namespace onplan
