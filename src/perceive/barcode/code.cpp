#include "perceive/barcode/code.h"

#include <algorithm>
#include <array>

namespace onplan::barcode {
namespace {

constexpr std::array<std::string_view, 12> kSymbologyNames{
    "CODE128", "CODE39", "CODE93", "CODABAR", "ITF",    "EAN13",
    "EAN8",    "UPCA",   "UPCE",   "DATABAR", "QRCODE", "DATAMATRIX"};

}  // namespace

std::string_view name_of(Symbology symbology) {
  return kSymbologyNames.at(static_cast<size_t>(symbology));
}

std::optional<Symbology> symbology_named(std::string_view name) {
  const auto* const found = std::ranges::find(kSymbologyNames, name);
  if (found == kSymbologyNames.end()) return std::nullopt;
  return static_cast<Symbology>(found - kSymbologyNames.begin());
}

bool are_alike(const Code& one, const Code& other) {
  const auto family = [](const Code& code) {
    return code.symbology == Symbology::kUpcA ? std::pair(Symbology::kEan13, size_t{13})
                                              : std::pair(code.symbology, code.text.size());
  };
  return one == other || (family(one) == family(other) && one.symbology != Symbology::kCode128);
}

}  // namespace onplan::barcode
