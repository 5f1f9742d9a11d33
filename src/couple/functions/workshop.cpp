#include <dlfcn.h>
#include <fmt/core.h>
#include <unistd.h>

#include <csignal>

#include "core/child.h"
#include "core/text.h"
#include "couple/functions/function.h"

namespace onplan::embedded {
extern const std::map<std::string_view, std::string_view> kCoupleRuntime;
}  // namespace onplan::embedded

namespace onplan::couple {
namespace {

namespace fs = std::filesystem;

// What to say if the function that is running crashes.
const std::string* volatile last_words = nullptr;

void say_last_words(int signal) {
  const std::string* words = last_words;
  if (words != nullptr && write(STDERR_FILENO, words->data(), words->size()) > 0) _exit(1);
  std::raise(signal);
}

void watch_for_crashes() {
  [[maybe_unused]] static const int kGuard = std::atexit([] {
    if (last_words != nullptr) say_last_words(SIGABRT);
  });
  static std::array<char, 1 << 16> own_stack;
  const stack_t stack{.ss_sp = own_stack.data(), .ss_size = own_stack.size()};
  sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_handler = say_last_words;
  action.sa_flags = SA_RESETHAND | SA_ONSTACK;
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP})
    sigaction(signal, &action, nullptr);
}

class CppFunction : public Function {
 public:
  CppFunction(const Model& model, const fs::path& library)
      : library_(dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL), dlclose),
        last_words_(fmt::format(
            "onplan: the step function of `{}` crashed or called exit. Look for an index out "
            "of range, a null pointer or a whole number divided by 0.\n",
            model.name)) {
    if (!library_)
      throw InputError(model.function, "", fmt::format("it cannot be loaded: {}", dlerror()),
                       "If the folder for temporary files allows no programs, set TMPDIR");
    call_ = reinterpret_cast<Call>(dlsym(library_.get(), "onplan_call"));
    if (call_ == nullptr)
      throw InputError(model.function, "", "it does not include the model's header",
                       "Start it with #include \"model.h\"");
    watch_for_crashes();
  }

  Reply call(std::string_view request) override {
    const char* bytes = nullptr;
    size_t size = 0;
    last_words = &last_words_;
    const bool is_done = call_(request.data(), request.size(), &bytes, &size);
    last_words = nullptr;
    return {is_done, {bytes, size}};
  }

 private:
  using Call = bool (*)(const char*, size_t, const char**, size_t*);

  std::unique_ptr<void, int (*)(void*)> library_;
  std::string last_words_;
  Call call_ = nullptr;
};

void compile(const Model& model, const fs::path& library) {
  const fs::path folder = library.parent_path();
  const char* compiler = std::getenv("CXX");
  // With no fused multiply-adds, every processor gives the same bits.
  Launch launch{.words = {compiler != nullptr ? compiler : "c++", "-std=c++20", "-O2",
                          "-ffp-contract=off", "-D_GLIBCXX_ASSERTIONS", "-shared", "-fPIC",
                          "-fvisibility=hidden", "-Wl,--no-undefined", "-I", folder, "-o", library,
                          fs::absolute(model.function), folder / "own_chance.cpp"},
                .if_absent = "Functions in C++ need a compiler: install g++, or name one in CXX",
                .log = folder / "log"};
  for (const char* name : {"rand", "srand", "random", "srandom", "drand48", "lrand48", "srand48"})
    launch.words.push_back(fmt::format("-Wl,--wrap={}", name));
  launch.words.insert(launch.words.end(), model.flags.begin(), model.flags.end());
  launch.folder = fs::absolute(model.file).parent_path();
  if (!Child(launch).wait().is_clean())
    throw InputError(
        model.function, "",
        fmt::format("it does not compile:\n{}\n", trim(decode_text(read_file(launch.log, 4000)))) +
            "That is what the compiler says",
        "`onplan couple check -o DIR` writes the header that it is compiled with");
}

}  // namespace

fs::path Workshop::library_of(const Model& model) {
  if (model.language != Language::kCpp) return {};
  const std::string header = cpp_header(model);
  fs::path& library = libraries_[model.function.string() + Value(model.flags).dump() + header];
  if (library.empty()) {
    if (!folder_) folder_.emplace();
    library = fs::absolute(folder_->path() / model.name / "function.so");
    write_file(library.parent_path() / "model.h", header);
    write_file(library.parent_path() / "own_chance.cpp", runtime_file("own_chance.cpp"));
    compile(model, library);
  }
  return library;
}

std::unique_ptr<Function> Workshop::load(const Model& model) {
  if (model.language == Language::kPython) return start_python(model);
  // A copy of its own gives each model static variables of its own.
  const fs::path library = library_of(model);
  const fs::path copy = library.parent_path() / (model.name + ".copy.so");
  fs::copy_file(library, copy);
  return load_library(model, copy);
}

std::unique_ptr<Function> load_library(const Model& model, const fs::path& library) {
  return std::make_unique<CppFunction>(model, library);
}

std::string_view runtime_file(std::string_view name) { return embedded::kCoupleRuntime.at(name); }

}  // namespace onplan::couple
