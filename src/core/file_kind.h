// Tells what a file is from its content.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace onplan {

enum class FileKind {
  kPicture,
  kRosMap,
  kBag,
  kCarmenLog,
  kSavedMap,
  kPly,
  kPcd,
  kLas,
  kXyz,
  kPathTable,
  kColmap,
  kStellaMap,
  kVideo,
  kSequence,
  kIfc,
  kDxf,
  kPdf,
  kSvg
};

/// A bag may be one file, a ROS 2 bag's `metadata.yaml`, or a folder of parts.
/// Formats that are recognised but not read raise an error that says which export to make.
FileKind identify(const std::filesystem::path& file);

/// Whether it can only be a plan. A picture or a ROS map may be either.
inline bool is_design(FileKind kind) { return kind >= FileKind::kIfc; }

inline bool is_cloud(FileKind kind) { return kind >= FileKind::kPly && kind <= FileKind::kXyz; }

inline bool is_path(FileKind kind) {
  return kind >= FileKind::kPathTable && kind <= FileKind::kStellaMap;
}

inline bool is_footage(FileKind kind) {
  return kind == FileKind::kVideo || kind == FileKind::kSequence;
}

/// Whether the bytes start as a PBM, PGM or PPM file does.
bool is_netpbm(std::string_view head);
/// Whether it is named as a JPEG or PNG file, and is not hidden.
bool is_picture_file(const std::filesystem::path& file);

/// Where a folder has the pictures of its first camera: a listing, a folder in it, or itself.
std::filesystem::path first_pictures_in(const std::filesystem::path& folder);

/// The `images` file of each COLMAP model that a file is part of, or that lies in or below a
/// folder.
std::vector<std::filesystem::path> colmap_image_lists(const std::filesystem::path& file_or_folder);

/// "a picture", "a ROS map" and so on.
std::string describe(FileKind kind);

}  // namespace onplan
