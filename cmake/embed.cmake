# Run as a script: turns the files INPUTS of FOLDER into the C++ file OUTPUT, which defines SYMBOL.

foreach(input IN LISTS INPUTS)
  cmake_path(RELATIVE_PATH input BASE_DIRECTORY ${FOLDER} OUTPUT_VARIABLE name)
  file(READ ${input} hex HEX)
  file(SIZE ${input} size)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${hex}")
  string(APPEND entries "{\"${name}\", {\"${bytes}\", ${size}}},\n")
endforeach()
file(WRITE ${OUTPUT} "#include <map>
#include <string_view>
namespace onplan::embedded {
extern const std::map<std::string_view, std::string_view> ${SYMBOL}{
${entries}};
}
")
