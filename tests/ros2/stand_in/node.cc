#include "tests/ros2/stand_in/node.h"

#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>
#include <fastrtps/utils/IPLocator.h>

#include <cstring>
#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>
#include <map>

#include "tests/ros2/stand_in/private_network.h"

namespace covey::stand_in {
namespace {

namespace dds = eprosima::fastdds::dds;
namespace rtps = eprosima::fastrtps::rtps;

// A sample is a std::string of CDR. Like rmw_fastrtps, it announces a name and no description of the type.
class NamedBytes : public dds::TopicDataType {
 public:
  explicit NamedBytes(const char* name) {
    setName(name);
    m_typeSize = 1024;  // Only a first guess.
    m_isGetKeyDefined = false;
    auto_fill_type_object(false);
    auto_fill_type_information(false);
  }

  bool serialize(void* data, rtps::SerializedPayload_t* payload) override {
    const std::string& bytes = *static_cast<std::string*>(data);
    if (bytes.size() > payload->max_size) return false;
    std::memcpy(payload->data, bytes.data(), bytes.size());
    payload->length = bytes.size();
    payload->encapsulation = bytes[1] == 0 ? CDR_BE : CDR_LE;
    return true;
  }
  bool deserialize(rtps::SerializedPayload_t* payload, void* data) override {
    static_cast<std::string*>(data)->assign(payload->data, payload->data + payload->length);
    return true;
  }
  std::function<uint32_t()> getSerializedSizeProvider(void* data) override {
    return [data] { return static_cast<uint32_t>(static_cast<std::string*>(data)->size()); };
  }
  void* createData() override { return new std::string; }
  void deleteData(void* data) override { delete static_cast<std::string*>(data); }
  bool getKey(void*, rtps::InstanceHandle_t*, bool) override { return false; }
};

template <typename Entity>
Entity* Made(Entity* entity, const std::string& what) {
  if (entity == nullptr) throw std::runtime_error("Fast DDS could not make " + what);
  return entity;
}

dds::DomainParticipantQos LoopbackOnly() {
  const auto udp = std::make_shared<eprosima::fastdds::rtps::UDPv4TransportDescriptor>();
  udp->interfaceWhiteList = {"127.0.0.1"};
  udp->maxInitialPeersRange = 8;
  rtps::Locator_t loopback;
  rtps::IPLocator::setIPv4(loopback, "127.0.0.1");
  dds::DomainParticipantQos qos;
  qos.transport().use_builtin_transports = false;
  qos.transport().user_transports = {udp};
  qos.wire_protocol().builtin.metatrafficUnicastLocatorList.push_back(loopback);
  qos.wire_protocol().builtin.initialPeersList.push_back(loopback);
  return qos;
}

template <typename EndpointQos>
EndpointQos ToDds(const Qos& ros) {
  EndpointQos qos;
  qos.history().kind = dds::KEEP_LAST_HISTORY_QOS;
  qos.history().depth = ros.depth;
  qos.reliability().kind = ros.reliable ? dds::RELIABLE_RELIABILITY_QOS : dds::BEST_EFFORT_RELIABILITY_QOS;
  qos.durability().kind = ros.transient_local ? dds::TRANSIENT_LOCAL_DURABILITY_QOS : dds::VOLATILE_DURABILITY_QOS;
  qos.endpoint().history_memory_policy = rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
  qos.data_sharing().off();
  return qos;
}

}  // namespace

struct Node::Entities {
  dds::Topic* TopicFor(const std::string& topic, const char* type) const {
    if (participant->find_type(type).empty()) participant->register_type(dds::TypeSupport(new NamedBytes(type)));
    return Made(participant->create_topic("rt" + topic, type, dds::TOPIC_QOS_DEFAULT), topic);
  }

  dds::DomainParticipant* participant = nullptr;
  dds::Publisher* publisher = nullptr;
  dds::Subscriber* subscriber = nullptr;
  std::map<std::string, dds::DataWriter*> writers;
  std::map<std::string, dds::DataReader*> readers;
};

Node::Node(int domain) : entities_(std::make_unique<Entities>()) {
  if (!HasOnlyLoopback())
    throw std::runtime_error("a stand-in could reach real robots; call EnterPrivateNetwork first");
  entities_->participant =
      Made(dds::DomainParticipantFactory::get_instance()->create_participant(domain, LoopbackOnly()), "a participant");
  entities_->publisher = Made(entities_->participant->create_publisher(dds::PUBLISHER_QOS_DEFAULT), "a publisher");
  entities_->subscriber = Made(entities_->participant->create_subscriber(dds::SUBSCRIBER_QOS_DEFAULT), "a subscriber");
}

Node::~Node() {
  entities_->participant->delete_contained_entities();
  dds::DomainParticipantFactory::get_instance()->delete_participant(entities_->participant);
}

void Node::AddWriter(const std::string& topic, const char* type, const Qos& qos) {
  entities_->writers[topic] = Made(
      entities_->publisher->create_datawriter(entities_->TopicFor(topic, type), ToDds<dds::DataWriterQos>(qos)), topic);
}

void Node::AddReader(const std::string& topic, const char* type, const Qos& qos) {
  entities_->readers[topic] =
      Made(entities_->subscriber->create_datareader(entities_->TopicFor(topic, type), ToDds<dds::DataReaderQos>(qos)),
           topic);
}

void Node::Write(const std::string& topic, std::string bytes) { entities_->writers.at(topic)->write(&bytes); }

std::optional<std::string> Node::Read(const std::string& topic) {
  std::string bytes;
  dds::SampleInfo info;
  while (entities_->readers.at(topic)->take_next_sample(&bytes, &info) == ReturnCode_t::RETCODE_OK) {
    if (info.valid_data) return bytes;
  }
  return std::nullopt;
}

int Node::SubscribersSeen(const std::string& topic) const {
  dds::PublicationMatchedStatus status;
  entities_->writers.at(topic)->get_publication_matched_status(status);
  return status.total_count;
}

int Node::PublishersSeen(const std::string& topic) const {
  dds::SubscriptionMatchedStatus status;
  entities_->readers.at(topic)->get_subscription_matched_status(status);
  return status.total_count;
}

}  // namespace covey::stand_in
