// The readers of point cloud files. Each streams its points, and raises `Malformed` or
// `InputError`.
#pragma once

#include <filesystem>
#include <functional>
#include <istream>
#include <optional>

#include "capture/cloud/point_layout.h"

namespace onplan {

/// A cloud file whose header has been read.
struct PointStream {
  std::string format;
  std::optional<std::uint64_t> promised;  ///< The number of points that the header states.
  std::optional<double> unit;             ///< In metres, if it states that.
  std::optional<double> height_unit;      ///< If z has its own.
  bool is_in_degrees = false;
  std::function<void(const std::function<void(const Vec3&)>& visit)> read;
};

/// An open file that counts the lines taken from it.
class CloudInput {
 public:
  explicit CloudInput(std::filesystem::path file);

  std::istream& stream() { return *stream_; }

  /// The next line that is not blank, trimmed. It lasts until the next call.
  std::optional<std::string_view> next_line();

  [[noreturn]] void fail(const std::string& cause,
                         const std::string& remedy = "Export the cloud again") const;

  /// These raise an error that names the line.
  double number(std::string_view word) const;
  std::uint64_t count(std::string_view word) const;

  /// Each stops early at the end of the file.
  void read_records(std::uint64_t count, size_t length,
                    const std::function<void(const char*)>& visit);
  void read_text_points(std::uint64_t count, const PointLayout& layout,
                        const std::function<void(const Vec3&)>& visit);

 private:
  std::filesystem::path file_;
  std::unique_ptr<std::istream> stream_;
  std::string line_;
  size_t line_number_ = 0;
};

PointStream open_ply(CloudInput& input);
PointStream open_pcd(CloudInput& input);
PointStream open_las(CloudInput& input);
PointStream open_xyz(CloudInput& input);

}  // namespace onplan
