// Every parser that onplan has of its own, behind one signature, for libFuzzer and for the test
// that replays what it has found.
#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace onplan {

struct Parser {
  std::string_view name;
  std::string_view file;  ///< What it is given, which lies among the other files that it may need.
  void (*read)(const std::filesystem::path& file);
};

const std::vector<Parser>& parsers();

/// It may refuse the bytes as bad input. Whatever else it raises is a fault.
void feed(const Parser& parser, std::string_view bytes);

}  // namespace onplan
