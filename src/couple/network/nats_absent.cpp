// Takes the place of nats_link.cpp in a build without NATS.
#include "couple/network/link.h"

namespace onplan::couple {

std::unique_ptr<Link> open_nats_link(const Coupling& /*coupling*/, const Network& /*network*/,
                                     Seat /*seat*/) {
  throw InputError("", "--transport", "this onplan was built without NATS",
                   "Build it with -DONPLAN_NATS=ON");
}

}  // namespace onplan::couple
