// A model's step function, whatever its language: bytes go in, and bytes come out.
#pragma once

#include <memory>

#include "core/files.h"
#include "couple/coupling.h"

namespace onplan::couple {

class Function {
 public:
  struct Reply {
    bool is_done = false;
    std::string_view bytes;  ///< The outputs, each after its size, or else what went wrong.
  };

  virtual ~Function() = default;
  /// runtime/wire.h says what a request holds. The reply lasts until the next.
  virtual Reply call(std::string_view request) = 0;
};

/// The process in which a function ran was killed.
struct FunctionKilled : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Compiles C++ functions, each once however many models share it.
class Workshop {
 public:
  /// Empty for another language.
  std::filesystem::path library_of(const Model& model);
  std::unique_ptr<Function> load(const Model& model);

 private:
  std::optional<ScratchFolder>
      folder_;  // Made only when it is needed, as a killed process leaves it.
  std::map<std::string, std::filesystem::path> libraries_;  // By source file and header.
};

/// Those that its ports hold, at any depth, each after the ones that it holds.
std::vector<const Type*> types_used_by(const Model& model);

/// `model.h`, which declares the model's structs and its step function.
std::string cpp_header(const Model& model);

std::unique_ptr<Function> load_library(const Model& model, const std::filesystem::path& library);
std::unique_ptr<Function> start_python(const Model& model);

/// A file of the folder runtime/.
std::string_view runtime_file(std::string_view name);

}  // namespace onplan::couple
