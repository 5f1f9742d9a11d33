// A second DDS implementation for the tests of the ROS 2 bridge: Fast DDS, carrying bytes as they
// are. It takes the lines `publish TOPIC TYPE QOS`, `subscribe TOPIC TYPE QOS` and `send TOPIC
// HEX`, and prints `TOPIC HEX` for each message. QOS is `sensor`, `reliable` or `latched`.
#include <fmt/format.h>

#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>
#include <iostream>

namespace {

using namespace eprosima::fastdds::dds;
using eprosima::fastrtps::rtps::SerializedPayload_t;
using Bytes = std::vector<unsigned char>;

struct BytesType : TopicDataType {
  explicit BytesType(const std::string& name) {
    setName(name.c_str());
    m_typeSize = 4096;
    m_isGetKeyDefined = false;
    auto_fill_type_object(false);
    auto_fill_type_information(false);
  }
  bool serialize(void* data, SerializedPayload_t* payload) override {
    const Bytes& bytes = *static_cast<Bytes*>(data);
    std::ranges::copy(bytes, payload->data);
    payload->length = bytes.size();
    payload->encapsulation = CDR_LE;
    return true;
  }
  bool deserialize(SerializedPayload_t* payload, void* data) override {
    static_cast<Bytes*>(data)->assign(payload->data, payload->data + payload->length);
    return true;
  }
  std::function<uint32_t()> getSerializedSizeProvider(void* data) override {
    return [data] { return static_cast<Bytes*>(data)->size(); };
  }
  void* createData() override { return new Bytes; }
  void deleteData(void* data) override { delete static_cast<Bytes*>(data); }
  bool getKey(void* /*data*/, InstanceHandle_t* /*handle*/, bool /*md5*/) override { return false; }
};

struct Printer : DataReaderListener {
  void on_data_available(DataReader* reader) override {
    Bytes bytes;
    for (SampleInfo info; reader->take_next_sample(&bytes, &info) == ReturnCode_t::RETCODE_OK;) {
      if (info.valid_data)
        fmt::print("{} {:02x}\n", reader->get_topicdescription()->get_name(), fmt::join(bytes, ""));
      std::fflush(stdout);
    }
  }
};

template <typename Qos>
Qos profile(Qos qos, const std::string& name) {
  qos.reliability().kind =
      name == "sensor" ? BEST_EFFORT_RELIABILITY_QOS : RELIABLE_RELIABILITY_QOS;
  qos.durability().kind =
      name == "latched" ? TRANSIENT_LOCAL_DURABILITY_QOS : VOLATILE_DURABILITY_QOS;
  qos.history().depth = 10;
  qos.endpoint().history_memory_policy =
      eprosima::fastrtps::rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
  qos.data_sharing().off();
  return qos;
}

void serve_commands() {
  DomainParticipant* participant =
      DomainParticipantFactory::get_instance()->create_participant(0, PARTICIPANT_QOS_DEFAULT);
  Publisher* publisher = participant->create_publisher(PUBLISHER_QOS_DEFAULT);
  Subscriber* subscriber = participant->create_subscriber(SUBSCRIBER_QOS_DEFAULT);
  Printer printer;
  std::map<std::string, Topic*> topics;
  std::map<std::string, DataWriter*> writers;
  for (std::string verb, name, text, qos; std::cin >> verb >> name >> text;) {
    if (verb == "send") {
      Bytes bytes;
      for (size_t i = 0; i < text.size(); i += 2)
        bytes.push_back(std::stoi(text.substr(i, 2), nullptr, 16));
      writers.at(name)->write(&bytes);
      continue;
    }
    std::cin >> qos;
    if (!topics.contains(name)) {
      TypeSupport(new BytesType(text)).register_type(participant);
      topics[name] = participant->create_topic(name, text, TOPIC_QOS_DEFAULT);
    }
    if (verb == "publish") {
      writers[name] =
          publisher->create_datawriter(topics[name], profile(DATAWRITER_QOS_DEFAULT, qos));
    } else {
      subscriber->create_datareader(topics[name], profile(DATAREADER_QOS_DEFAULT, qos), &printer);
    }
  }
  participant->delete_contained_entities();
  DomainParticipantFactory::get_instance()->delete_participant(participant);
}

}  // namespace

int main() try { serve_commands(); } catch (const std::exception& error) {
  std::fprintf(stderr, "ros2_peer: %s\n", error.what());
  return 1;
}
