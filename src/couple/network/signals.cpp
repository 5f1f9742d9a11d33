#include "couple/network/signals.h"

#include "core/bytes.h"
#include "couple/functions/function.h"

namespace onplan::couple {
namespace {

const Type& signal_type(const char* name) {
  static const Types kTypes = [] {
    Types types;
    types.read(runtime_file("signals.lcm"), "signals.lcm");
    types.link();
    return types;
  }();
  return *kTypes.find(name);
}

std::string encode_signal(const Beat& beat) {
  return encode(signal_type("beat_t"), {{"run", beat.run},
                                        {"digest", beat.digest},
                                        {"watermark", beat.watermark},
                                        {"until", beat.until},
                                        {"state", beat.state}});
}

std::string encode_signal(const Report& report) {
  Value value{{"run", report.run},
              {"model", report.model},
              {"is_done", report.is_done},
              {"digest", report.digest}};
  if (const auto& fault = report.fault)
    value["fault"] = {fault->file().string(), fault->place(), fault->cause(), fault->remedy()};
  return encode(signal_type("report_t"), value);
}

std::string encode_signal(const Want& want) {
  return encode(
      signal_type("want_t"),
      {{"channel", want.channel}, {"steps", want.steps}, {"is_for_record", want.is_for_record}});
}

Report report_in(const Value& value) {
  Report report{value["run"], value["model"], value["is_done"], value["digest"]};
  const std::array<std::string, 4> fault = value["fault"];
  if (!fault[2].empty()) report.fault.emplace(fault[0], fault[1], fault[2], fault[3]);
  return report;
}

}  // namespace

std::string encode(const Signal& signal) {
  return std::visit([](const auto& each) { return encode_signal(each); }, signal);
}

std::optional<Signal> decode_signal(std::string_view bytes) {
  const auto as = [&](const char* name) {
    const Type& type = signal_type(name);
    return ByteReader(bytes).read<std::uint64_t>(std::endian::big) == type.fingerprint
               ? decode(type, bytes)
               : Value();
  };
  try {
    if (const Value want = as("want_t"); want.is_object())
      return Want{want["channel"], want["steps"], want["is_for_record"]};
    if (const Value report = as("report_t"); report.is_object()) return report_in(report);
    if (const Value beat = as("beat_t"); beat.is_object())
      return Beat{beat["run"], beat["digest"], beat["watermark"], beat["until"], beat["state"]};
    return {};
  } catch (const Malformed&) {
    return {};
  }
}

}  // namespace onplan::couple
