// libFuzzer's way in. ONPLAN_PARSER names the parser.
#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "fuzz/parsers.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  static const char* const kName = std::getenv("ONPLAN_PARSER");
  static const auto kParser =
      std::ranges::find(onplan::parsers(), kName != nullptr ? kName : "", &onplan::Parser::name);
  if (kParser == onplan::parsers().end()) std::abort();
  feed(*kParser, {reinterpret_cast<const char*>(data), size});
  return 0;
}
