// What a barcode says.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>

namespace onplan::barcode {

enum class Symbology : std::uint8_t {
  kCode128,
  kCode39,
  kCode93,
  kCodabar,
  kItf,
  kEan13,
  kEan8,
  kUpcA,
  kUpcE,
  kDataBar,
  kQr,
  kDataMatrix,
};

inline bool is_matrix(Symbology symbology) { return symbology >= Symbology::kQr; }

/// Whether fewer than one misreading in 70 passes its check. Of EAN's, one in 10 does.
inline bool has_long_check(Symbology symbology) {
  return symbology == Symbology::kCode128 || symbology == Symbology::kCode93 ||
         symbology >= Symbology::kDataBar;
}

/// "CODE128", "EAN13" and so on.
std::string_view name_of(Symbology symbology);
std::optional<Symbology> symbology_named(std::string_view name);

struct Code {
  Symbology symbology = Symbology::kCode128;
  std::string text;     ///< UTF-8. The fields of a GS1 code are parted by the character GS.
  bool is_gs1 = false;  ///< The text is made of GS1's numbered fields.

  bool operator==(const Code& other) const { return key() == other.key(); }
  bool operator<(const Code& other) const { return key() < other.key(); }

 private:
  std::tuple<Symbology, const std::string&> key() const { return {symbology, text}; }
};

/// Whether one could be a misreading of the other. Code 128's check leaves little room for that.
bool are_alike(const Code& one, const Code& other);

}  // namespace onplan::barcode
