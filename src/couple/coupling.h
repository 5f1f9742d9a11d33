// Models that advance in steps and feed each other, as a folder describes them.
//
// Time is counted in ticks. A model takes its step k at tick k * every and then sends one message,
// numbered k, on each of its outputs. What a step reads is fixed by the ticks alone, so that no
// result can depend on when a message happens to arrive.
#pragma once

#include <algorithm>
#include <cmath>

#include "couple/messages/codec.h"
#include "onplan/error.h"

namespace onplan::couple {

using Tick = std::int64_t;

inline constexpr size_t kUnconnected = -1;

struct Port {
  std::string name;
  std::string channel_name;
  const Type* type = nullptr;
  int line = 0;
  size_t channel = kUnconnected;
  bool is_faulty = false;
};

struct Input : Port {
  Tick delay = 0;
  int history = 1;  ///< How many of the latest messages a step gets.
};

struct Output : Port {
  std::string initial;  ///< The message that stands for all before step 0.
  bool has_initial = false;
};

enum class Language { kCpp, kPython, kOwnProgram };

struct Model {
  std::string name;
  std::filesystem::path file;
  Language language = Language::kCpp;
  std::filesystem::path function;
  std::vector<std::string> flags;    ///< For the compiler.
  std::vector<std::string> command;  ///< Of a program of its own, which speaks LCM itself.
  std::string group;
  Tick every = 1;
  std::vector<Input> inputs;
  std::vector<Output> outputs;
  Type parameter_type;
  Value parameters = Value::object();

  /// How many steps it takes before that tick.
  Step steps_before(Tick tick) const { return (tick + every - 1) / every; }
};

struct Channel {
  struct Reader {
    size_t model;
    size_t input;
  };

  std::string name;
  const Type* type = nullptr;
  size_t source = 0;  ///< The model, and which of its outputs.
  size_t output = 0;
  std::vector<Reader> readers;
};

struct Coupling {
  std::filesystem::path folder;
  double tick = 0;  ///< Seconds.
  Tick ticks = 0;
  Types types;
  std::vector<Model> models;
  std::vector<Channel> channels;
  std::vector<size_t> order;       ///< Of the models within a tick.
  std::vector<InputError> faults;  ///< Of the wiring. It can run if there are none.

  const Model& source_of(size_t channel) const { return models[channels[channel].source]; }

  /// Dividing by 100 gives 0.07, where multiplying by 0.01 gives 0.07000000000000001.
  double seconds(Tick count) const {
    const double rate = std::round(1 / tick);
    return rate > 1 && 1 / rate == tick ? static_cast<double>(count) / rate
                                        : static_cast<double>(count) * tick;
  }

  /// The latest message that the input gives to a step at that tick. Below 0, it is the initial
  /// one.
  Step latest(const Input& input, Tick at) const {
    const Tick every = source_of(input.channel).every;
    const Tick then = at - input.delay;
    return then / every - (then % every < 0 ? 1 : 0);
  }

  /// The message that stands for a step before the first.
  std::string initial(size_t channel, Step step) const {
    std::string message = source_of(channel).outputs[channels[channel].output].initial;
    set_step(message, step);
    return message;
  }

  /// How far a model may run ahead of what is recorded. It bounds every queue.
  Tick lead() const { return 256 * std::ranges::min_element(models, {}, &Model::every)->every; }
};

/// Each override is `duration=S`, `tick=S` or `MODEL.PARAMETER=VALUE`. A fault in a file is raised,
/// and those of the wiring are collected.
Coupling read_coupling(const std::filesystem::path& folder,
                       const std::vector<std::string>& overrides = {});

/// Those that its parameters name.
std::vector<std::filesystem::path> data_files_of(const Coupling& coupling);

/// Of its settings, the sources beside them and its data files, to tell whether two copies agree.
std::uint64_t digest_of(const Coupling& coupling, const std::vector<std::string>& overrides);

/// Those of all the folder's .lcm files.
Types read_types(const std::filesystem::path& folder);

/// Makes the channels, the order and the faults of a coupling that has its models.
void wire(Coupling& coupling);

/// Raises the first of its faults.
void require_runnable(const Coupling& coupling);

/// Raises an error that lists the models if there is none of that name.
size_t model_named(const Coupling& coupling, const std::string& name, const std::string& flag);

/// Raises an error if the message is not of the channel's type.
Step step_on(const Coupling& coupling, size_t channel, std::string_view message);

/// For models, channels and groups: their names become those of files and of subjects.
bool is_wire_name(std::string_view name);
inline constexpr const char* kWireNameRemedy =
    "Use up to 40 of the letters a to z, digits, `_` and `-`, with a letter first";

}  // namespace onplan::couple
