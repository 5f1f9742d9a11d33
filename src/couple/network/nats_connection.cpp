#include "couple/network/nats_connection.h"

#include <fmt/format.h>

#include <csignal>
#include <sstream>

#include "core/text.h"

namespace onplan::couple {
namespace {

std::vector<std::string> addresses_in(const std::string& list) {
  std::vector<std::string> addresses;
  std::istringstream stream(list);
  for (std::string each; std::getline(stream, each, ',');) addresses.emplace_back(trim(each));
  return addresses;
}

// Only what follows the last `@`, since a password may hold anything.
std::string without_secrets(const std::string& list) { return list.substr(list.rfind('@') + 1); }

// The library's text, without the place in its source.
std::string last_nats_error(natsStatus status) {
  const char* text = nats_GetLastError(nullptr);
  const std::string_view whole = text != nullptr ? text : "";
  const size_t end = whole.find("): ");
  return std::string(end == std::string::npos ? natsStatus_GetText(status) : whole.substr(end + 3));
}

void add_security(const Network& network, natsOptions* options) {
  if (!network.credentials.empty()) {
    if (read_file(network.credentials).find("NKEY SEED") == std::string::npos)
      throw InputError(network.credentials, "--credentials", "it holds no user's key",
                       "Give the .creds file that `nsc generate creds` writes");
    natsOptions_SetUserCredentialsFromFiles(options, network.credentials.c_str(), nullptr);
  }
  if (network.authority.empty()) return;
  open_file(network.authority);
  natsOptions_SetSecure(options, true);
  if (natsOptions_LoadCATrustedCertificates(options, network.authority.c_str()) != NATS_OK)
    throw InputError(network.authority, "--ca", "it holds no certificate",
                     "Give the cluster's authority as a PEM file");
}

}  // namespace

NatsConnection::NatsConnection(const Network& network, Driver driver)
    : servers_(without_secrets(network.nats)) {
  std::signal(SIGPIPE, SIG_IGN);
  natsOptions* options = nullptr;
  if (natsOptions_Create(&options) != NATS_OK) throw std::bad_alloc();
  const NatsOwned<natsOptions> owned(options, natsOptions_Destroy);
  const std::vector<std::string> addresses = addresses_in(network.nats);
  std::vector<const char*> pointers(addresses.size());
  std::ranges::transform(addresses, pointers.begin(), &std::string::c_str);
  natsOptions_SetServers(options, pointers.data(), static_cast<int>(pointers.size()));
  natsOptions_SetName(options, "onplan");
  natsOptions_SetTimeout(options, 10'000);
  natsOptions_SetMaxReconnect(options, -1);
  natsOptions_SetReconnectWait(options, 200);
  natsOptions_SetSendAsap(options, true);
  natsOptions_SetErrorHandler(
      options, [](natsConnection*, natsSubscription*, natsStatus, void*) {}, nullptr);
  add_security(network, options);
  if (driver == Driver::kOwner) poll_by_owner(*options);

  natsConnection* connection = nullptr;
  const natsStatus status = natsConnection_Connect(&connection, options);
  connection_.reset(connection);
  if (status == NATS_CONNECTION_AUTH_FAILED)
    throw InputError(
        "", "--nats", servers_ + " refuses this user",
        fmt::format("Give --credentials FILE, or set {} to nats://USER:PASSWORD@HOST:PORT",
                    kNatsVariable));
  if (status != NATS_OK)
    throw InputError("", "--nats",
                     fmt::format("cannot connect to {}: {}", servers_,
                                 status == NATS_SSL_ERROR || !network.credentials.empty()
                                     ? last_nats_error(status)
                                     : natsStatus_GetText(status)),
                     "See that the server runs at that address, and give --ca if its certificate "
                     "is a private one");
}

void NatsConnection::poll_by_owner(natsOptions& options) {
  const auto attach = [](void** data, void* self, natsConnection*, natsSock socket) {
    *data = self;
    static_cast<NatsConnection*>(self)->socket_ = socket;
    static_cast<NatsConnection*>(self)->wants_to_write_ = true;
    return NATS_OK;
  };
  const auto read = [](void* self, bool is_wanted) {
    if (!is_wanted) static_cast<NatsConnection*>(self)->socket_ = -1;
    return NATS_OK;
  };
  const auto write = [](void* self, bool is_wanted) {
    static_cast<NatsConnection*>(self)->wants_to_write_ = is_wanted;
    return NATS_OK;
  };
  natsOptions_SetEventLoop(&options, this, attach, read, write, [](void*) { return NATS_OK; });
}

void NatsConnection::subscribe(const std::string& subject) {
  natsSubscription* subscription = nullptr;
  const natsStatus status = natsConnection_SubscribeSync(&subscription, get(), subject.c_str());
  if (status != NATS_OK)
    throw std::runtime_error(
        fmt::format("cannot subscribe at {}: {}", servers_, natsStatus_GetText(status)));
  subscriptions_.emplace_back(subscription, natsSubscription_Destroy);
  natsSubscription_SetPendingLimits(subscription, -1, -1);
}

void NatsConnection::publish(const std::string& subject, std::string_view bytes) const {
  // Whatever else fails is lost like any other message, and asked for again.
  if (natsConnection_Publish(get(), subject.c_str(), bytes.data(),
                             static_cast<int>(bytes.size())) == NATS_MAX_PAYLOAD)
    throw InputError("", "channel " + subject.substr(subject.rfind('.') + 1),
                     fmt::format("a message of {} bytes is more than the {} that the server takes",
                                 bytes.size(), natsConnection_GetMaxPayload(get())),
                     "Send less at a time, or raise the server's max_payload");
}

pollfd NatsConnection::prepare() {
  if (wants_to_write_ && socket_ >= 0) natsConnection_ProcessWriteEvent(get());
  if (const auto now = Stopwatch::now(); now > next_check_) {
    next_check_ = now + std::chrono::milliseconds(500);
    const char* text = nullptr;
    if (natsConnection_GetLastError(get(), &text) == NATS_NOT_PERMITTED ||
        natsConnection_IsClosed(get()))
      throw InputError(
          "", "--nats", fmt::format("{} says: {}", servers_, text != nullptr ? text : "closed"),
          "The user needs to publish and subscribe on onplan.>, $JS.API.> and _INBOX.>");
  }
  return {.fd = socket_, .events = static_cast<short>(POLLIN | (wants_to_write_ ? POLLOUT : 0))};
}

void NatsConnection::take(const pollfd& file,
                          const std::function<void(std::string_view, std::string_view)>& handler) {
  if ((file.revents & ~POLLOUT) != 0 && socket_ >= 0) natsConnection_ProcessReadEvent(get());
  for (const auto& subscription : subscriptions_) {
    std::uint64_t count = 0;
    natsSubscription_QueuedMsgs(subscription.get(), &count);
    for (natsMsg* message = nullptr;
         count > 0 && natsSubscription_NextMsg(&message, subscription.get(), 0) == NATS_OK;
         --count) {
      const NatsOwned<natsMsg> owned(message, natsMsg_Destroy);
      handler(natsMsg_GetSubject(message), bytes_of(*message));
    }
  }
}

}  // namespace onplan::couple
