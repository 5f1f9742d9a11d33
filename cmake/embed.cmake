# Run as a script: turns the file INPUT into the C++ file OUTPUT, which defines SYMBOL.

file(READ ${INPUT} hex HEX)
string(REGEX REPLACE "(..)" "'\\\\x\\1'," bytes "${hex}")
file(WRITE ${OUTPUT} "#include <string_view>
namespace onplan::embedded {
static const char kBytes[] = {${bytes}};
extern const std::string_view ${SYMBOL}(kBytes, sizeof kBytes);
}
")
