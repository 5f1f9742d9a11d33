#include "report/dxf_writer.h"

#include <fmt/core.h>

namespace onplan {

void DxfWriter::add_outline(const std::string& layer, int colour, const Region& region) {
  for (const Polyline& ring : region) {
    begin("POLYLINE", layer, colour, {0, 0});
    entities_ += "66\n1\n70\n1\n";  // Vertices follow, and it is closed.
    for (const Vec2& point : ring) begin("VERTEX", layer, colour, point);
    entities_ += fmt::format("0\nSEQEND\n8\n{}\n", layer);
    bounds_.extend(bounds_of(ring));
  }
}

void DxfWriter::add_note(const Vec2& point, const std::string& text) {
  begin("TEXT", "NOTES", 7, point);
  entities_ += fmt::format("40\n0.15\n1\n{}\n", text);
}

std::string DxfWriter::finish() const {
  constexpr int kMetres = 6;
  std::string text = fmt::format(
      "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n{}\n9\n$EXTMIN\n{}9\n$"
      "EXTMAX\n{}0\nENDSEC\n",
      kMetres, position(bounds_.min()), position(bounds_.max()));
  text +=
      "0\nSECTION\n2\nTABLES\n0\nTABLE\n2\nLTYPE\n70\n1\n"
      "0\nLTYPE\n2\nCONTINUOUS\n70\n0\n3\nSolid line\n72\n65\n73\n0\n40\n0.0\n0\nENDTAB\n";
  text += fmt::format("0\nTABLE\n2\nLAYER\n70\n{}\n", layers_.size());
  for (const auto& [name, colour] : layers_)
    text += fmt::format("0\nLAYER\n2\n{}\n70\n0\n62\n{}\n6\nCONTINUOUS\n", name, colour);
  return text + "0\nENDTAB\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n" + entities_ +
         "0\nENDSEC\n0\nEOF\n";
}

std::string DxfWriter::position(const Vec2& point) const {
  return fmt::format("10\n{:.4f}\n20\n{:.4f}\n30\n{:.4f}\n", point.x(), point.y(), elevation_);
}

void DxfWriter::begin(const char* type, const std::string& layer, int colour, const Vec2& point) {
  layers_[layer] = colour;
  entities_ += fmt::format("0\n{}\n8\n{}\n{}", type, layer, position(point));
}

}  // namespace onplan
