// A participant of Cyclone DDS that names its topics as ROS 2 does.
#pragma once

#include <dds/dds.h>

#include <memory>
#include <string>

namespace onplan::ros2 {

struct Qos {
  bool is_reliable = false;  ///< A reader that is not hears writers of both kinds.
  bool is_latched = false;   ///< Transient and local: a reader that joins late gets the last.
  int depth = 1;
};

template <typename Message>
struct Reader {
  dds_entity_t entity = 0;

  /// Visits all that has come, the oldest first.
  template <typename Visit>
  void take(Visit visit) const {
    dds_sample_info_t info;
    for (void* sample = nullptr; dds_take(entity, &sample, &info, 1, 1) == 1; sample = nullptr) {
      const auto give_back = [this](void* loan) { dds_return_loan(entity, &loan, 1); };
      const std::unique_ptr<void, decltype(give_back)> loan(sample, give_back);
      if (info.valid_data) visit(*static_cast<const Message*>(sample));
    }
  }
};

template <typename Message>
struct Writer {
  dds_entity_t entity = 0;

  void write(const Message& message) const { dds_write(entity, &message); }
};

class Node {
 public:
  /// With no interface named, it stays on this machine. The domain is ROS_DOMAIN_ID.
  Node(const std::string& interface, std::string name_space);

  /// A topic's name is within the namespace unless it starts with a slash.
  dds_entity_t reader(const std::string& topic, const dds_topic_descriptor_t& type, Qos qos) const;
  dds_entity_t writer(const std::string& topic, const dds_topic_descriptor_t& type, Qos qos) const;

  /// Returns when a reader has something new, or after so many milliseconds.
  void wait(int milliseconds) const;

  std::string full_name(const std::string& topic) const;

 private:
  /// A process can open a domain only once, so its nodes share that.
  static std::shared_ptr<const dds_entity_t> domain_on(const std::string& interface);

  dds_entity_t topic_of(const std::string& name, const dds_topic_descriptor_t& type) const;

  std::string name_space_;
  std::shared_ptr<const dds_entity_t> domain_;
  dds_entity_t participant_;
  dds_entity_t waitset_;
};

}  // namespace onplan::ros2
