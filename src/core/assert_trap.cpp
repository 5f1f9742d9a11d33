#include "core/assert_trap.h"

#include <dlfcn.h>

#include <csetjmp>
#include <cstdlib>
#include <memory>

namespace onplan {
namespace {

// An exception cannot be used, since the callers were compiled to expect none.
thread_local std::jmp_buf* way_out = nullptr;

}  // namespace

bool survives_asserts(const std::function<void()>& work) {
  std::jmp_buf here;
  way_out = &here;
  const std::unique_ptr<std::jmp_buf*, void (*)(std::jmp_buf**)> closer(
      &way_out, [](std::jmp_buf** way) { *way = nullptr; });
  if (setjmp(here) != 0) return false;
  work();
  return true;
}

}  // namespace onplan

// What `assert` calls, by the Linux Standard Base. This one comes before the C library's.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" [[noreturn, gnu::weak, gnu::visibility("default")]] void __assert_fail(
    const char* claim, const char* file, unsigned line, const char* function) noexcept {
  if (onplan::way_out != nullptr) std::longjmp(*onplan::way_out, 1);
  if (void* usual = dlsym(RTLD_NEXT, "__assert_fail"))
    reinterpret_cast<decltype(&__assert_fail)>(usual)(claim, file, line, function);
  std::abort();
}
