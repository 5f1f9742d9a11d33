// Reads the barcodes in pictures and videos.
#pragma once

#include "capture/footage/footage.h"
#include "inspect/inventory.h"

namespace onplan {

/// What a camera's recording shows of labels.
struct FilmedLabels {
  std::vector<barcode::LabelTrack> tracks;
  Cell frame_size{0, 0};
  size_t frames = 0;
  size_t frames_read = 0;
};

/// The footage should have its full size.
FilmedLabels film_labels(const Footage& footage, const barcode::Stages& stages, Warnings& warnings,
                         const Progress& progress);

struct ScanOptions {
  barcode::Stages stages;
  StockRules rules;
  std::string image_topic;
};

struct ScanResult {
  Inventory inventory;
  size_t pictures = 0;
  size_t videos = 0;
  size_t frames = 0;
  size_t frames_read = 0;
  std::vector<std::string> empty_files;  ///< Those in which nothing was read.
};

/// Of a picture, a video, a bag, or all pictures and videos in and below a folder. There, a file
/// that cannot be read gives a warning and no error.
ScanResult scan_files(const std::filesystem::path& path, const ScanOptions& options,
                      Warnings& warnings, const Progress& progress);

}  // namespace onplan
