// The ring of bench/couplings.py on HELICS, through its C interface.
//
//   helics_ring CORE MODELS STEPS INDEX    one federate, with the broker in that of index 0
//   helics_ring inproc MODELS STEPS        all of them, as threads
//
// Each prints its index, its seconds and its last value.
#include <helics/helics.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <thread>
#include <vector>

namespace {

struct Ring {
  std::string core;
  int models;
  int steps;
};

void federate(const Ring& ring, int index) {
  const auto name = [&](int each) { return "m" + std::to_string(each % ring.models); };
  HelicsFederateInfo info = helicsCreateFederateInfo();
  helicsFederateInfoSetCoreTypeFromString(info, ring.core.c_str(), nullptr);
  helicsFederateInfoSetCoreInitString(info, "--timeout=600s", nullptr);
  helicsFederateInfoSetTimeProperty(info, HELICS_PROPERTY_TIME_PERIOD, 1, nullptr);
  helicsFederateInfoSetFlagOption(info, HELICS_FLAG_UNINTERRUPTIBLE, HELICS_TRUE, nullptr);
  HelicsFederate own = helicsCreateValueFederate(name(index).c_str(), info, nullptr);
  HelicsPublication output = helicsFederateRegisterGlobalPublication(
      own, name(index).c_str(), HELICS_DATA_TYPE_DOUBLE, "", nullptr);
  HelicsInput input = helicsFederateRegisterSubscription(own, name(index + 1).c_str(), "", nullptr);
  helicsInputSetDefaultDouble(input, 0, nullptr);
  helicsFederateEnterExecutingMode(own, nullptr);

  const auto start = std::chrono::steady_clock::now();
  double value = 0;
  for (int step = 0; step < ring.steps; ++step) {
    helicsFederateRequestTime(own, step + 1, nullptr);
    value = 0.999 * helicsInputGetDouble(input, nullptr) + index;
    helicsPublicationPublishDouble(output, value, nullptr);
  }
  std::printf("%d %f %.17g\n", index,
              std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
              value);
  std::fflush(stdout);
  helicsFederateFinalize(own, nullptr);
}

}  // namespace

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  const Ring ring{argv[1], std::stoi(argv[2]), std::stoi(argv[3])};
  const int first = argc > 4 ? std::stoi(argv[4]) : 0;
  const std::string settings = "--timeout=600s -f " + std::to_string(ring.models);
  HelicsBroker broker =
      first == 0 ? helicsCreateBroker(ring.core.c_str(), "", settings.c_str(), nullptr) : nullptr;
  std::vector<std::jthread> threads(argc > 4 ? 1 : ring.models);
  for (int index = first; std::jthread & thread : threads)
    thread = std::jthread(federate, ring, index++);
  threads.clear();
  if (broker != nullptr) helicsBrokerWaitForDisconnect(broker, 1000, nullptr);
  std::fflush(stdout);
  std::_Exit(0);  // With the tcp core, closing the library may never return.
}
