#include "report/bcf.h"

#include <fmt/core.h>

#include <pugixml.hpp>
#include <random>
#include <set>
#include <sstream>

#include "core/parallel.h"
#include "core/zip.h"
#include "report/deviations.h"
#include "report/inspection_pictures.h"

namespace onplan {
namespace {

using Node = pugi::xml_node;

struct BcfTopic {
  const Storey& storey;
  const OccupancyMap& seen;
  const Deviation& deviation;
  size_t number = 0;
  std::string guid;
};

// The same for the same name, so that importing a result twice makes no second issue.
std::string guid_named(const std::string& name) {
  std::seed_seq seed(name.begin(), name.end());
  std::array<std::uint32_t, 4> bits{};
  seed.generate(bits.begin(), bits.end());
  return fmt::format("{:08x}-{:04x}-4{:03x}-{:04x}-{:04x}{:08x}", bits[0], bits[1] >> 16,
                     bits[1] & 0xFFF, 0x8000 | (bits[2] >> 18), bits[2] & 0xFFFF, bits[3]);
}

bool is_ifc_guid(std::string_view id) {
  return id.size() == 22 && std::ranges::all_of(id, [](unsigned char c) {
           return std::isalnum(c) != 0 || c == '_' || c == '$';
         });
}

// XML has no way to write most control characters, nor bytes that are not UTF-8.
void add_text(Node parent, const char* name, const std::string& text) {
  std::string clean = Json::parse(dump(text)).get<std::string>();
  std::ranges::replace_if(
      clean, [](unsigned char c) { return c < ' ' && c != '\n'; }, ' ');
  parent.append_child(name).text() = clean.c_str();
}

void add_vector(Node parent, const char* name, const Vec3& vector) {
  const Node node = parent.append_child(name);
  for (const int i : {0, 1, 2})
    add_text(node, std::array{"X", "Y", "Z"}.at(i), fmt::format("{:.4f}", vector[i]));
}

std::string text_of(const pugi::xml_document& document) {
  std::ostringstream stream;
  stream << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  document.save(stream, "  ", pugi::format_default | pugi::format_no_declaration);
  return stream.str();
}

// An extra is known by its place, as its number depends on what else was found.
std::string lasting_name(const Findings& findings, const Storey& storey,
                         const Deviation& deviation) {
  const Vec2& middle = deviation.box.pose.translation();
  return fmt::format("{} {} {} {} {}", findings.plan.files.front().filename().string(),
                     findings.capture.filename().string(), findings.date.value_or(0), storey.name,
                     deviation.condition == Condition::kExtra
                         ? fmt::format("{:.0f},{:.0f}", middle.x(), middle.y())
                         : deviation.id);
}

std::string markup_of(const Findings& findings, const BcfTopic& issue, const std::string& guid) {
  const Deviation& deviation = issue.deviation;
  pugi::xml_document document;
  Node markup = document.append_child("Markup");
  Node file = markup.append_child("Header").append_child("File");
  file.append_attribute("isExternal") = true;
  add_text(file, "Filename", findings.plan.files.front().filename());
  Node topic = markup.append_child("Topic");
  topic.append_attribute("Guid") = guid.c_str();
  topic.append_attribute("TopicType") = "Issue";
  topic.append_attribute("TopicStatus") = "Open";
  add_text(topic, "Title",
           headline_of(deviation) + (deviation.name.empty() ? "" : ": " + deviation.name));
  add_text(topic, "Index", std::to_string(issue.number));
  add_text(topic, "Labels", std::string(name_of(deviation.condition)));
  add_text(topic, "CreationDate", format_date(findings.date.value_or(findings.capture_written)));
  add_text(topic, "CreationAuthor", "onplan");
  const Vec2& middle = deviation.box.pose.translation();
  add_text(topic, "Description",
           fmt::format("{}\n{} on {}, at {:.2f}, {:.2f}. From {}; ± gives 95% intervals.",
                       account_of(deviation), deviation.id, issue.storey.name, middle.x(),
                       middle.y(), findings.capture.filename().string()));
  Node viewpoint = markup.append_child("Viewpoints");
  viewpoint.append_attribute("Guid") = guid_named(guid).c_str();
  add_text(viewpoint, "Viewpoint", "viewpoint.bcfv");
  add_text(viewpoint, "Snapshot", "snapshot.png");
  return text_of(document);
}

// Looks down on the storey as the snapshot does, with all that is above cut away.
std::string viewpoint_of(const BcfTopic& issue, const std::string& guid) {
  constexpr double kClippedAbove = 1.8;  // Metres above the storey.
  const Deviation& deviation = issue.deviation;
  const double top = issue.storey.elevation + kClippedAbove;
  const auto lifted = [](const Vec2& point, double z) { return Vec3(point.x(), point.y(), z); };
  pugi::xml_document document;
  Node info = document.append_child("VisualizationInfo");
  info.append_attribute("Guid") = guid_named(guid).c_str();
  Node components = info.append_child("Components");
  if (is_ifc_guid(deviation.id))
    components.append_child("Selection").append_child("Component").append_attribute("IfcGuid") =
        deviation.id.c_str();
  components.append_child("Visibility").append_attribute("DefaultVisibility") = true;
  const Box2 view = view_of(deviation);
  const Node camera = info.append_child("OrthogonalCamera");
  add_vector(camera, "CameraViewPoint", lifted(view.center(), top + 1));
  add_vector(camera, "CameraDirection", {0, 0, -1});
  add_vector(camera, "CameraUpVector", {0, 1, 0});
  add_text(camera, "ViewToWorldScale", fmt::format("{:.3f}", view.sizes().y()));
  Node lines = deviation.built.empty() ? Node() : info.append_child("Lines");
  for (const auto& [from, to] : edges_of(deviation.built)) {
    const Node line = lines.append_child("Line");
    add_vector(line, "StartPoint", lifted(from, top - 0.01));
    add_vector(line, "EndPoint", lifted(to, top - 0.01));
  }
  const Node plane = info.append_child("ClippingPlanes").append_child("ClippingPlane");
  add_vector(plane, "Location", lifted(view.center(), top));
  add_vector(plane, "Direction", {0, 0, 1});
  return text_of(document);
}

}  // namespace

std::string bcf_archive(const Findings& findings) {
  std::vector<BcfTopic> topics;
  std::set<std::string> names;
  for (const InspectedStorey& each : findings.inspected) {
    for (const Deviation& deviation : each.inspection.deviations) {
      if (!deviation.is_flagged()) continue;
      const Storey& storey = findings.storey_of(each.inspection);
      std::string name = lasting_name(findings, storey, deviation);
      while (!names.insert(name).second) name += "+";
      topics.push_back(
          {storey, each.inspection.map, deviation, topics.size() + 1, guid_named(name)});
    }
  }
  pugi::xml_document version;
  version.append_child("Version").append_attribute("VersionId") = "2.1";
  add_text(version.first_child(), "DetailedVersion", "2.1");
  std::vector<ZipMember> members(1 + 3 * topics.size(), {"bcf.version", text_of(version)});
  parallel_for(topics.size(), [&](size_t i) {
    const BcfTopic& topic = topics[i];
    const std::string& guid = topic.guid;
    members[1 + 3 * i] = {guid + "/markup.bcf", markup_of(findings, topic, guid)};
    members[2 + 3 * i] = {guid + "/viewpoint.bcfv", viewpoint_of(topic, guid)};
    members[3 + 3 * i] = {guid + "/snapshot.png",
                          snapshot(topic.storey, topic.seen, topic.deviation)};
  });
  return zipped(members);
}

}  // namespace onplan
