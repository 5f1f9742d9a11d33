#include "report/bcf.h"

#include <fmt/core.h>

#include <pugixml.hpp>
#include <random>
#include <set>
#include <sstream>

#include "core/files.h"
#include "core/parallel.h"
#include "core/text.h"
#include "core/zip.h"
#include "report/deviations.h"
#include "report/inspection_pictures.h"

namespace onplan {
namespace {

using Node = pugi::xml_node;

struct BcfTopic {
  const Storey* storey = nullptr;
  std::string guid;
  std::string type;
  std::string title;
  std::string label;
  std::string description;
  Nanoseconds created = 0;
  Box2 view;
  std::function<std::string()> snapshot;
  std::string element;
  Region lines;
  std::filesystem::path picture;

  std::string name_of_picture() const { return "frame" + picture.extension().string(); }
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

BcfTopic topic_of(const Findings& findings, const Inspection& inspection,
                  const Deviation& deviation, const std::string& name) {
  const Storey& storey = findings.storey_of(inspection);
  const Vec2& middle = deviation.box.pose.translation();
  return {
      .storey = &storey,
      .guid = guid_named(name),
      .type = "Issue",
      .title = headline_of(deviation) + (deviation.name.empty() ? "" : ": " + deviation.name),
      .label = std::string(name_of(deviation.condition)),
      .description = fmt::format("{}\n{} on {}, at {:.2f}, {:.2f}. From {}; ± gives 95% intervals.",
                                 account_of(deviation), deviation.id, storey.name, middle.x(),
                                 middle.y(), findings.capture.filename().string()),
      .created = findings.date.value_or(findings.capture_written),
      .view = view_of(deviation),
      .snapshot = [&] { return snapshot(storey, inspection.map, deviation); },
      .element = deviation.id,
      .lines = deviation.built};
}

// The first line, cut at a word if it is long.
std::string title_of(const Note& note) {
  constexpr size_t kLongest = 100;
  const std::string_view text = trim(note.text);
  const std::string line(text.substr(0, text.find('\n')));
  if (line.size() <= kLongest) return line.empty() ? "Note" : line;
  size_t end = std::min(line.rfind(' ', kLongest), kLongest);
  while (end > 0 && (line[end] & 0xC0) == 0x80) --end;
  return line.substr(0, end) + "…";
}

BcfTopic topic_of(const Findings& findings, const Note& note) {
  const Storey& storey = findings.plan.storeys[note.storey];
  const auto draw = [&] {
    const auto same = std::ranges::find(findings.inspected, note.storey, [](const auto& each) {
      return each.inspection.placement.storey;
    });
    const OccupancyMap nothing;
    return snapshot(storey, same == findings.inspected.end() ? nothing : same->inspection.map,
                    note.position);
  };
  return {.storey = &storey,
          .guid = guid_named("note " + note.id),
          .type = "Comment",
          .title = title_of(note),
          .label = "note",
          .description = fmt::format(
              "{}\nOn {}, at {:.2f}, {:.2f}. From {}{}.", note.text, storey.name, note.position.x(),
              note.position.y(), findings.capture.filename().string(),
              note.moment ? fmt::format(", at time {:.2f}", to_seconds(*note.moment)) : ""),
          .created = note.written,
          .view = view_round(note.position),
          .snapshot = draw,
          .lines = {Rectangle{{note.position, kPi / 4}, {0.3, 0.3}}.ring()},
          .picture = note.picture};
}

std::vector<BcfTopic> topics_of(const Findings& findings) {
  std::vector<BcfTopic> topics;
  std::set<std::string> names;
  for (const InspectedStorey& each : findings.inspected) {
    for (const Deviation& deviation : each.inspection.deviations) {
      if (!deviation.is_flagged()) continue;
      std::string name = lasting_name(findings, findings.storey_of(each.inspection), deviation);
      while (!names.insert(name).second) name += "+";
      topics.push_back(topic_of(findings, each.inspection, deviation, name));
    }
  }
  for (const Note& note : findings.notes) topics.push_back(topic_of(findings, note));
  return topics;
}

std::string markup_of(const Findings& findings, const BcfTopic& issue, size_t number) {
  const std::string& guid = issue.guid;
  pugi::xml_document document;
  Node markup = document.append_child("Markup");
  Node file = markup.append_child("Header").append_child("File");
  file.append_attribute("isExternal") = true;
  add_text(file, "Filename", findings.plan.files.front().filename());
  Node topic = markup.append_child("Topic");
  topic.append_attribute("Guid") = guid.c_str();
  topic.append_attribute("TopicType") = issue.type.c_str();
  topic.append_attribute("TopicStatus") = "Open";
  add_text(topic, "Title", issue.title);
  add_text(topic, "Index", std::to_string(number));
  add_text(topic, "Labels", issue.label);
  add_text(topic, "CreationDate", format_date(issue.created));
  add_text(topic, "CreationAuthor", "onplan");
  add_text(topic, "Description", issue.description);
  Node viewpoint = markup.append_child("Viewpoints");
  viewpoint.append_attribute("Guid") = guid_named(guid).c_str();
  add_text(viewpoint, "Viewpoint", "viewpoint.bcfv");
  add_text(viewpoint, "Snapshot", "snapshot.png");
  if (!issue.picture.empty()) {
    Node frame = markup.append_child("Viewpoints");
    frame.append_attribute("Guid") = guid_named(guid + " frame").c_str();
    add_text(frame, "Snapshot", issue.name_of_picture());
  }
  return text_of(document);
}

// Looks down on the storey as the snapshot does, with all that is above cut away.
std::string viewpoint_of(const BcfTopic& issue) {
  constexpr double kClippedAbove = 1.8;  // Metres above the storey.
  const double top = issue.storey->elevation + kClippedAbove;
  const auto lifted = [](const Vec2& point, double z) { return Vec3(point.x(), point.y(), z); };
  pugi::xml_document document;
  Node info = document.append_child("VisualizationInfo");
  info.append_attribute("Guid") = guid_named(issue.guid).c_str();
  Node components = info.append_child("Components");
  if (is_ifc_guid(issue.element))
    components.append_child("Selection").append_child("Component").append_attribute("IfcGuid") =
        issue.element.c_str();
  components.append_child("Visibility").append_attribute("DefaultVisibility") = true;
  const Box2& view = issue.view;
  const Node camera = info.append_child("OrthogonalCamera");
  add_vector(camera, "CameraViewPoint", lifted(view.center(), top + 1));
  add_vector(camera, "CameraDirection", {0, 0, -1});
  add_vector(camera, "CameraUpVector", {0, 1, 0});
  add_text(camera, "ViewToWorldScale", fmt::format("{:.3f}", view.sizes().y()));
  Node lines = issue.lines.empty() ? Node() : info.append_child("Lines");
  for (const auto& [from, to] : edges_of(issue.lines)) {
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
  const std::vector<BcfTopic> topics = topics_of(findings);
  pugi::xml_document version;
  version.append_child("Version").append_attribute("VersionId") = "2.1";
  add_text(version.first_child(), "DetailedVersion", "2.1");
  std::vector<ZipMember> members(1 + 3 * topics.size(), {"bcf.version", text_of(version)});
  parallel_for(topics.size(), [&](size_t i) {
    const BcfTopic& topic = topics[i];
    const std::string& guid = topic.guid;
    members[1 + 3 * i] = {guid + "/markup.bcf", markup_of(findings, topic, i + 1)};
    members[2 + 3 * i] = {guid + "/viewpoint.bcfv", viewpoint_of(topic)};
    members[3 + 3 * i] = {guid + "/snapshot.png", topic.snapshot()};
  });
  for (const BcfTopic& topic : topics) {
    if (!topic.picture.empty())
      members.push_back({topic.guid + "/" + topic.name_of_picture(), read_file(topic.picture)});
  }
  return zipped(members);
}

}  // namespace onplan
