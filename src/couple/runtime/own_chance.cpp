// The C library's random numbers, with a state for each model. Models in one process would else
// draw from one sequence, and give other results than they do apart. The linker's --wrap leads
// here.
#include <array>
#include <cstdint>
#include <cstdlib>

namespace {

struct Chance {
  Chance() { initstate_r(1, table.data(), table.size(), &additive); }

  alignas(std::int32_t) std::array<char, 128> table{};
  random_data additive{};
  drand48_data linear{};
};

Chance* chance() {
  static Chance own;
  return &own;
}

}  // namespace

extern "C" {

long __wrap_random() {
  std::int32_t number = 0;
  random_r(&chance()->additive, &number);
  return number;
}

double __wrap_drand48() {
  double number = 0;
  drand48_r(&chance()->linear, &number);
  return number;
}

long __wrap_lrand48() {
  long number = 0;
  lrand48_r(&chance()->linear, &number);
  return number;
}

int __wrap_rand() { return static_cast<int>(__wrap_random()); }
void __wrap_srandom(unsigned seed) { srandom_r(seed, &chance()->additive); }
void __wrap_srand(unsigned seed) { __wrap_srandom(seed); }
void __wrap_srand48(long seed) { srand48_r(seed, &chance()->linear); }
}
