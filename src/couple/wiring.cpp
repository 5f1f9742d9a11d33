// Joins inputs to outputs, and finds what would keep the models from running.
#include <fmt/format.h>

#include <set>

#include "core/text.h"
#include "couple/coupling.h"

namespace onplan::couple {
namespace {

void add_fault(Coupling& coupling, const Model& model, Port& port, const std::string& cause,
               const std::string& remedy) {
  port.is_faulty = true;
  coupling.faults.emplace_back(model.file, fmt::format("line {}", port.line), cause, remedy);
}

void make_channels(Coupling& coupling) {
  std::map<std::string, size_t> taken;  // Without case, since each becomes a file.
  for (size_t m = 0; m < coupling.models.size(); ++m) {
    Model& model = coupling.models[m];
    for (size_t i = 0; i < model.outputs.size(); ++i) {
      Output& output = model.outputs[i];
      const auto [earlier, is_new] = taken.emplace(lower_case(output.channel_name), m);
      if (!is_new) {
        add_fault(coupling, model, output,
                  fmt::format("the channel `{}` is written by `{}` already", output.channel_name,
                              coupling.models[earlier->second].name),
                  "Give this output a `channel:` of its own");
        continue;
      }
      output.channel = coupling.channels.size();
      coupling.channels.push_back({output.channel_name, output.type, m, i});
    }
  }
}

void connect(Coupling& coupling, Channel::Reader reader) {
  const Model& model = coupling.models[reader.model];
  Input& input = coupling.models[reader.model].inputs[reader.input];
  const auto channel = std::ranges::find(coupling.channels, input.channel_name, &Channel::name);
  if (channel == coupling.channels.end())
    return add_fault(coupling, model, input,
                     fmt::format("the input `{}` is unconnected: no model writes the channel `{}`",
                                 input.name, input.channel_name),
                     "Add it to a model's outputs, or name another with `channel:`");
  input.channel = channel - coupling.channels.begin();
  channel->readers.push_back(reader);
  Model& source = coupling.models[channel->source];
  Output& output = source.outputs[channel->output];
  if (input.type != channel->type)
    add_fault(coupling, model, input,
              fmt::format("the input `{}` takes {}, and `{}` writes {}", input.name,
                          input.type->name, source.name, channel->type->name),
              "Give both the same type");
  if ((input.delay > 0 || input.history > 1) && !output.has_initial)
    add_fault(coupling, source, output,
              fmt::format("`{}` reads `{}` from before its first step, and it has no initial value",
                          model.name, channel->name),
              "Add `initial:` with the fields' values, or `initial: {}` for zeros");
  if (model.language == Language::kOwnProgram &&
      (input.delay > 0 || input.history > 1 || model.every != source.every))
    add_fault(
        coupling, model, input,
        "a program of its own answers each step of its inputs with its own step of that number",
        "Give it no `delay` or `history`, and the `every` of its sources; a model with a function "
        "can stand between them");
}

// Depth first, along the inputs that need a message of the same tick.
class Sorter {
 public:
  explicit Sorter(Coupling& coupling) : coupling_(coupling) {}

  void visit(size_t index) {
    if (!seen_.insert(index).second) return;
    path_.push_back(index);
    Model& model = coupling_.models[index];
    for (Input& input : model.inputs) {
      if (input.channel == kUnconnected || input.delay > 0) continue;
      const size_t source = coupling_.channels[input.channel].source;
      std::string cycle;
      for (auto at = std::ranges::find(path_, source); at != path_.end(); ++at)
        cycle += fmt::format(" waits for `{}`, which",
                             coupling_.models[at + 1 == path_.end() ? source : at[1]].name);
      if (!cycle.empty())
        add_fault(coupling_, model, input,
                  fmt::format("the models would deadlock: `{}`{}", coupling_.models[source].name,
                              cycle.substr(0, cycle.rfind(','))),
                  "Give one input of the cycle `delay: 1`, and its source an `initial` value");
      visit(source);
    }
    path_.pop_back();
    coupling_.order.push_back(index);
  }

 private:
  Coupling& coupling_;
  std::set<size_t> seen_;
  std::vector<size_t> path_;
};

}  // namespace

void wire(Coupling& coupling) {
  make_channels(coupling);
  for (size_t m = 0; m < coupling.models.size(); ++m) {
    for (size_t i = 0; i < coupling.models[m].inputs.size(); ++i) connect(coupling, {m, i});
  }
  Sorter sorter(coupling);
  for (size_t m = 0; m < coupling.models.size(); ++m) sorter.visit(m);
}

void require_runnable(const Coupling& coupling) {
  if (!coupling.faults.empty()) throw InputError(coupling.faults.front());
}

size_t model_named(const Coupling& coupling, const std::string& name, const std::string& flag) {
  std::vector<std::string> names;
  for (const Model& model : coupling.models) {
    if (model.name == name) return names.size();
    names.push_back(model.name);
  }
  throw InputError(coupling.folder, flag, "there is no model " + excerpt(name),
                   fmt::format("Choose from {}", fmt::join(names, ", ")));
}

Step step_on(const Coupling& coupling, size_t channel, std::string_view message) {
  const Channel& own = coupling.channels[channel];
  if (const std::optional<Step> step = step_of(*own.type, message)) return *step;
  throw InputError(own.type->file, "channel " + own.name,
                   "a message came that is no " + own.type->name,
                   "Run lcm-gen again for the program that sends it; if it is a stranger's, give "
                   "--lcm another port");
}

bool is_wire_name(std::string_view name) {
  std::string plain(name);
  std::ranges::replace(plain, '-', '_');
  return is_identifier(plain) && plain[0] != '_' && name.size() <= 40;
}

}  // namespace onplan::couple
