#include "ros2/node.h"

#include <fmt/core.h>
#include <net/if.h>
#include <sys/socket.h>

#include <regex>

#include "core/text.h"
#include "onplan/error.h"

namespace onplan::ros2 {
namespace {

constexpr std::string_view kLoopback = "lo";

dds_entity_t checked(dds_entity_t entity, std::string_view what) {
  if (entity < 0)
    throw std::runtime_error(fmt::format("DDS cannot make {}: {}", what, dds_strretcode(entity)));
  return entity;
}

dds_domainid_t domain_id() {
  const char* text = std::getenv("ROS_DOMAIN_ID");
  if (text == nullptr || *text == 0) return 0;
  const double number = parse_number(text).value_or(-1);
  if (!(number >= 0 && number <= 232) || number != static_cast<int>(number))
    throw InputError("", "ROS_DOMAIN_ID", excerpt(text) + " is not a domain",
                     "Set it to a whole number from 0 to 232");
  return static_cast<dds_domainid_t>(number);
}

// The loopback has no multicast, so there it calls at the ports of the first hundred participants.
std::string configuration_for(const std::string& interface) {
  if (interface.empty() || interface == kLoopback) {
    return "<General><Interfaces><NetworkInterface address='127.0.0.1'/></Interfaces>"
           "<AllowMulticast>false</AllowMulticast></General>"
           "<Discovery><ParticipantIndex>auto</ParticipantIndex>"
           "<MaxAutoParticipantIndex>100</MaxAutoParticipantIndex>"
           "<Peers><Peer address='127.0.0.1'/></Peers></Discovery>";
  }
  if (!std::regex_match(interface, std::regex(R"([\w.:-]+)")) ||
      if_nametoindex(interface.c_str()) == 0)
    throw InputError("", "--interface",
                     "this machine has no network interface " + excerpt(interface),
                     "Choose one that `ip link` lists");
  return fmt::format("<General><Interfaces><NetworkInterface name='{}'/></Interfaces></General>",
                     interface);
}

// Cyclone sends through the interface that it is given, but listens on all. It has no setting for
// that, and its sockets are the program's only ones for datagrams.
void listen_on_loopback_only() {
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd")) {
    const int socket = std::stoi(entry.path().filename());
    const auto option = [&](int name) {
      int value = -1;
      socklen_t size = sizeof value;
      getsockopt(socket, SOL_SOCKET, name, &value, &size);
      return value;
    };
    if (option(SO_TYPE) == SOCK_DGRAM && option(SO_DOMAIN) == AF_INET &&
        setsockopt(socket, SOL_SOCKET, SO_BINDTODEVICE, kLoopback.data(), kLoopback.size()) != 0)
      throw InputError("", "--ros2", "DDS cannot be kept to this machine",
                       "Use Linux 5.7 or later, or name an --interface");
  }
}

std::unique_ptr<dds_qos_t, decltype(&dds_delete_qos)> policies_of(Qos qos) {
  dds_qos_t* policies = dds_create_qos();
  dds_qset_reliability(policies,
                       qos.is_reliable ? DDS_RELIABILITY_RELIABLE : DDS_RELIABILITY_BEST_EFFORT,
                       DDS_MSECS(100));
  dds_qset_durability(policies,
                      qos.is_latched ? DDS_DURABILITY_TRANSIENT_LOCAL : DDS_DURABILITY_VOLATILE);
  dds_qset_history(policies, DDS_HISTORY_KEEP_LAST, qos.depth);
  dds_qset_ignorelocal(policies, DDS_IGNORELOCAL_PARTICIPANT);
  return {policies, dds_delete_qos};
}

}  // namespace

std::shared_ptr<const dds_entity_t> Node::domain_on(const std::string& interface) {
  static std::weak_ptr<const dds_entity_t> open;
  if (auto domain = open.lock()) return domain;
  const dds_entity_t entity =
      checked(dds_create_domain(domain_id(), configuration_for(interface).c_str()), "its domain");
  std::shared_ptr<const dds_entity_t> domain(new dds_entity_t(entity), [](const dds_entity_t* own) {
    dds_delete(*own);
    delete own;
  });
  open = domain;
  return domain;
}

Node::Node(const std::string& interface, std::string name_space)
    : name_space_(std::move(name_space)),
      domain_(domain_on(interface)),
      participant_(checked(dds_create_participant(domain_id(), nullptr, nullptr), "a participant")),
      waitset_(checked(dds_create_waitset(participant_), "a waitset")) {
  if (interface.empty() || interface == kLoopback) listen_on_loopback_only();
  if (!name_space_.starts_with('/')) name_space_ = fmt::format("/{}", name_space_);
  if (!name_space_.ends_with('/')) name_space_ += '/';
}

std::string Node::full_name(const std::string& topic) const {
  std::string name = topic.starts_with('/') ? topic : name_space_ + topic;
  if (name.size() > 240 || !std::regex_match(name, std::regex(R"((/[A-Za-z_]\w*)+)")))
    throw InputError("", "", excerpt(name) + " is not the name of a ROS 2 topic",
                     "Use letters, digits and underscores between slashes");
  return name;
}

dds_entity_t Node::topic_of(const std::string& name, const dds_topic_descriptor_t& type) const {
  return checked(
      dds_create_topic(participant_, &type, ("rt" + full_name(name)).c_str(), nullptr, nullptr),
      name);
}

dds_entity_t Node::reader(const std::string& topic, const dds_topic_descriptor_t& type,
                          Qos qos) const {
  const dds_entity_t reader = checked(
      dds_create_reader(participant_, topic_of(topic, type), policies_of(qos).get(), nullptr),
      topic);
  dds_waitset_attach(waitset_, dds_create_readcondition(reader, DDS_ANY_STATE), 0);
  return reader;
}

dds_entity_t Node::writer(const std::string& topic, const dds_topic_descriptor_t& type,
                          Qos qos) const {
  return checked(
      dds_create_writer(participant_, topic_of(topic, type), policies_of(qos).get(), nullptr),
      topic);
}

void Node::wait(int milliseconds) const {
  dds_waitset_wait(waitset_, nullptr, 0, DDS_MSECS(milliseconds));
}

}  // namespace onplan::ros2
