// The two libraries that turn clear bars into text. They err in different ways.
#pragma once

#include "core/image.h"
#include "core/region.h"
#include "perceive/barcode/code.h"
#include "perceive/barcode/profile.h"

namespace onplan::barcode {

/// A code, and where in a picture it is.
struct Reading {
  Code code;
  Rectangle box;
};

/// Of one line, in either direction, with white at 255.
std::vector<Reading> read_by_zxing(const Profile& line);
std::vector<Code> read_by_zbar(const Profile& line);

/// QR and Data Matrix codes, whose own error correction vouches for them.
std::vector<Reading> read_matrices(const GreyImage& image, bool at_every_scale);

/// For the simulator: 1 for each dark module, and 0 for each light one.
std::vector<float> code128_modules(const std::string& ascii);

}  // namespace onplan::barcode
