// A building like the hallway of Zhao and Cheah (2023): two long, plain corridors 2 m wide, which
// four passages join. Only the doors and lifts tell one stretch from another.
#pragma once

#include <cstdint>
#include <string>

namespace onplan {

struct CorridorOptions {
  double length = 189;  ///< Metres.
  int doors = 38;
  int lifts = 5;
  int stairs = 0;
  std::uint64_t seed = 1;  ///< For where they all are.
};

/// As the text of an IFC file.
std::string corridor_model(const CorridorOptions& options);

}  // namespace onplan
