// Reads the barcodes of one picture.
#pragma once

#include "perceive/barcode/agreement.h"

namespace onplan::barcode {

/// Each can be left out, to show what it is worth. The first three are those of Xu (2020).
struct Stages {
  bool key_frames = true;  ///< Else every frame of a video is read.
  bool regions = true;     ///< Else the libraries are given the whole picture, and that is all.
  bool direction = true;   ///< Else bars are taken to be upright or level.
  bool bar_model = true;   ///< Else blurred bars stay unread.
};

/// Those of a patch that is a matrix.
std::vector<Reading> read_matrix(const GreyImage& image, const Patch& patch);

/// Slower and surer: the L of a Data Matrix code joins much of it into one ragged shape.
std::vector<Reading> read_dark_shapes(const GreyImage& image);

Strip strip_of(const GreyImage& image, Patch patch, const Stages& stages);

/// By the libraries alone, with no search for patches.
std::vector<Reading> read_whole(const GreyImage& image);

/// One for each label, so a code may come more than once.
std::vector<Reading> read_barcodes(const GreyImage& image, const Stages& stages = {});

}  // namespace onplan::barcode
