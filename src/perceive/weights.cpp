#include "perceive/weights.h"

#include "core/files.h"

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

std::string read_weights(Weights shipped, const std::filesystem::path& file) {
  if (!file.empty()) return read_file(file);
  switch (shipped) {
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

}  // namespace onplan
