// The verdict on where a capture was made.
#pragma once

namespace onplan {

enum class Status {
  kLocated,    ///< One placement fits well and clearly beats every other.
  kAmbiguous,  ///< Several fit, and the capture cannot tell them apart.
  kNotFound,   ///< None fits well enough.
};

}  // namespace onplan
