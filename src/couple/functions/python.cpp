// A function in Python runs in a child, which runtime/host.py serves.
#include <fmt/core.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <csignal>

#include "core/bytes.h"
#include "core/child.h"
#include "core/interrupts.h"
#include "core/text.h"
#include "couple/functions/function.h"

namespace onplan::couple {
namespace {

Value description_of(const Type& type) {
  Value fields = Value::array();
  for (const Field& field : type.fields) {
    Value dimensions = Value::array();
    for (const Dimension& each : field.dimensions)
      dimensions.push_back(each.varies() ? Value(each.text) : Value(each.length));
    fields.push_back({field.name, static_cast<int>(field.kind), field.type_name, dimensions});
  }
  Value constants = Value::object();
  for (const auto& [kind, name, text] : type.constants)
    constants[name] = kind < Kind::kFloat ? Value(std::strtoll(text.c_str(), nullptr, 0))
                                          : Value(parse_number(text).value_or(0));
  return {{"fingerprint", type.fingerprint}, {"fields", fields}, {"constants", constants}};
}

Value description_of(const Model& model) {
  Value json{{"function", std::filesystem::absolute(model.function)},
             {"inputs", Value::object()},
             {"outputs", Value::object()}};
  for (const Input& input : model.inputs)
    json["inputs"][input.name] = {input.type->name, input.history};
  for (const Output& output : model.outputs) json["outputs"][output.name] = output.type->name;
  json["types"][""] = description_of(model.parameter_type);
  for (const Type* type : types_used_by(model)) json["types"][type->name] = description_of(*type);
  return json;
}

class SocketPair {
 public:
  SocketPair() {
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends_.data()) != 0)
      throw std::system_error(errno, std::generic_category(), "cannot start Python");
  }
  ~SocketPair() { std::ranges::for_each(ends_, close); }
  SocketPair(const SocketPair&) = delete;
  SocketPair& operator=(const SocketPair&) = delete;

  int ours() const { return ends_[0]; }
  int theirs() const { return ends_[1]; }
  void close_theirs() { close(std::exchange(ends_[1], -1)); }

 private:
  std::array<int, 2> ends_{};
};

class PythonFunction : public Function {
 public:
  explicit PythonFunction(const Model& model)
      : model_(model),
        child_({.words = {"python3", "-B", "-u", "-c", std::string(runtime_file("host.py"))},
                .if_absent = "Functions in Python need python3 on the PATH",
                .environment = {"PYTHONHASHSEED=0"},
                .line = line_.theirs()}) {
    line_.close_theirs();
    send_sized(description_of(model).dump());
  }

  // It gets a moment to close the files that its function has opened.
  ~PythonFunction() override {
    shutdown(line_.ours(), SHUT_WR);
    pollfd end{.fd = line_.ours(), .events = POLLRDHUP};
    poll(&end, 1, 2000);
  }

  Reply call(std::string_view request) override {
    send_sized(request);
    receive(sizeof(std::uint32_t));
    receive(ByteReader(reply_).read<std::uint32_t>());
    return {reply_.starts_with('\1'), std::string_view(reply_).substr(1)};
  }

 private:
  void send_sized(std::string_view request) {
    const std::string bytes = ByteWriter().sized(request).bytes;
    for (size_t at = 0; at < bytes.size();)
      at += moved(send(line_.ours(), &bytes[at], bytes.size() - at, MSG_NOSIGNAL));
  }

  void receive(size_t size) {
    reply_.resize(size);
    for (size_t at = 0; at < size;) at += moved(read(line_.ours(), &reply_[at], size - at));
  }

  size_t moved(ssize_t count) {
    if (count > 0) return count;
    const bool may_go_on = count < 0 && errno == EINTR;
    throw_if_interrupted();
    if (may_go_on) return 0;
    const Ending ending = child_.wait();
    const std::string text = fmt::format("the Python of `{}` {}", model_.name, ending.text());
    if (ending.signal == SIGKILL || ending.signal == SIGTERM) throw FunctionKilled(text);
    throw InputError(model_.function, "", text,
                     "A step function must return; raise an exception to stop the run");
  }

  const Model& model_;
  SocketPair line_;
  Child child_;
  std::string reply_;
};

}  // namespace

std::unique_ptr<Function> start_python(const Model& model) {
  return std::make_unique<PythonFunction>(model);
}

}  // namespace onplan::couple
