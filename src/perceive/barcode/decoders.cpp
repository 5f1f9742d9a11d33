#include "perceive/barcode/decoders.h"

#include <zbar.h>
// After ZBar, whose classes have the names of its macros.
#define ZX_USE_UTF8
#include <ZXing/BitMatrix.h>
#include <ZXing/MultiFormatWriter.h>
#include <ZXing/ReadBarcode.h>

#include "core/assert_trap.h"
#include "core/text.h"

namespace onplan::barcode {
namespace {

using Format = ZXing::BarcodeFormat;

struct Kind {
  Symbology symbology;
  Format zxing;
  zbar::zbar_symbol_type_t zbar;
};

// UPC-A is read as the EAN-13 that it is. The two libraries spell DataBar differently.
constexpr std::array kBarKinds{
    Kind{Symbology::kCode128, Format::Code128, zbar::ZBAR_CODE128},
    Kind{Symbology::kCode39, Format::Code39, zbar::ZBAR_CODE39},
    Kind{Symbology::kCode93, Format::Code93, zbar::ZBAR_CODE93},
    Kind{Symbology::kCodabar, Format::Codabar, zbar::ZBAR_CODABAR},
    Kind{Symbology::kItf, Format::ITF, zbar::ZBAR_I25},
    Kind{Symbology::kEan13, Format::EAN13, zbar::ZBAR_EAN13},
    Kind{Symbology::kEan8, Format::EAN8, zbar::ZBAR_EAN8},
    Kind{Symbology::kUpcE, Format::UPCE, zbar::ZBAR_UPCE},
    Kind{Symbology::kDataBar, Format::None, zbar::ZBAR_DATABAR},
    Kind{Symbology::kDataBar, Format::None, zbar::ZBAR_DATABAR_EXP},
};

Code spelled(Code code) {
  if (code.symbology == Symbology::kEan13 && code.text.starts_with('0'))
    return {Symbology::kUpcA, code.text.substr(1)};
  return code;
}

ZXing::DecodeHints hints_for_bars() {
  ZXing::BarcodeFormats formats;
  for (const Kind& kind : kBarKinds) formats |= kind.zxing;
  return ZXing::DecodeHints()
      .setFormats(formats)
      .setTryRotate(false)
      .setTryDownscale(false)
      .setMinLineCount(1)
      .setReturnCodabarStartEnd(true);
}

std::vector<Reading> run_zxing(const GreyImage& image, const ZXing::DecodeHints& hints) {
  std::vector<Reading> readings;
  ZXing::Results results;
  try {
    survives_asserts([&] {
      results = ZXing::ReadBarcodes(
          {image.cells().data(), image.width(), image.height(), ZXing::ImageFormat::Lum}, hints);
    });
  } catch (const std::logic_error&) {
    return {};  // It strayed out of the picture.
  }
  for (const ZXing::Result& result : results) {
    if (!result.isValid() || result.bytes().empty()) continue;
    const auto* const kind = std::ranges::find(kBarKinds, result.format(), &Kind::zxing);
    const Symbology symbology = kind != kBarKinds.end()             ? kind->symbology
                                : result.format() == Format::QRCode ? Symbology::kQr
                                                                    : Symbology::kDataMatrix;
    std::array<Vec2, 4> corners;
    for (size_t i = 0; i < 4; ++i)
      corners.at(i) = Vec2(result.position()[i].x, result.position()[i].y);
    const Vec2 along = corners[1] - corners[0];
    readings.push_back(
        {spelled({symbology, result.text(), result.contentType() == ZXing::ContentType::GS1}),
         {{(corners[0] + corners[2]) / 2, angle_of(along)},
          {along.norm(), std::max((corners[3] - corners[0]).norm(), along.norm() / 5)}}});
  }
  return readings;
}

std::optional<Code> code_from_zbar(zbar::zbar_symbol_type_t type, std::string_view bytes,
                                   unsigned modifiers) {
  const auto* const kind = std::ranges::find(kBarKinds, type, &Kind::zbar);
  if (kind == kBarKinds.end()) return std::nullopt;
  return spelled({kind->symbology, to_utf8(bytes, "ISO-8859-1").value_or(""),
                  (modifiers >> zbar::ZBAR_MOD_GS1 & 1) != 0});
}

// ZBar's scanner of single lines.
class LineScanner {
 public:
  LineScanner() {
    zbar::zbar_decoder_set_config(decoder_.get(), zbar::ZBAR_NONE, zbar::ZBAR_CFG_ENABLE, 0);
    for (const Kind& kind : kBarKinds)
      zbar::zbar_decoder_set_config(decoder_.get(), kind.zbar, zbar::ZBAR_CFG_ENABLE, 1);
  }

  // The halves of a code are never joined from different lines.
  std::vector<Code> read(const Profile& line) {
    std::vector<Code> codes;
    zbar::zbar_scanner_reset(scanner_.get());
    for (const float value : line)
      take(zbar::zbar_scan_y(scanner_.get(), static_cast<int>(value)), codes);
    for (int i = 0; i < 3; ++i) take(zbar::zbar_scanner_flush(scanner_.get()), codes);
    return codes;
  }

 private:
  void take(zbar::zbar_symbol_type_t type, std::vector<Code>& codes) const {
    if (type <= zbar::ZBAR_PARTIAL) return;
    const std::string_view bytes(zbar::zbar_decoder_get_data(decoder_.get()),
                                 zbar::zbar_decoder_get_data_length(decoder_.get()));
    if (auto code = code_from_zbar(type, bytes, zbar::zbar_decoder_get_modifiers(decoder_.get())))
      codes.push_back(std::move(*code));
  }

  std::unique_ptr<zbar::zbar_decoder_t, decltype(&zbar::zbar_decoder_destroy)> decoder_{
      zbar::zbar_decoder_create(), zbar::zbar_decoder_destroy};
  std::unique_ptr<zbar::zbar_scanner_t, decltype(&zbar::zbar_scanner_destroy)> scanner_{
      zbar::zbar_scanner_create(decoder_.get()), zbar::zbar_scanner_destroy};
};

}  // namespace

std::vector<Reading> read_by_zxing(const Profile& line) {
  static const ZXing::DecodeHints hints = hints_for_bars();
  GreyImage image(static_cast<int>(line.size()), 1);
  Eigen::ArrayX<std::uint8_t>::Map(image.cells().data(), line.size()) =
      line.max(0).min(255).cast<std::uint8_t>();
  return run_zxing(image, hints);
}

std::vector<Code> read_by_zbar(const Profile& line) { return LineScanner().read(line); }

std::vector<Reading> read_matrices(const GreyImage& image, bool at_every_scale) {
  return run_zxing(image, ZXing::DecodeHints()
                              .setFormats(Format::QRCode | Format::DataMatrix)
                              .setTryDownscale(at_every_scale));
}

std::vector<float> code128_modules(const std::string& ascii) {
  const ZXing::BitMatrix bars = ZXing::MultiFormatWriter(Format::Code128)
                                    .setMargin(0)
                                    .encode(std::wstring(ascii.begin(), ascii.end()), 0, 1);
  std::vector<float> modules(bars.width());
  for (int x = 0; x < bars.width(); ++x) modules[x] = bars.get(x, 0) ? 1 : 0;
  return modules;
}

}  // namespace onplan::barcode
