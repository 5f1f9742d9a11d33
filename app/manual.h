// The man page and the shell's completion, made from the commands so that neither can fall behind.
#pragma once

#include <CLI/CLI.hpp>

namespace onplan {

std::string man_page(const CLI::App& program);
std::string reference_page(const CLI::App& program);
std::string bash_completion(const CLI::App& program);

}  // namespace onplan
