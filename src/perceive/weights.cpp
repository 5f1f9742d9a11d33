#include "perceive/weights.h"

#include <fmt/core.h>

#include "core/compression.h"
#include "core/files.h"
#include "onplan/error.h"

// The assembler takes in megabytes at once, where a string literal would take a minute.
#define ONPLAN_EMBED(name, file)                                                               \
  asm(".pushsection .rodata\n" #name "_begin: .incbin \"" ONPLAN_WEIGHTS "/" file "\"\n" #name \
      "_end: .popsection");                                                                    \
  extern "C" const char name##_begin[], name##_end[]  // NOLINT

ONPLAN_EMBED(onplan_detector, "detector.onnx");
ONPLAN_EMBED(onplan_ground, "ground.onnx");
ONPLAN_EMBED(onplan_descriptor, "descriptor.bin");
ONPLAN_EMBED(onplan_tidy, "tidy.onnx");
ONPLAN_EMBED(onplan_distort, "distort.onnx");

namespace onplan {
namespace {

constexpr std::array kJobs{"detector", "ground", "descriptor", "tidy", "distort"};
constexpr std::string_view kSealStart = "\x72\x1d\x0a\x06onplan\x12\x13";
constexpr size_t kSealSize = 31;

std::string shipped_weights(Weights job) {
  switch (job) {
    case Weights::kDetector:
      return {onplan_detector_begin, onplan_detector_end};
    case Weights::kGround:
      return {onplan_ground_begin, onplan_ground_end};
    case Weights::kDescriptor:
      return {onplan_descriptor_begin, onplan_descriptor_end};
    case Weights::kTidy:
      return {onplan_tidy_begin, onplan_tidy_end};
    default:
      return {onplan_distort_begin, onplan_distort_end};
  }
}

}  // namespace

std::string sealed(Weights job, std::string bytes) {
  const std::string seal = fmt::format("{}{:<10} {:08x}", kSealStart,
                                       kJobs.at(static_cast<size_t>(job)), crc32_of(bytes));
  return bytes.append(seal);
}

std::string read_weights(Weights shipped, const std::filesystem::path& file) {
  std::string bytes = file.empty() ? shipped_weights(shipped) : read_file(file);
  if (shipped == Weights::kDetector) return bytes;
  std::string content = bytes.substr(0, bytes.size() - std::min(bytes.size(), kSealSize));
  if (file.empty() || sealed(shipped, content) == bytes) return content;
  std::string cause = "these weights are damaged, or onplan's training did not write them";
  for (size_t i = 0; i < kJobs.size(); ++i) {
    if (sealed(static_cast<Weights>(i), content) == bytes)
      cause = fmt::format("these are the weights of the {} network", kJobs.at(i));
  }
  throw InputError(file, "", cause,
                   fmt::format("Give the file that training/ writes for the {} network",
                               kJobs.at(static_cast<size_t>(shipped))));
}

}  // namespace onplan
