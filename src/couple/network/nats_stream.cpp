#include "couple/network/nats_stream.h"

#include <fmt/core.h>

#include <thread>

#include "core/bytes.h"
#include "core/interrupts.h"
#include "couple/inbox.h"

namespace onplan::couple {
namespace {

// A batch that was lost on its way is stored later than its neighbours, so what is read is sorted.
class StreamHistory : public History {
 public:
  StreamHistory(const Coupling& coupling, size_t channel, jsCtx& context, std::string stream,
                std::string subject)
      : coupling_(coupling),
        channel_(channel),
        context_(context),
        stream_(std::move(stream)),
        subject_(std::move(subject)) {}

  std::vector<std::string> recall(const std::vector<Step>& steps) override {
    read_.drop_before(steps.front());
    std::vector<std::string> messages;
    for (const Step step : steps) {
      while (read_.at(step).empty()) {
        if (!read_next()) return messages;
      }
      messages.emplace_back(read_.at(step));
    }
    return messages;
  }

 private:
  bool read_next() {
    throw_if_interrupted();
    jsDirectGetMsgOptions request{.Sequence = next_, .NextBySubject = subject_.c_str()};
    natsMsg* batch = nullptr;
    if (js_DirectGetMsg(&batch, &context_, stream_.c_str(), nullptr, &request) != NATS_OK)
      return false;
    const NatsOwned<natsMsg> owned(batch, natsMsg_Destroy);
    next_ = natsMsg_GetSequence(batch) + 1;
    for (ByteReader reader(bytes_of(*batch)); reader.remaining() > 0;) {
      const std::string_view message = reader.sized();
      read_.put(step_on(coupling_, channel_, message), message);
    }
    return true;
  }

  const Coupling& coupling_;
  size_t channel_;
  jsCtx& context_;
  std::string stream_;
  std::string subject_;
  std::uint64_t next_ = 1;
  Inbox read_;
};

}  // namespace

NatsStream::NatsStream(const Network& network, std::int64_t run)
    : connection_(network, NatsConnection::Driver::kLibrary),
      name_(fmt::format("onplan-{}-{:x}", network.name, run)) {
  jsOptions options;
  jsOptions_Init(&options);
  options.Wait = 3000;
  jsCtx* context = nullptr;
  if (natsConnection_JetStream(&context, connection_.get(), &options) != NATS_OK)
    throw std::bad_alloc();
  context_.reset(context);
}

NatsStream::~NatsStream() {
  for (int tries = 0; is_own_ && tries < 3; ++tries)
    is_own_ = js_DeleteStream(context_.get(), name_.c_str(), nullptr, nullptr) == NATS_TIMEOUT;
}

void NatsStream::create(const std::string& log, const std::string& stored, Warnings& warnings) {
  const std::string source = log + "*";
  const std::string destination = stored + "$1";
  const char* subject = source.c_str();
  jsRePublish onward{.Source = subject, .Destination = destination.c_str()};
  jsStreamConfig settings;
  jsStreamConfig_Init(&settings);
  settings.Name = name_.c_str();
  settings.Subjects = &subject;
  settings.SubjectsLen = 1;
  settings.RePublish = &onward;
  settings.AllowDirect = true;
  settings.Replicas = 3;

  // A cluster that has just started, or lost a server, takes some seconds to elect a leader.
  const Stopwatch::time_point deadline = Stopwatch::now() + std::chrono::seconds(20);
  for (;; throw_if_interrupted()) {
    jsErrCode code{};  // NOLINT(*-enum-default-initialization)
    const natsStatus status = js_AddStream(nullptr, context_.get(), &settings, nullptr, &code);
    is_own_ = status == NATS_OK;
    if (is_own_) return;
    const bool may_pass = status == NATS_TIMEOUT || code == JSClusterNotAvailErr;
    if (may_pass && Stopwatch::now() < deadline) {
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
    } else if (!may_pass && std::exchange(settings.Replicas, 1) > 1) {
      if (code != JSStreamReplicasNotSupportedErr)
        warnings.emplace_back(
            "The cluster had no room for three copies of the history, so the run depended on one "
            "server.");
    } else {
      throw InputError("", "--nats",
                       fmt::format("the server makes no stream: {} (JetStream's code {})",
                                   natsStatus_GetText(status), static_cast<int>(code)),
                       "It needs version 2.9 or later, JetStream turned on for this account, and "
                       "permission for $JS.API.>");
    }
  }
}

std::unique_ptr<History> NatsStream::history(const Coupling& coupling, size_t channel,
                                             std::string subject) {
  return std::make_unique<StreamHistory>(coupling, channel, *context_, name_, std::move(subject));
}

}  // namespace onplan::couple
