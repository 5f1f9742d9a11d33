// Debian builds ZXing-C++ with its assertions on, and ordinary pictures trip some of them. One odd
// frame must not end an hour's work.
#pragma once

#include <functional>

namespace onplan {

/// False if an `assert` failed in `work`, which is then left where it stood: it must hold no lock,
/// and what it allocated is lost. Anywhere else, a failed `assert` ends the program as usual.
bool survives_asserts(const std::function<void()>& work);

}  // namespace onplan
